/** Turns what a tracker read into the dependencies that the cache keeps, in as little room as it can. */
import type { Graph } from '../store/graph';
import type { Dependency } from '../store/records';
import { getOrMake } from '../util/values';
import { Group, type Query, type Read } from './query';

/** A shorter run of dependencies is not worth sharing. */
const SHORTEST_RUN = 4;
/** Only so many runs with one ending are looked through, so that the search stays short. */
const MOST_ALIKE = 8;

interface Run {
  members: Dependency[];
  group: Dependency;
}

function isEmpty(read: Read): boolean {
  return read instanceof Group && read.reads.every(isEmpty);
}

export class Dependencies {
  /** The runs that are shared, by their last member. */
  private readonly runs = new Map<Dependency | undefined, Run[]>();
  private pages = 1;

  constructor(
    private readonly graph: Graph,
    private readonly answerTo: (query: Query, path: readonly string[]) => number,
    /** May put fewer, wider queries in the place of very many. */
    private readonly widen: (reads: readonly Read[]) => readonly Read[] = (reads) => reads,
  ) {}

  of(reads: readonly Read[]): Dependency {
    return this.graph.addGroup(this.needed(reads).map((read) => this.dependencyOf(read)));
  }

  /** Page after page reads much the same. So each run of reads that the last page had too is shared. */
  ofPage(reads: readonly Read[]): Dependency {
    const page = ++this.pages;
    const dependencies: Dependency[] = [];
    let start = 0;
    const endRun = (): void => {
      if (dependencies.length - start >= SHORTEST_RUN)
        dependencies.push(this.shared(dependencies.splice(start)));
    };
    for (const read of this.needed(reads)) {
      if (read.recordedIn === page) continue;
      const isShared = read.recordedIn === page - 1;
      read.recordedIn = page;
      if (!isShared) endRun();
      dependencies.push(this.dependencyOf(read));
      if (!isShared) start = dependencies.length;
    }
    endRun();
    return this.graph.addGroup(dependencies);
  }

  /** Whoever goes on to depend on `a.b` need not also depend on `a` being an object. */
  private needed(reads: readonly Read[]): readonly Read[] {
    const isImplied = (read: Read, next?: Read): boolean =>
      !(read instanceof Group || next instanceof Group) &&
      read.parent !== undefined &&
      next?.parent === read;
    return this.widen(
      reads.filter((read, at) => !isEmpty(read) && !isImplied(read, reads[at + 1])),
    );
  }

  private dependencyOf(read: Read): Dependency {
    if (read.dependency !== undefined) return read.dependency;
    if (read instanceof Group) return (read.dependency = this.of(read.reads));
    const { graph } = this;
    const { kind, path } = read;
    const answer = this.answerTo(read, path);
    return (read.dependency = graph.addQuery(kind, read.nameIn(graph.names), path, answer));
  }

  private shared(members: Dependency[]): Dependency {
    const alike = getOrMake(this.runs, members.at(-1), () => []);
    const isSame = ({ members: others }: Run): boolean =>
      others.length === members.length && others.every((other, at) => other === members[at]);
    const found = alike.find(isSame);
    if (found) return found.group;
    const group = this.graph.addGroup(members);
    if (alike.unshift({ members, group }) > MOST_ALIKE) alike.pop();
    return group;
  }
}
