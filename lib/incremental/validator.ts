/** Tells whether the answers that the last build's records depend on are still the same. */
import type { Awaitable } from '../component';
import type { Cache } from '../store/cache';
import type { Graph } from '../store/graph';
import type { CacheRecord, Dependency, QueryKey, RecordKey } from '../store/records';
import type { Name, Records, StoredRecord } from '../store/tables';
import { andThen, isPromise } from '../util/awaitable';
import type { Kind } from './kind';
import type { Task } from './tracker';
import type { DepthLimit } from './waiting';

/** The kind of `remember`'s queries. A later build can validate one, but has no work to compute it by. */
export const REMEMBERED = 'remembered';

/** The first query whose answer differs, if there is one. */
type Verdict = Awaitable<Dependency | undefined>;

export class Validator {
  private readonly graph: Graph;
  /** Has a 1 at the offset of each dependency that is known to be unchanged. */
  private readonly unchanged: Uint8Array;
  /** For the groups that have changed, or are still being checked. */
  private readonly verdicts = new Map<Dependency, Verdict>();

  constructor(
    private readonly kinds: Readonly<Record<string, Kind | undefined>>,
    private readonly cache: Cache,
    private readonly depth: DepthLimit,
    /** Computes a query that has no valid record, and gives the hash of its answer. */
    private readonly recompute: (key: QueryKey, asker?: Task) => Awaitable<number>,
  ) {
    this.graph = cache.graph;
    this.unchanged = new Uint8Array(this.graph.length);
  }

  /** The value that the cache keeps, if it can be validated without waiting. */
  keptValue(key: RecordKey, asker?: Task): { value: unknown; record: CacheRecord } | undefined {
    const { cache } = this;
    const record = this.validRecord(cache.records(key.kind), key.subject, asker);
    if (!record || isPromise(record)) return undefined;
    // The cache has no copy of an output, so the work must be done again for one that has gone.
    if (record.outputs?.some(({ dest, digest }) => cache.outputAt(dest) !== digest))
      return undefined;
    const value = cache.unpack(record);
    return value === undefined ? undefined : { value, record };
  }

  /** Why a record with this dependency is out of date, for `--explain`; `undefined` if it is not. */
  whyStale(dependency: Dependency): Awaitable<string | undefined> {
    const verdict = this.firstChanged(dependency);
    return verdict === undefined ? undefined : andThen(verdict, (one) => this.explain(one));
  }

  private explain(changed: Dependency | undefined): Awaitable<string | undefined> {
    if (changed === undefined) return undefined;
    const key = this.graph.keyOf(changed);
    if (key.kind !== REMEMBERED)
      return this.kinds[key.kind]?.explain?.(key) ?? 'the cache is out of date';
    const inner = this.cache.records(REMEMBERED).last(key.subject);
    return andThen(
      inner && this.whyStale(inner.dependencies),
      (why) => why ?? 'a remembered result changed',
    );
  }

  /** This build's record, or else the last build's if none of its dependencies has changed. */
  private validRecord(
    records: Records,
    name: Name,
    asker?: Task,
  ): Awaitable<StoredRecord | undefined> {
    const last = records.last(name);
    const current = records.current(last?.name ?? name);
    if (current ?? !last) return current;
    const verdict = this.depth.run(() => this.firstChanged(last.dependencies, asker));
    return andThen(verdict, (changed) => {
      // The check itself may have had it computed again.
      const computed = records.current(last.name);
      if (computed ?? changed !== undefined) return computed;
      records.keep(last);
      return last;
    });
  }

  private firstChanged(dependency: Dependency, asker?: Task): Verdict {
    if (this.unchanged[dependency] === 1) return undefined;
    const verdict = this.graph.isGroup(dependency)
      ? this.inGroup(dependency, asker)
      : this.inQuery(dependency, asker);
    if (verdict === undefined) this.unchanged[dependency] = 1;
    return verdict;
  }

  private inGroup(group: Dependency, asker?: Task): Verdict {
    const verdict = this.verdicts.get(group) ?? this.inMembers(group, asker, 0);
    if (verdict !== undefined) this.verdicts.set(group, verdict);
    return verdict;
  }

  /** They are checked in the order in which they were read, so none is computed that a new run would not ask. */
  private inMembers(group: Dependency, asker: Task | undefined, from: number): Verdict {
    const { graph } = this;
    for (let index = from, size = graph.sizeOf(group); index < size; index++) {
      const verdict = this.firstChanged(graph.memberOf(group, index), asker);
      if (typeof verdict === 'number') return verdict;
      if (verdict) return this.resume(verdict, group, asker, index + 1);
    }
    return undefined;
  }

  private async resume(
    verdict: Verdict,
    ...rest: Parameters<Validator['inMembers']>
  ): Promise<Dependency | undefined> {
    return (await verdict) ?? this.inMembers(...rest);
  }

  private inQuery(query: Dependency, asker?: Task): Verdict {
    const { graph } = this;
    const kind = this.kinds[graph.kindOf(query)];
    const answer = kind?.answerTo
      ? kind.answerTo(graph.keyOf(query))
      : this.computedAnswerTo(query, asker);
    if (typeof answer === 'number') return answer === graph.answerTo(query) ? undefined : query;
    return answer.then((late) => (late === graph.answerTo(query) ? undefined : query));
  }

  private computedAnswerTo(query: Dependency, asker?: Task): Awaitable<number> {
    const { graph, cache } = this;
    return andThen(
      this.validRecord(cache.records(graph.kindOf(query)), graph.subjectOf(query), asker),
      (record) => record?.answer ?? this.recompute(graph.keyOf(query), asker),
    );
  }
}
