/**
 * Control flow that stays synchronous until something returns a promise. A template can then read
 * `body` of a synchronous chain on the spot, and plain builds pay for no promises.
 */
import type { Awaitable } from '../component';

export function isPromise(value: unknown): value is Promise<unknown> {
  return typeof (value as Promise<unknown> | undefined)?.then === 'function';
}

export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return isPromise(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Marks a promise as handled, for one that may rightly never be awaited. */
export function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}

/** `try` and `catch` for work that may or may not be async. */
export function attempt<T>(
  work: () => Awaitable<T>,
  recover: (error: unknown) => Awaitable<T>,
): Awaitable<T> {
  try {
    const result = work();
    return isPromise(result) ? Promise.resolve(result).catch(recover) : result;
  } catch (error) {
    return recover(error);
  }
}

/** The first answer of `ask` that is not `undefined`, asking about one item at a time. */
export function firstAnswer<T, U>(
  items: readonly T[],
  ask: (item: T) => Awaitable<U | undefined>,
  from = 0,
): Awaitable<U | undefined> {
  for (let index = from; index < items.length; index++) {
    const answer = ask(items[index] as T);
    if (isPromise(answer)) {
      return answer.then((late) => late ?? firstAnswer(items, ask, index + 1));
    }
    if (answer !== undefined) return answer;
  }
  return undefined;
}

/** Enough to hide a slow service's latency, and far below any limit on open files. */
const AT_ONCE = 16;

/** Starts `work` on each item in order, with a few unfinished at a time. */
export async function forEach<T>(
  items: readonly T[],
  work: (item: T, index: number) => unknown,
): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    while (next < items.length) {
      const index = next++;
      const result = work(items[index] as T, index);
      if (isPromise(result)) await result;
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, lane));
}
