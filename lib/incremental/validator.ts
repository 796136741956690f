/** Tells whether the answers that the last build's records depend on are still the same. */
import type { Awaitable } from '../component';
import type { Cache } from '../store/cache';
import type { Graph } from '../store/graph';
import type { Dependency, QueryKey } from '../store/records';
import type { Name, Records, StoredRecord } from '../store/tables';
import { andThen, isPromise } from '../util/awaitable';
import type { Kind } from './kind';
import type { Query } from './query';

/** The query whose answer differs, if there is one. */
type Verdict = Awaitable<Dependency | undefined>;

export class Validator {
  private readonly graph: Graph;
  /** A mark at the place of each dependency that is known to hold. */
  private readonly holding: Uint8Array;
  /** For the groups that do not hold, or are still being checked. */
  private readonly verdicts = new Map<Dependency, Verdict>();

  constructor(
    private readonly kinds: Readonly<Record<string, Kind | undefined>>,
    private readonly cache: Cache,
    /** Does the work of a query that has no valid record, and gives the hash of its answer. */
    private readonly askAgain: (question: QueryKey, asker?: Query) => Awaitable<number>,
  ) {
    this.graph = cache.graph;
    this.holding = new Uint8Array(this.graph.length);
  }

  /** This build's record, or else the last build's if all its dependencies hold. */
  validRecord(records: Records, name: Name, asker?: Query): Awaitable<StoredRecord | undefined> {
    const last = records.last(name);
    const current = records.current(last?.name ?? name);
    if (current ?? !last) return current;
    const changed = this.inMembers(last.dependencies, asker, 0);
    return isPromise(changed)
      ? changed.then((late) => settle(records, last, late))
      : settle(records, last, changed);
  }

  firstChanged(dependency: Dependency, asker?: Query): Verdict {
    if (this.holding[dependency] === 1) return undefined;
    const verdict = this.graph.isGroup(dependency)
      ? this.inGroup(dependency, asker)
      : this.inQuery(dependency, asker);
    if (verdict === undefined) this.holding[dependency] = 1;
    return verdict;
  }

  private inGroup(group: Dependency, asker?: Query): Verdict {
    const verdict = this.verdicts.get(group) ?? this.inMembers(group, asker, 0);
    if (verdict !== undefined) this.verdicts.set(group, verdict);
    return verdict;
  }

  /** They are checked in the order in which they were read, so none is asked that would not be. */
  private inMembers(group: Dependency, asker: Query | undefined, from: number): Verdict {
    const { graph } = this;
    for (let index = from, size = graph.sizeOf(group); index < size; index++) {
      const verdict = this.firstChanged(graph.memberOf(group, index), asker);
      if (typeof verdict === 'number') return verdict;
      if (verdict) return this.goOn(verdict, group, asker, index + 1);
    }
    return undefined;
  }

  private async goOn(
    verdict: Verdict,
    ...rest: Parameters<Validator['inMembers']>
  ): Promise<Dependency | undefined> {
    return (await verdict) ?? this.inMembers(...rest);
  }

  private inQuery(query: Dependency, asker?: Query): Verdict {
    const { graph } = this;
    const kind = this.kinds[graph.kindOf(query)];
    const answer = kind?.answerTo
      ? kind.answerTo(graph.keyOf(query))
      : this.workedAnswerTo(query, asker);
    if (typeof answer === 'number') return answer === graph.answerTo(query) ? undefined : query;
    return answer.then((late) => (late === graph.answerTo(query) ? undefined : query));
  }

  /** It does a query's work only if that may give something new. */
  private workedAnswerTo(query: Dependency, asker?: Query): Awaitable<number> {
    const { graph, cache } = this;
    return andThen(
      this.validRecord(cache.records(graph.kindOf(query)), graph.subjectOf(query), asker),
      (record) => record?.answer ?? this.askAgain(graph.keyOf(query), asker),
    );
  }
}

/** The check itself may have had the work done again. */
function settle(
  records: Records,
  last: StoredRecord,
  changed: Dependency | undefined,
): StoredRecord | undefined {
  const current = records.current(last.name);
  if (current ?? changed !== undefined) return current;
  records.keep(last);
  return last;
}
