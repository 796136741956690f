/** The pages of slow formatters, which a save in the preview must not wait for. */
import type { Validator } from '../incremental/validator';
import type { Stage } from '../output/stage';
import type { IndexedPage } from '../pages/site-index';
import type { Cache } from '../store/cache';
import type { CacheRecord, Dependency } from '../store/records';
import type { Name, Records } from '../store/tables';
import { pacer } from '../util/pacer';

/**
 * Carries a page's files and records over from the last build, with no validation. Do this after the
 * other pages, since a record that is carried over counts as valid for this build.
 */
export function postpone(page: IndexedPage, pages: Records, cache: Cache, stage: Stage): void {
  const { graph } = cache;
  const last = pages.last(page.id);
  stage.hasPostponed = true;
  stage.spare(page, last);
  // A set grows as it is iterated. The chain of dependencies may be too long for recursion.
  const toFollow = new Set<Dependency>();
  const carry = (records: Records, name: Name): void => {
    const record = records.current(name) ? undefined : records.last(name);
    if (!record) return;
    records.keep(record);
    toFollow.add(record.dependencies);
  };
  carry(pages, page.id);
  for (const one of toFollow) {
    if (graph.isGroup(one)) for (const member of graph.membersOf(one)) toFollow.add(member);
    else carry(cache.records(graph.kindOf(one)), graph.subjectOf(one));
  }
  // The cache keeps the digests of only those files that a build has asked about.
  for (const { dest } of last?.outputs ?? []) cache.outputAt(dest);
}

/**
 * Validates a record in short slices of time, since that may take the body of every page. The verdicts
 * are memoised, so the real validation afterwards is fast.
 */
export async function checkInSlices(
  record: CacheRecord | undefined,
  { graph }: Cache,
  validator: Validator,
  signal: AbortSignal,
): Promise<void> {
  const pause = pacer();
  for (const dependency of record ? graph.membersOf(record.dependencies) : []) {
    await pause();
    signal.throwIfAborted();
    if ((await validator.whyStale(dependency)) !== undefined) return;
  }
}
