/**
 * The query engine. It answers each query once a build, notes who asked, and in a later build tells
 * whether the answers that a record depends on are still the same. docs/architecture.md explains it.
 */
import type { Awaitable } from '../component';
import type { Cache } from '../store/cache';
import type { CacheRecord, Dependency, Result, QueryKey } from '../store/records';
import type { Name } from '../store/tables';
import { andThen, attempt, isPromise } from '../util/awaitable';
import { fold } from '../util/hash';
import type { Answer, Computation } from './computation';
import { cycleError, Waits } from './cycles';
import { Dependencies } from './dependencies';
import { NO_ANSWER, type Kind, type Work } from './kind';
import { Query, QueryTable, WHOLE, type Read } from './query';
import { retryUntilReady, type Outcome } from './retry';
import { Trackers, type Tracker } from './tracker';
import { Validator } from './validator';
import type { ValueHashes } from './value-hashes';

/** Its work is a closure of whoever asks, so a later build can check it but cannot do it again. */
const REMEMBERED = 'remembered';

/** A longer answer is read from its pack each time that it is asked for, and is not held in memory. */
const LONGEST_HELD = 1024;

/** Names a record. */
type About = Pick<QueryKey, 'kind' | 'subject'>;

export class Queries {
  readonly table = new QueryTable();
  readonly trackers = new Trackers();
  private readonly waits = new Waits();
  private readonly validator: Validator;
  private readonly dependencies: Dependencies;

  constructor(
    private readonly kinds: Readonly<Record<string, Kind | undefined>>,
    private readonly cache: Cache,
    private readonly hashes: ValueHashes,
    widen?: (reads: readonly Read[]) => readonly Read[],
  ) {
    this.dependencies = new Dependencies(
      cache.graph,
      (query, path) => this.knownAnswerTo(query, path),
      widen,
    );
    this.validator = new Validator(kinds, cache, (question, asker) =>
      this.askAgain(question, asker),
    );
  }

  /** Makes the attempt at hand depend on an input. A user's code may give anything for a path, and the cache holds only text. */
  note(kind: string, subject: unknown = ''): void {
    this.trackers.current.note(this.table.of(kind, String(subject)));
  }

  /** Has the attempt at hand made again in every build. */
  noteUncacheable(reason: string): void {
    this.note('uncacheable', reason);
    this.trackers.current.isCacheable = false;
  }

  /** The answer to a query that takes work, for the attempt at hand. `use` gets it first. */
  ask(query: Query, use: (value: unknown, work: Work) => unknown): unknown {
    const asker = this.trackers.current;
    asker.note(query);
    const loop = query.computation?.answer ? undefined : this.waits.add(asker.task.query, query);
    if (loop) throw cycleError(loop.flatMap((one) => one.computation?.work.name ?? []));

    const computation = this.start(query) as Computation;
    const { work, answer, pending, soFar } = computation;
    const give = (ready: Answer): unknown => {
      asker.addEffects(ready);
      if (ready.failure) throw ready.failure.error;
      return use(ready.value, work);
    };
    if (answer) return give(answer);
    if (work.mayPromise && isPromise(soFar)) {
      return pending?.then(() =>
        this.trackers.within(asker, () => give(computation.answer as Answer)),
      );
    }
    if (pending) asker.waits.push(pending);
    return work.mayPromise ? use(soFar, work) : '';
  }

  /** A query's answer, if it has been worked out, and had no effects. */
  finishedAnswer(kind: string, subject: string): { value: unknown } | undefined {
    const answer = this.table.of(kind, subject).computation?.answer;
    const isPlain =
      answer && !answer.failure && answer.warnings.length + answer.outputs.length === 0;
    return isPlain ? { value: answer.value } : undefined;
  }

  /** The result of `compute`, or that of an earlier build if all that it read then is unchanged. */
  remember<T>(key: string, compute: () => Awaitable<T>): Awaitable<T> {
    if (!this.cache.isOn) return compute();
    const asker = this.trackers.current;
    const query = this.table.of(REMEMBERED, key);
    const kept = this.keptValue(query, asker.task.query);
    if (kept) {
      asker.note(query);
      return kept.value as T;
    }

    const memo = asker.forMemo();
    const keep = (value: T): T => {
      const packed = memo.isRepeatable ? this.cache.pack(value) : undefined;
      if (packed === undefined) asker.absorb(memo);
      else {
        // It is worked out only when what it read has changed, so it may as well count as new.
        this.record(query, memo, { answer: Math.random(), value: packed });
        asker.note(query);
      }
      return value;
    };
    return attempt(
      () => andThen(this.trackers.within(memo, compute), keep),
      (error) => {
        asker.absorb(memo);
        throw error;
      },
    );
  }

  /** Gives the cache a record of some work. */
  record(
    about: About,
    { reads, warnings, task }: Tracker,
    { answer = 0, value, outputs = [] }: Partial<Result>,
  ): void {
    const result = {
      answer,
      value,
      warnings:
        warnings.length > 0 ? warnings.map((one) => ({ ...one, stack: undefined })) : undefined,
      outputs: outputs.length > 0 ? outputs : undefined,
    };
    const dependencies = task.isPage
      ? this.dependencies.ofPage(reads)
      : this.dependencies.of(reads);
    this.cache.records(about.kind).put(this.nameOf(about), result, dependencies);
  }

  /** The value that the cache keeps, if it is known to hold without waiting. */
  keptValue(about: About, asker?: Query): { value: unknown; record: CacheRecord } | undefined {
    const record = this.validator.validRecord(
      this.cache.records(about.kind),
      this.nameOf(about),
      asker,
    );
    if (!record || isPromise(record)) return undefined;
    // The cache has no copy of an output, so the work must be done again for one that has gone.
    if (record.outputs?.some(({ dest, digest }) => this.cache.outputAt(dest) !== digest))
      return undefined;
    const value = this.cache.unpack(record);
    return value === undefined ? undefined : { value, record };
  }

  /** Why some work that has this dependency must be done again; `undefined` if it holds. */
  whyStale(dependency: Dependency): Awaitable<string | undefined> {
    const verdict = this.validator.firstChanged(dependency);
    return verdict === undefined ? undefined : andThen(verdict, (one) => this.explain(one));
  }

  private explain(changed: Dependency | undefined): Awaitable<string | undefined> {
    if (changed === undefined) return undefined;
    const question = this.cache.graph.keyOf(changed);
    if (question.kind !== REMEMBERED)
      return this.kinds[question.kind]?.explain(question) ?? 'the cache is out of date';
    const inner = this.cache.records(REMEMBERED).last(question.subject);
    return andThen(
      inner && this.whyStale(inner.dependencies),
      (why) => why ?? 'a remembered result changed',
    );
  }

  /** The hash of this build's answer to a query that takes work. */
  private askAgain(question: QueryKey, asker?: Query): Awaitable<number> {
    const query = this.table.of(question.kind, question.subject);
    if (!query.computation?.answer && this.waits.add(asker, query)) return NO_ANSWER;
    return andThen(this.start(query)?.pending, () => this.knownAnswerTo(query, question.path));
  }

  /** The hash of the answer to a query that has been asked already. */
  private knownAnswerTo(query: Query, path: readonly string[]): number {
    const kind = this.kinds[query.kind];
    if (kind?.answerTo) return kind.answerTo({ kind: query.kind, subject: query.subject, path });
    const { work, answer } = query.whole.computation ?? {};
    if (work?.keeps !== 'nothing') return this.currentRecord(query)?.answer ?? NO_ANSWER;
    return answer ? this.hashOf(answer, path) : NO_ANSWER;
  }

  private currentRecord(query: Query): CacheRecord | undefined {
    return this.cache.records(query.kind).current(this.nameOf(query));
  }

  private nameOf(about: About): Name {
    return about instanceof Query ? about.nameIn(this.cache.graph.names) : about.subject;
  }

  /** An answer's effects are its askers' too, so they count as part of it. */
  private hashOf({ value, failure, warnings, outputs }: Answer, path: readonly string[]): number {
    if (failure) return NO_ANSWER;
    let sum = this.hashes.at(value, path);
    for (const one of warnings) sum = fold(sum, `${one.path}:${one.line}:${one.message}`);
    for (const { dest, digest } of outputs) sum = fold(sum, `${dest}:${digest}`);
    return sum;
  }

  /** `undefined` if the query can no longer be asked. */
  private start(query: Query): Computation | undefined {
    const known = query.computation;
    const work = known ? undefined : this.kinds[query.kind]?.workFor?.(query.subject);
    if (!work) return known;
    const computation: Computation = { work };
    query.computation = computation;

    const kept = work.keeps === 'value' ? this.keptValue(query, query) : undefined;
    if (kept) {
      const { value, record } = kept;
      const { warnings = [], outputs = [] } = record;
      this.finish(query, computation, { value, warnings, outputs }, true);
      return computation;
    }
    const { page, keeps } = work;
    const task = { page, query, isShared: !page, isUntracked: keeps === 'nothing' };
    const done = andThen(
      retryUntilReady(this.trackers, task, () => (computation.soFar = work.compute())),
      (outcome) => this.finish(query, computation, this.conclude(query, work, outcome)),
    );
    if (isPromise(done)) computation.pending = done;
    return computation;
  }

  private conclude(
    query: Query,
    { keeps, withoutOutputs }: Work,
    outcome: Outcome<unknown>,
  ): Answer {
    const { tracker } = outcome;
    const { warnings } = tracker;
    if (outcome.failed) return { failure: outcome, warnings: [], outputs: [] };
    const { value } = outcome;
    const outputs = withoutOutputs ? [] : outcome.outputs;
    const answer = { value, warnings, outputs };
    if (keeps !== 'nothing' && this.cache.isOn) {
      if (typeof value === 'object') tracker.readAllReached();
      this.record(query, tracker, {
        answer: this.hashOf(answer, [WHOLE]),
        value: keeps === 'value' ? this.cache.pack(value) : undefined,
        outputs,
      });
    }
    return answer;
  }

  private finish(query: Query, computation: Computation, answer: Answer, isKept = false): void {
    computation.answer = answer;
    this.waits.finished(query);
    if (computation.work.keeps !== 'value' || answer.failure || answer.outputs.length > 0) return;
    const record = this.currentRecord(query);
    const slot = record?.value;
    if (typeof slot !== 'object') return;
    if (slot[2] > LONGEST_HELD) query.computation = undefined;
    // By way of the pack, since the text may be a slice that would keep a whole page in memory.
    else if (!isKept) answer.value = this.cache.unpack(record as CacheRecord) ?? answer.value;
    computation.soFar = undefined;
  }
}
