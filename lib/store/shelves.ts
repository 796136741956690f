/** Which of the graph's records a build has: for each kind, one to a name. */
import { getOrMake } from '../util/values';
import { withRoom, type Graph } from './graph';
import type { Slot } from './packs';
import type { CacheRecord, Dependency, Result } from './records';

/** What a record is about, or the number of that among the graph's names. */
export type Name = string | number;

/** By the number of a name, the place of its record; or 0. */
export class Shelf {
  constructor(public places: Int32Array = new Int32Array(0)) {}

  get(name: number): number {
    return name < this.places.length ? (this.places[name] as number) : 0;
  }

  set(name: number, place: number): void {
    (this.places = withRoom(this.places, name + 1))[name] = place;
  }
}

/** All that a build leaves in the cache, but for the packs. */
export interface Index {
  readonly graph: Graph;
  readonly shelves: Map<string, Shelf>;
  /** The graph's size for each record, when it last held nothing dead. */
  readonly tidySize?: number;
}

export function shelfOf({ shelves }: Index, kind: string): Shelf {
  return getOrMake(shelves, kind, () => new Shelf());
}

/** Calls `visit` with each record's place, its name's number, and its kind. */
export function eachRecord(
  { shelves }: Index,
  visit: (place: number, name: number, kind: string) => void,
): void {
  for (const [kind, { places }] of shelves) {
    for (let name = 0; name < places.length; name++)
      if (places[name] !== 0) visit(places[name] as number, name, kind);
  }
}

/** A record that is read from the graph, part by part. */
export class StoredRecord implements CacheRecord {
  constructor(
    private readonly graph: Graph,
    readonly place: number,
    /** The number of its name. */
    readonly name: number,
  ) {}

  get answer(): number {
    return this.graph.answerIn(this.place);
  }

  get dependencies(): Dependency {
    return this.graph.dependenciesIn(this.place);
  }

  get value(): string | Slot | undefined {
    return this.graph.valueIn(this.place);
  }

  get warnings(): Result['warnings'] {
    return this.graph.effectsIn(this.place)?.warnings;
  }

  get outputs(): Result['outputs'] {
    return this.graph.effectsIn(this.place)?.outputs;
  }
}

/** The records of one kind: those that the last build left, and those that this one will leave. */
export class Records {
  constructor(
    private readonly graph: Graph,
    private readonly before: Shelf,
    private readonly after: Shelf,
  ) {}

  /** The last build's record, which may be out of date. */
  last(name: Name): StoredRecord | undefined {
    return this.on(this.before, name);
  }

  /** The record that this build has made, or has found to hold. */
  current(name: Name): StoredRecord | undefined {
    return this.on(this.after, name);
  }

  /** Leaves one of the last build's records for the next. */
  keep({ name, place }: StoredRecord): void {
    this.after.set(name, place);
  }

  put(name: Name, result: Result, dependencies: Dependency): void {
    const number = typeof name === 'number' ? name : this.graph.names.add(name);
    this.after.set(number, this.graph.addRecord(result, dependencies));
  }

  remove(name: string): void {
    const record = this.current(name);
    if (record) this.after.set(record.name, 0);
  }

  private on(shelf: Shelf, name: Name): StoredRecord | undefined {
    if (shelf.places.length === 0) return undefined;
    const number = typeof name === 'number' ? name : this.graph.names.find(name);
    const place = number === undefined ? 0 : shelf.get(number);
    return place === 0 ? undefined : new StoredRecord(this.graph, place, number as number);
  }
}
