/** What the cache holds. */
import type { Problem } from '../report/problems';
import type { Slot } from './packs';

/** Names a record: what is asked, and about what. */
export interface RecordKey {
  readonly kind: string;
  readonly subject: string;
}

/** A query as plain data. `path` leads to the part of the answer that it asks for. */
export interface QueryKey extends RecordKey {
  readonly path: readonly string[];
}

/**
 * The offset in the graph of a query with the hash of its answer, or of a group that stands for all its
 * members. Records that share a dependency have it checked and stored once.
 */
export type Dependency = number;

/** A file that a page adds to the site besides its own. */
export interface FurtherOutput {
  readonly dest: string;
  readonly digest: string;
}

/** The result of rendering a page, or of computing a query. */
export interface Result {
  /** A hash of the answer. For a file on disk, its signature. */
  readonly answer: number;
  /** The answer itself or its slot in a pack, if it is kept. For a page or a file, its digest. */
  readonly value?: string | Slot;
  readonly warnings?: readonly Problem[];
  readonly outputs?: readonly FurtherOutput[];
}

/** A result, with the dependencies that must be unchanged for it to be reused. */
export interface CacheRecord extends Result {
  /** A group, in the order in which its members were first read. */
  readonly dependencies: Dependency;
}
