import { handled, isPromise } from '../util/awaitable';
import { CycleError } from './cycles';
import type { Work } from './kind';
import type { Query, Read } from './query';
import type { Trace, Tracker } from './tracker';

export interface Answer {
  value?: unknown;
  /** Set if the work threw. */
  readonly failure?: { error: unknown };
  /** The warnings, further outputs and flags that pass to whoever uses the answer. */
  readonly trace: Trace;
  /** What they then depend on. By default they follow `trace`, as if its run were part of theirs. */
  readonly reads?: readonly Read[];
}

/**
 * What to give for an answer that is not ready: a promise, or a placeholder and a restart later. With
 * `promiseIfAsync` that depends on whether the query's own function is async, as its author will expect.
 */
export type Waiting = 'promise' | 'placeholder' | 'promiseIfAsync';

/** The state of one computed query in this build. */
export class Computation {
  isStarted = false;
  /** Unset until it is finished. */
  answer?: Answer;
  /** Set if it could not finish at once. It never rejects. */
  pending?: Promise<void>;
  /** Set if a query that it asked has asked for it in turn. */
  cycle?: CycleError;
  /** Whether the work has returned a promise. */
  isAsync = false;
  /** The result of a run that was discarded. It has the right type, unlike `''`. */
  private provisional: unknown = '';

  constructor(
    readonly work: Work,
    /** Its name in the cache. A memo of `once` has none. */
    readonly query?: Query,
  ) {}

  run(): unknown {
    const result = this.work.compute();
    if (isPromise(result)) this.isAsync = true;
    else this.provisional = result;
    return result;
  }

  finish(answer: Answer): void {
    this.answer = answer;
    this.provisional = undefined;
    // So that the other queries of the cycle give the same error, whichever page asked first.
    if (this.cycle) this.cycle.located = answer.failure?.error;
  }

  /** The value, once it is started. `asker` takes on the answer's dependencies and effects. */
  valueFor(asker: Tracker, waiting: Waiting): unknown {
    const { answer, pending } = this;
    if (answer) {
      if (answer.reads) asker.include(answer.trace, answer.reads);
      else asker.follow(answer.trace);
      if (!answer.failure) return answer.value;
      const { error } = answer.failure;
      throw error instanceof CycleError ? (error.located ?? error) : error;
    }
    if (waiting === 'promise' || (waiting === 'promiseIfAsync' && this.isAsync))
      return this.promiseFor(asker);
    asker.trace.waits.push(pending as Promise<void>);
    return waiting === 'promiseIfAsync' ? this.provisional : '';
  }

  promiseFor(asker: Tracker): Promise<unknown> {
    // A run that is discarded, or that only starts the work early, never awaits it.
    return handled(Promise.resolve(this.pending).then(() => this.valueFor(asker, 'promise')));
  }
}
