/**
 * An answer that is not ready is a promise. Code that cannot await one, such as the read of a property,
 * gets a placeholder, and the promise goes into its trace's `waits`. That run is then discarded, and
 * restarted once the answer is ready.
 */
import type { Awaitable } from '../component';
import type { FurtherOutput } from '../store/records';
import { andThen, attempt, isPromise } from '../util/awaitable';
import { Tracker, WANTS_SECOND_RENDER, type Task, type Trackers } from './tracker';

export type Outcome<T> = { tracker: Tracker } & (
  { failed: false; value: T } | { failed: true; error: unknown }
);

/** Runs `work` under a new tracker, and restarts it until it reads no placeholder. */
export function runUntilReady<T>(
  trackers: Trackers,
  task: Task,
  work: (tracker: Tracker) => Awaitable<T>,
  previousRender?: Tracker,
): Awaitable<Outcome<T>> {
  const tracker = new Tracker(task, previousRender);
  const { waits } = tracker.trace;
  const outcome = attempt<Outcome<T>>(
    () => andThen(trackers.within(tracker, work), (value) => ({ tracker, failed: false, value })),
    (error) => ({ tracker, failed: true, error }),
  );
  return andThen(outcome, (result) =>
    waits.length === 0
      ? result
      : Promise.all(waits).then(() => runUntilReady(trackers, task, work, previousRender)),
  );
}

/**
 * `runUntilReady` for a result that gets a record of its own. It also waits for the further outputs, which
 * `outputsOf` then gives, and does the second render if one is asked for.
 */
export function runToEnd<T>(
  trackers: Trackers,
  task: Task,
  work: (tracker: Tracker) => Awaitable<T>,
  previousRender?: Tracker,
): Awaitable<Outcome<T>> {
  const toEnd = (tracker: Tracker): Awaitable<T> =>
    andThen(work(tracker), (value) => andThen(settleOutputs(tracker), () => value));
  return andThen(runUntilReady(trackers, task, toEnd, previousRender), (outcome) =>
    outcome.tracker.trace.flags & WANTS_SECOND_RENDER && !previousRender
      ? runToEnd(trackers, task, work, outcome.tracker)
      : outcome,
  );
}

/** The code that makes an output may go on to read, to warn, or to add another. */
function settleOutputs(tracker: Tracker): Awaitable<void> {
  tracker.catchUp();
  const { outputs } = tracker.trace;
  if (!outputs.some(isPromise)) return undefined;
  const settled = outputs.map(async (output, at) => (outputs[at] = await output));
  return Promise.all(settled).then(() => settleOutputs(tracker));
}

/** The further outputs of a run that `runToEnd` has finished. */
export function outputsOf({ trace }: Tracker): FurtherOutput[] {
  return trace.outputs as FurtherOutput[];
}

/** Turns the placeholders that `read` gets into a promise, so that only `read` is restarted. */
export function whenReady<T>(
  trackers: Trackers,
  read: () => T,
  isWorthIt?: () => boolean,
): Awaitable<T> {
  const { trace } = trackers.current;
  const { waits } = trace;
  const [waited, warned, added] = [waits.length, trace.warnings.length, trace.outputs.length];
  const value = read();
  if (waits.length === waited || isWorthIt?.() === false) return value;
  // These came of a placeholder.
  trace.warnings.length = warned;
  trace.outputs.length = added;
  return Promise.all(waits.splice(waited)).then(() => whenReady(trackers, read));
}

/** Far less than the stack holds, though a level may be a page's whole chain of formatters. */
const MAX_DEPTH = 40;

/** Keeps a long chain of queries, each of which asks the next, from overflowing the stack. */
export class DepthLimit {
  private depth = 0;

  /** Past the limit, `work` goes on from an empty stack, and its result is a promise. */
  run<T>(work: () => Awaitable<T>): Awaitable<T> {
    if (this.depth >= MAX_DEPTH) return Promise.resolve().then(work);
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }
}
