/** Writes records: it turns what a run read into dependencies, in as little room as it can. */
import type { Cache } from '../store/cache';
import type { Graph } from '../store/graph';
import type { Dependency, RecordKey, Result } from '../store/records';
import { getOrMake } from '../util/values';
import { Group, type Query, type Read } from './query';
import type { Trace } from './tracker';

/** May put a few wide queries in the place of very many narrow ones. */
export type Collapse = (reads: readonly Read[]) => readonly Read[];

/** A shorter sequence of dependencies is not worth sharing. */
const SHORTEST_SEQUENCE = 4;
/** Only so many sequences with the same last member are kept, so that the search stays short. */
const MOST_ALIKE = 8;

interface Sequence {
  members: Dependency[];
  group: Dependency;
}

function isEmpty(read: Read): boolean {
  return read instanceof Group && read.reads.every(isEmpty);
}

export class Dependencies {
  private readonly graph: Graph;
  /** The sequences that pages share, by their last member. */
  private readonly sequences = new Map<Dependency | undefined, Sequence[]>();
  private pages = 1;

  constructor(
    private readonly cache: Cache,
    private readonly hashOf: (query: Query) => number,
    private readonly collapse: Collapse = (reads) => reads,
  ) {
    this.graph = cache.graph;
  }

  record(key: RecordKey, trace: Trace, result: Result): void {
    this.put(key, trace, result, this.of(trace.reads));
  }

  recordPage(key: RecordKey, trace: Trace, result: Result): void {
    this.put(key, trace, result, this.ofPage(trace.reads));
  }

  private put(key: RecordKey, trace: Trace, given: Result, dependencies: Dependency): void {
    const warnings = trace.warnings.map((one) => ({ ...one, stack: undefined }));
    const result = {
      answer: given.answer,
      value: given.value,
      warnings: warnings.length > 0 ? warnings : undefined,
      outputs: given.outputs?.length ? given.outputs : undefined,
    };
    this.cache.records(key.kind).put(key.subject, result, dependencies);
  }

  private of(reads: readonly Read[]): Dependency {
    return this.graph.addGroup(this.needed(reads).map((read) => this.dependencyOf(read)));
  }

  /** Pages with one layout read much the same. Each sequence of reads that the last page had too becomes a shared group. */
  private ofPage(reads: readonly Read[]): Dependency {
    const page = ++this.pages;
    const dependencies: Dependency[] = [];
    let start = 0;
    const endSequence = (): void => {
      if (dependencies.length - start >= SHORTEST_SEQUENCE)
        dependencies.push(this.shared(dependencies.splice(start)));
    };
    for (const read of this.needed(reads)) {
      if (read.recordedIn === page) continue;
      const isShared = read.recordedIn === page - 1;
      read.recordedIn = page;
      if (!isShared) endSequence();
      dependencies.push(this.dependencyOf(read));
      if (!isShared) start = dependencies.length;
    }
    endSequence();
    return this.graph.addGroup(dependencies);
  }

  /** Whoever goes on to depend on `a.b` need not also depend on `a` being an object. */
  private needed(reads: readonly Read[]): readonly Read[] {
    const isImplied = (read: Read, next?: Read): boolean =>
      !(read instanceof Group || next instanceof Group) &&
      read.parent !== undefined &&
      next?.parent === read;
    return this.collapse(
      reads.filter((read, at) => !isEmpty(read) && !isImplied(read, reads[at + 1])),
    );
  }

  private dependencyOf(read: Read): Dependency {
    if (read.dependency !== undefined) return read.dependency;
    if (read instanceof Group) return (read.dependency = this.of(read.reads));
    const { graph } = this;
    const name = read.nameIn(graph.names);
    return (read.dependency = graph.addQuery(read.kind, name, read.path, this.hashOf(read)));
  }

  private shared(members: Dependency[]): Dependency {
    const alike = getOrMake(this.sequences, members.at(-1), () => []);
    const isSame = ({ members: others }: Sequence): boolean =>
      others.length === members.length && others.every((other, at) => other === members[at]);
    const found = alike.find(isSame);
    if (found) return found.group;
    const group = this.graph.addGroup(members);
    if (alike.unshift({ members, group }) > MOST_ALIKE) alike.pop();
    return group;
  }
}
