/**
 * Async helpers, for an engine that cannot wait. A helper's promise stops the template. Once it has
 * settled, the template runs again from its start, and that call then gives its result at once.
 */
import type { Awaitable, Site } from '../../../component';
import { andThen, attempt, isPromise } from '../../../util/awaitable';
import { BuildError, messageOf } from '../../../util/error';
import { isList, isPlainObject, valueAt } from '../../../util/values';
import { refuse } from './promises';

/** Thrown through the engine, which may wrap it or catch it. So only `pending` tells that it was. */
const STOP = 'The template was stopped, to wait for a helper.';

/** The calls of one template. Each has a key that is the same in every run, such as `/card:2/price:0`. */
class Calls {
  private readonly outcomes = new Map<string, PromiseSettledResult<unknown>>();
  private readonly counts = new Map<string, number>();
  /** The key of the helper that is running or waited for, since a block helper makes the calls in its block. */
  private inside = '';
  /** The innermost call that is waited for. Those around it were stopped too, and are made again. */
  private pending?: { key: string; promise: Promise<unknown> };
  /** False between runs, when a block helper that has waited may go on to run its block. */
  private isRunning = false;

  call(name: string, args: unknown[], helper: () => unknown): unknown {
    const { inside, pending } = this;
    if (pending && this.isRunning) throw new Error(STOP);
    const stem = `${inside}/${name}`;
    const count = this.counts.get(stem) ?? 0;
    this.counts.set(stem, count + 1);
    const key = `${stem}:${count}`;
    const outcome = this.outcomes.get(key);
    if (outcome?.status === 'fulfilled') return outcome.value;
    if (outcome) throw failure(name, args, outcome.reason);

    let result: unknown;
    this.inside = key;
    try {
      result = helper();
    } finally {
      if (this.pending === pending && !isLate(result)) this.inside = inside;
    }
    if (!isLate(result)) return result;
    const promise = Promise.resolve(result);
    promise.catch(() => undefined);
    if (this.pending === pending) this.pending = { key, promise };
    throw new Error(STOP);
  }

  /** Gives nothing if the template was stopped. */
  run(template: () => Awaitable<string>): Awaitable<string | undefined> {
    this.counts.clear();
    this.inside = '';
    this.pending = undefined;
    this.isRunning = true;
    const result = attempt(
      () => andThen(template(), (text) => (this.pending ? undefined : text)),
      (error) => {
        if (!this.pending) throw error;
        return undefined;
      },
    );
    this.isRunning = false;
    return result;
  }

  async settle(): Promise<void> {
    for (let awaited; this.pending && this.pending !== awaited;) {
      awaited = this.pending;
      const [outcome] = await Promise.allSettled([awaited.promise]);
      if (this.pending === awaited) this.outcomes.set(awaited.key, outcome);
    }
  }
}

/** By `site.rendering`, which follows a helper past an `await`. */
const running = new WeakMap<object, Calls>();

/** Runs a template whose helpers go through `callHelper`. */
export function waitingFor(template: () => Awaitable<string>, site: Site): Awaitable<string> {
  const calls = new Calls();
  running.set(site.rendering, calls);
  const first = calls.run(template);
  if (typeof first === 'string') {
    running.delete(site.rendering);
    return first;
  }
  return runToEnd(first, calls, template).finally(() => running.delete(site.rendering));
}

async function runToEnd(
  first: Awaitable<string | undefined>,
  calls: Calls,
  template: () => Awaitable<string>,
): Promise<string> {
  let text = await first;
  if (text !== undefined) return text;
  while (text === undefined) {
    await calls.settle();
    text = await calls.run(template);
  }
  // One that reverses a list in place, say, would have got the results of other calls.
  if (text === (await calls.run(template))) return text;
  throw new BuildError(
    'This template is run again after each async helper, but gives another result each time.',
    {
      remedy:
        'It must not change its data, count its calls or use chance. Or use Swig, which runs it once.',
    },
  );
}

export function callHelper(
  name: string,
  args: unknown[],
  helper: () => unknown,
  site: Site,
): unknown {
  const calls = running.get(site.rendering);
  if (calls) return calls.call(name, args, helper);
  // Pug runs its filters while it compiles.
  const result = helper();
  return isLate(result) ? refuse(result, `"${name}"`) : result;
}

/** Asks no data for its `then`, which would count as reading that. */
const isLate = (value: unknown): value is Promise<unknown> =>
  !isList(value) && !isPlainObject(value) && isPromise(value);

function failure(name: string, args: unknown[], cause: unknown): Error {
  const error = new BuildError(`The helper "${name}" failed: ${messageOf(cause)}`, { cause });
  // Handlebars passes the place of a call last.
  return Object.assign(error, { line: valueAt(args.at(-1), 'loc.start.line') });
}
