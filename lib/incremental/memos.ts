/** `once` and `remember`: queries whose work is a closure of whoever asks first. */
import { BuildError } from '../util/error';
import { getOrMake } from '../util/values';
import { Computation } from './computation';
import type { Work } from './kind';
import type { Queries } from './queries';
import { READS_UNFINISHED_SITE } from './tracker';
import { REMEMBERED } from './validator';
import type { Views } from './views';

/** A build's results of `once`, by owner and key. */
export type Memos = WeakMap<object, Map<string, Computation>>;

function closure(queries: Queries, keeps: Work['keeps'], compute: () => unknown): Work {
  const caller = queries.trackers.current;
  return { compute, keeps, isInline: true, isShared: true, caller, page: caller.task.page };
}

/** The result of `compute`, or that of an earlier build if all that it read then is unchanged. */
export function remember(queries: Queries, key: string, compute: () => unknown): unknown {
  if (!queries.cache.isOn) return compute();
  // Callers share it only through the cache, since a result with a warning is about one page.
  const work = closure(queries, 'value', compute);
  return queries.valueOf(new Computation(work, queries.table.of(REMEMBERED, key)), 'asWritten');
}

/** The result of `compute`, which runs once a build. Only pass 2 has `views`. */
export function once(
  memos: Memos,
  { queries, views }: { queries: Queries; views?: Views },
  owner: object,
  key: string,
  compute: () => unknown,
): unknown {
  const caller = queries.trackers.current;
  const ownersViews = views?.sourceOf(owner) && views;
  let memo = memos.get(owner)?.get(key);
  if (!memo || isOutdated(memo, views !== undefined)) {
    // A list that a template has made for itself may change between two calls.
    if (!ownersViews && !Object.isFrozen(owner)) return compute();
    memo = new Computation(closure(queries, 'nothing', compute));
    getOrMake(memos, owner, () => new Map<string, Computation>()).set(key, memo);
  }
  if (memo.isAsync && memo.answer && !ownersViews) return memo.promiseFor(caller);
  const value = queries.valueOf(memo, 'asWritten');
  if (!ownersViews) return value;
  ownersViews.readWhole(owner);
  return ownersViews.hasOverwrittenSharedInput(caller) ? compute() : ownersViews.of(value);
}

function isOutdated({ answer, isAsync }: Computation, isPassTwo: boolean): boolean {
  if (!answer) return false;
  if (isPassTwo && answer.trace.flags & READS_UNFINISHED_SITE) return true;
  if (!answer.failure || isAsync) return false;
  // Only a mistake in another file, such as a layout, is the same for every page.
  const { error } = answer.failure;
  return !(error instanceof BuildError && error.where.path !== undefined);
}
