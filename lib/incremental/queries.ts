/** The query engine. It computes each query once a build, and notes who asked. See docs/architecture.md. */
import type { Awaitable } from '../component';
import type { Cache } from '../store/cache';
import type { FurtherOutput, QueryKey } from '../store/records';
import { andThen, isPromise } from '../util/awaitable';
import { fold } from '../util/hash';
import { Computation, type Answer, type Waiting } from './computation';
import { CycleError, WaitGraph } from './cycles';
import { Dependencies, type Collapse } from './dependencies';
import { NO_ANSWER, type Kind, type Work } from './kind';
import { Group, QueryTable, WHOLE, type Query } from './query';
import { READS_BEYOND_INDEX, UNCACHEABLE, type Task, type Trace, type Trackers } from './tracker';
import { Validator } from './validator';
import type { ValueHashes } from './value-hashes';
import { DepthLimit, outputsOf, runToEnd, runUntilReady, type Outcome } from './waiting';

/** A longer value is read from its pack each time that it is asked for, and is not held in memory. */
const LONGEST_HELD = 1024;

const knownComputation = (query: Query): Computation | undefined =>
  query.computation as Computation | undefined;

export class Queries {
  readonly table = new QueryTable();
  /** Writes this build's records. */
  readonly dependencies: Dependencies;
  /** Checks the last build's. */
  readonly validator: Validator;
  private readonly kinds: Record<string, Kind | undefined> = {};
  private readonly waitGraph = new WaitGraph();
  private readonly depth = new DepthLimit();

  constructor(
    readonly cache: Cache,
    readonly trackers: Trackers,
    private readonly hashes: ValueHashes,
    collapse?: Collapse,
  ) {
    this.dependencies = new Dependencies(
      cache,
      (query) => this.hashOf(query, query.path),
      collapse,
    );
    this.validator = new Validator(this.kinds, cache, this.depth, (key, asker) =>
      this.recompute(key, asker),
    );
  }

  define(kinds: Record<string, Kind>): void {
    Object.assign(this.kinds, kinds);
  }

  /** Makes the current run depend on an input. A user's code may give anything for a path, and the cache holds only text. */
  note(kind: string, subject: unknown = ''): void {
    this.trackers.current.note(this.table.of(kind, String(subject)));
  }

  /** Has the current run repeated in every build. */
  noteUncacheable(reason: string): void {
    this.note('uncacheable', reason);
    this.trackers.current.trace.flags |= UNCACHEABLE;
  }

  /** The value of a computed query, for the current run. */
  ask(query: Query, waiting: Waiting): unknown {
    return this.valueOf(this.computationOf(query) as Computation, waiting);
  }

  /** Likewise for a computation that the caller holds. */
  valueOf(computation: Computation, waiting: Waiting): unknown {
    const asker = this.trackers.current;
    const cycle = this.demand(computation, asker.task);
    if (!cycle) return computation.valueFor(asker, waiting);
    // The asker may catch the error, and no record may depend on itself.
    this.noteUncacheable('is part of a cycle');
    throw (computation.cycle ??= new CycleError(cycle));
  }

  /** A query's answer, if this build has computed it. */
  answerTo(query: Query): Answer | undefined {
    return knownComputation(query)?.answer;
  }

  workOf(query: Query): Work | undefined {
    return this.computationOf(query)?.work;
  }

  /** `undefined` if the query can no longer be asked. */
  private computationOf(query: Query): Computation | undefined {
    const known = knownComputation(query);
    const work = known ? undefined : this.kinds[query.kind]?.workFor?.(query.subject);
    return work ? (query.computation = new Computation(work, query)) : known;
  }

  /** Starts a computation if need be. If `asker` cannot wait for it, this returns the cycle instead. */
  private demand(computation: Computation, asker?: Task): Task[] | undefined {
    if (computation.answer) return undefined;
    const cycle = asker && this.waitGraph.add(asker, computation.work);
    if (cycle ?? computation.isStarted) return cycle;
    computation.isStarted = true;
    const done = andThen(this.fromCache(computation) ?? this.compute(computation), (answer) => {
      computation.finish(answer);
      this.waitGraph.remove(computation.work);
    });
    if (isPromise(done)) computation.pending = done;
    return undefined;
  }

  private fromCache({ work, query }: Computation): Answer | undefined {
    const kept = query && work.keeps === 'value' && this.validator.keptValue(query, work);
    if (!kept) return undefined;
    const { warnings = [], outputs = [] } = kept.record;
    const trace = {
      reads: [],
      warnings: [...warnings],
      outputs: [...outputs],
      waits: [],
      flags: READS_BEYOND_INDEX,
    };
    this.releaseIfLong(query, kept.value);
    return { value: kept.value, trace, reads: [query] };
  }

  private compute(computation: Computation): Awaitable<Answer> {
    const { work } = computation;
    const run = (): unknown => computation.run();
    // Inline work belongs to its asker's run, which sees to a second render and to the outputs.
    const outcome = work.isInline
      ? runUntilReady(this.trackers, work, run)
      : this.depth.run(() => runToEnd(this.trackers, work, run));
    return andThen(outcome, (ended) => this.answerOf(computation, ended));
  }

  private answerOf({ work, query }: Computation, outcome: Outcome<unknown>): Answer {
    const { tracker } = outcome;
    const { keeps, isInline } = work;
    const [value, failure] = outcome.failed ? [undefined, outcome] : [outcome.value];
    const mayRecord = keeps !== 'nothing' && !failure && (!isInline || tracker.isPure);
    const packed = mayRecord && keeps === 'value' ? this.cache.pack(value) : undefined;
    if (!query || (isInline && packed === undefined)) {
      const { trace } = tracker;
      return {
        value,
        failure,
        trace,
        reads: work.isShared ? [new Group(trace.reads)] : undefined,
      };
    }

    const warnings = failure ? [] : tracker.trace.warnings;
    const outputs = (failure ?? work.withoutOutputs) ? [] : outputsOf(tracker);
    const flags = keeps !== 'nothing' || tracker.trace.flags !== 0 ? READS_BEYOND_INDEX : 0;
    const trace: Trace = { reads: [], warnings, outputs, waits: [], flags };
    const answer = { value, failure, trace, reads: [query] };
    if (!mayRecord || !this.cache.isOn) return answer;

    if (typeof value === 'object') tracker.readAllReached();
    // A closure runs only when what it read has changed, so its result may as well count as new.
    const hash = isInline ? Math.random() : this.hashOfAnswer(answer, [WHOLE]);
    const result = { answer: hash, value: packed, outputs };
    this.dependencies.record(query, tracker.trace, result);
    // By way of the pack, since the text may be a slice that would keep a whole page in memory.
    if (typeof packed === 'object' && outputs.length === 0 && !this.releaseIfLong(query, value))
      answer.value = this.cache.unpack(result) ?? value;
    return answer;
  }

  private releaseIfLong(query: Query, value: unknown): boolean {
    const isLong = (value as ArrayLike<unknown>).length > LONGEST_HELD;
    if (isLong) query.computation = undefined;
    return isLong;
  }

  /** For the validator: computes a query that has no valid record, and hashes its answer. */
  private recompute({ kind, subject, path }: QueryKey, asker?: Task): Awaitable<number> {
    const query = this.table.of(kind, subject);
    const computation = this.computationOf(query);
    if (!computation || this.demand(computation, asker)) return NO_ANSWER;
    return andThen(computation.pending, () => this.hashOf(query, path));
  }

  /** The hash of the answer to an input, or to a query that is computed already. */
  private hashOf(query: Query, path: readonly string[]): number {
    const { kind, subject } = query;
    const input = this.kinds[kind]?.answerTo?.({ kind, subject, path });
    if (input !== undefined) return input;
    const { work, answer } = knownComputation(query.whole) ?? {};
    if (work?.keeps === 'nothing') return answer ? this.hashOfAnswer(answer, path) : NO_ANSWER;
    const record = this.cache.records(kind).current(query.nameIn(this.cache.graph.names));
    return record?.answer ?? NO_ANSWER;
  }

  /** An answer's warnings and outputs pass to its askers, so they count as part of it. */
  private hashOfAnswer({ value, failure, trace }: Answer, path: readonly string[]): number {
    if (failure) return NO_ANSWER;
    let sum = this.hashes.at(value, path);
    for (const one of trace.warnings) sum = fold(sum, `${one.path}:${one.line}:${one.message}`);
    for (const one of trace.outputs as FurtherOutput[])
      sum = fold(sum, `${one.dest}:${one.digest}`);
    return sum;
  }
}
