import type { Dependency } from '../store/records';
import type { StringInterner } from '../store/strings';
import { getOrMake } from '../util/values';
import type { Computation } from './computation';

/** As the last key of a path, these ask for an object's keys, a list's items, or all that is inside. */
export const KEYS = '\0keys';
export const ITEMS = '\0items';
export const WHOLE = '\0whole';

/**
 * What an attempt can read. A page makes hundreds of reads, so each carries its own marks, where
 * sets and maps of them would take a tenth of a build.
 */
abstract class Readable {
  /** The numbers of the last tracker that noted it, and of the last page record that had it. */
  notedBy = 0;
  recordedIn = 0;
  /** What the cache keeps of it, once its answer has been hashed. */
  dependency: Dependency | undefined;
}

/** Past this many parts, they are looked up in a map and not one by one. */
const FEW_PARTS = 12;

/** A question about the site. A build has one object for each. */
export class Query extends Readable {
  /** For one that takes work, once that has begun. */
  computation: Computation | undefined;
  private lastPart: Query | undefined;
  private parts: Map<string, Query> | undefined;
  private name = -1;

  constructor(
    readonly kind: string,
    readonly subject: string,
    /** The query whose answer this asks for a part of, and the key of that part. */
    readonly parent?: Query,
    readonly key = '',
    private readonly sibling?: Query,
  ) {
    super();
  }

  /** The query for all of the answer that this asks for a part of. */
  get whole(): Query {
    return this.parent?.whole ?? this;
  }

  get path(): string[] {
    if (!this.parent) return [];
    const { path } = this.parent;
    path.push(this.key);
    return path;
  }

  /** The number of its subject among the cache's names. */
  nameIn(names: StringInterner): number {
    if (this.name === -1) this.name = this.parent?.nameIn(names) ?? names.add(this.subject);
    return this.name;
  }

  /** The query for one key of this one's answer. */
  at(key: string): Query {
    if (this.parts) return this.parts.get(key) ?? this.add(key);
    let count = 0;
    for (let part = this.lastPart; part; part = part.sibling, count++) {
      if (part.key === key) return part;
    }
    if (count >= FEW_PARTS) {
      this.parts = new Map();
      for (let part = this.lastPart; part; part = part.sibling) this.parts.set(part.key, part);
    }
    return this.add(key);
  }

  private add(key: string): Query {
    this.lastPart = new Query(this.kind, this.subject, this, key, this.lastPart);
    this.parts?.set(key, this.lastPart);
    return this.lastPart;
  }
}

/** The reads of a memo, which all its callers have in common. */
export class Group extends Readable {
  constructor(readonly reads: readonly Read[]) {
    super();
  }
}

export type Read = Query | Group;

export class QueryTable {
  private readonly kinds = new Map<string, Map<string, Query>>();

  of(kind: string, subject = ''): Query {
    const known = this.kinds.get(kind)?.get(subject);
    if (known) return known;
    const query = new Query(kind, subject);
    getOrMake(this.kinds, kind, () => new Map<string, Query>()).set(subject, query);
    return query;
  }
}
