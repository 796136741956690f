/** Which of the graph's records belong to a build: a table for each kind, from names to records. */
import { getOrMake } from '../util/values';
import { withRoom, type Graph } from './graph';
import type { Slot } from './packs';
import type { CacheRecord, Dependency, Result } from './records';

/** A record's subject, or the index of that in the graph's `names`. */
export type Name = string | number;

/** Maps the index of a name to the offset of its record in the graph, or to 0. */
export class RecordTable {
  constructor(public offsets: Int32Array = new Int32Array(0)) {}

  get(name: number): number {
    return name < this.offsets.length ? (this.offsets[name] as number) : 0;
  }

  set(name: number, offset: number): void {
    (this.offsets = withRoom(this.offsets, name + 1))[name] = offset;
  }
}

/** Everything that a build saves in the cache, except the packs. */
export interface Index {
  readonly graph: Graph;
  readonly tables: Map<string, RecordTable>;
  /** The graph's size per record, when it was last compacted. */
  readonly compactSize?: number;
}

export function tableOf({ tables }: Index, kind: string): RecordTable {
  return getOrMake(tables, kind, () => new RecordTable());
}

/** Calls `visit` with each record's offset, the index of its name, and its kind. */
export function eachRecord(
  { tables }: Index,
  visit: (offset: number, name: number, kind: string) => void,
): void {
  for (const [kind, { offsets }] of tables) {
    for (let name = 0; name < offsets.length; name++)
      if (offsets[name] !== 0) visit(offsets[name] as number, name, kind);
  }
}

/** A record whose fields are read from the graph on demand. */
export class StoredRecord implements CacheRecord {
  constructor(
    private readonly graph: Graph,
    readonly offset: number,
    /** The index of its name. */
    readonly name: number,
  ) {}

  get answer(): number {
    return this.graph.answerIn(this.offset);
  }

  get dependencies(): Dependency {
    return this.graph.dependenciesIn(this.offset);
  }

  get value(): string | Slot | undefined {
    return this.graph.valueIn(this.offset);
  }

  get warnings(): Result['warnings'] {
    return this.graph.effectsIn(this.offset)?.warnings;
  }

  get outputs(): Result['outputs'] {
    return this.graph.effectsIn(this.offset)?.outputs;
  }
}

/** The records of one kind: the last build's, and this build's. */
export class Records {
  constructor(
    private readonly graph: Graph,
    private readonly before: RecordTable,
    private readonly after: RecordTable,
  ) {}

  /** The last build's record, which may be out of date. */
  last(name: Name): StoredRecord | undefined {
    return this.on(this.before, name);
  }

  /** The record that this build has made or validated. */
  current(name: Name): StoredRecord | undefined {
    return this.on(this.after, name);
  }

  /** Carries one of the last build's records over into this build. */
  keep({ name, offset }: StoredRecord): void {
    this.after.set(name, offset);
  }

  put(name: Name, result: Result, dependencies: Dependency): void {
    const number = typeof name === 'number' ? name : this.graph.names.add(name);
    this.after.set(number, this.graph.addRecord(result, dependencies));
  }

  remove(name: string): void {
    const record = this.current(name);
    if (record) this.after.set(record.name, 0);
  }

  private on(table: RecordTable, name: Name): StoredRecord | undefined {
    if (table.offsets.length === 0) return undefined;
    const number = typeof name === 'number' ? name : this.graph.names.find(name);
    const offset = number === undefined ? 0 : table.get(number);
    return offset === 0 ? undefined : new StoredRecord(this.graph, offset, number as number);
  }
}
