/** `once` and `remember`: queries whose work is a closure of whoever asks first. */
import { handled } from '../util/awaitable';
import { BuildError } from '../util/error';
import { getOrMake } from '../util/values';
import { Computation } from './computation';
import type { Work } from './kind';
import type { Queries } from './queries';
import { READS_UNFINISHED_SITE } from './tracker';
import { REMEMBERED } from './validator';
import type { Views } from './views';

/** Only pass 2 has views. */
interface Pass {
  readonly queries: Queries;
  readonly views?: Views;
}

interface Memo {
  readonly computation: Computation;
  readonly madeIn: Pass;
}

/** A build's results of `once`, by owner and key. */
export type Memos = WeakMap<object, Map<string, Memo>>;

function closure(queries: Queries, keeps: Work['keeps'], compute: () => unknown): Work {
  const caller = queries.trackers.current;
  return { compute, keeps, isInline: true, isShared: true, caller, page: caller.task.page };
}

/** The result of `compute`, or that of an earlier build if all that it read then is unchanged. */
export function remember(queries: Queries, key: string, compute: () => unknown): unknown {
  if (!queries.cache.isOn) return compute();
  // Callers share it only through the cache, since a result with a warning is about one page.
  const work = closure(queries, 'value', compute);
  return queries.valueOf(
    new Computation(work, queries.table.of(REMEMBERED, key)),
    'promiseIfAsync',
  );
}

/** The result of `compute`, which runs once a build. */
export function once(
  memos: Memos,
  pass: Pass,
  owner: object,
  key: string,
  compute: () => unknown,
): unknown {
  const { queries } = pass;
  const caller = queries.trackers.current;
  // A result about shared data is shared data too.
  const views = pass.views?.sourceOf(owner) && pass.views;
  let memo = memos.get(owner)?.get(key);
  if (!memo || isOutdated(memo, pass)) {
    // A list that a template has made for itself may change between two calls.
    if (!views && !Object.isFrozen(owner)) return compute();
    const work = closure(queries, 'nothing', () => boxed(compute()));
    memo = { computation: new Computation(work), madeIn: pass };
    getOrMake(memos, owner, () => new Map<string, Memo>()).set(key, memo);
  }
  const { computation } = memo;
  const isReentered =
    caller.task === computation.work && !computation.isAsync && !computation.answer;
  if (isReentered) return compute();

  const isSettled = computation.isAsync && computation.answer;
  const box = isSettled
    ? computation.promiseFor(caller)
    : queries.valueOf(computation, 'promiseIfAsync');
  views?.readWhole(owner);
  if (views?.hasOverwrittenSharedInput(caller)) return compute();
  const unbox = (given: unknown): unknown => {
    const [value] = given as [unknown];
    return views ? views.of(value) : value;
  };
  return box instanceof Promise ? handled(box.then(unbox)) : unbox(box);
}

/** So that a result which only has a `then` method, as a PostCSS result has, is not taken for a promise. */
function boxed(result: unknown): unknown {
  return result instanceof Promise ? result.then((value: unknown) => [value]) : [result];
}

function isOutdated({ computation, madeIn }: Memo, pass: Pass): boolean {
  const { answer, isAsync, work } = computation;
  if (madeIn !== pass) {
    // The closure may hold what its caller has read, too.
    const flags = (answer?.trace.flags ?? 0) | (work.caller?.trace.flags ?? 0);
    if (madeIn.views ?? flags & READS_UNFINISHED_SITE) return true;
  }
  if (!answer) return false;
  // Work that it left running has read a placeholder.
  if (answer.trace.waits.length > 0) return true;
  if (!answer.failure || isAsync) return false;
  // Only a mistake in another file, such as a layout, is the same for every page.
  const { error } = answer.failure;
  return !(error instanceof BuildError && error.where.path !== undefined);
}
