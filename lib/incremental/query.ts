import type { Dependency } from '../store/records';
import type { StringInterner } from '../store/strings';
import { getOrMake } from '../util/values';

/** As the last key of a path, these ask for an object's keys, a list's items, or all that is inside. */
export const KEYS = '\0keys';
export const ITEMS = '\0items';
export const WHOLE = '\0whole';

/**
 * What a run can read. A page makes hundreds of reads, so each has its own marks for deduplication:
 * sets and maps of them would take a tenth of a build.
 */
abstract class Readable {
  /** The ids of the last tracker that noted it, and of the last page record that had it. */
  notedBy = 0;
  recordedIn = 0;
  /** Its node in the cache's graph, once a record depends on it. */
  dependency: Dependency | undefined;
}

/** Up to this many parts are a linked list; more go into a map. */
const FEW_PARTS = 12;

/** A question about the site. A build has one object for each. */
export class Query extends Readable {
  /** The engine's state for a computed query. A map from queries to those would be much slower. */
  computation: unknown;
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

  /** The index of its subject in the cache's names. */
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

/** The reads of a memo, which are stored and validated once for all its callers. */
export class Group extends Readable {
  constructor(readonly reads: readonly Read[]) {
    super();
  }
}

export type Read = Query | Group;

export class QueryTable {
  private readonly kinds = new Map<string, Map<string, Query>>();

  /** Whether any query of this kind has been asked. */
  has(kind: string): boolean {
    return this.kinds.has(kind);
  }

  of(kind: string, subject = ''): Query {
    const known = this.kinds.get(kind)?.get(subject);
    if (known) return known;
    const query = new Query(kind, subject);
    getOrMake(this.kinds, kind, () => new Map<string, Query>()).set(subject, query);
    return query;
  }
}
