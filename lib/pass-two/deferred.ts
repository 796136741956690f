/** The pages of slow formatters, which a save in the preview must not wait for. */
import type { Queries } from '../incremental/queries';
import type { Stage } from '../output/stage';
import type { IndexedPage } from '../pages/site-index';
import type { Cache } from '../store/cache';
import type { CacheRecord, Dependency } from '../store/records';
import type { Name, Records } from '../store/tables';
import { pacer } from '../util/pacer';

/**
 * Leaves a page's files in the site, and all that is known of it in the cache, with no check. Do this
 * when the other pages are done: a record that is put in the cache counts as valid for this build.
 */
export function postpone(page: IndexedPage, pages: Records, cache: Cache, stage: Stage): void {
  const { graph } = cache;
  const last = pages.last(page.id);
  stage.hasPostponed = true;
  stage.spare(page, last);
  const carry = (records: Records, name: Name): void => {
    const record = records.current(name) ? undefined : records.last(name);
    if (!record) return;
    records.keep(record);
    follow(record.dependencies);
  };
  const follow = (one: Dependency): void =>
    graph.isGroup(one)
      ? graph.membersOf(one).forEach(follow)
      : carry(cache.records(graph.kindOf(one)), graph.subjectOf(one));
  carry(pages, page.id);
  // The cache keeps the digests of only those files that a build has asked about.
  for (const { dest } of last?.outputs ?? []) cache.outputAt(dest);
}

/**
 * Checks a record a little at a time, since that may take the body of every page. The answers are
 * kept, which makes the check that counts a quick one.
 */
export async function checkInSlices(
  record: CacheRecord | undefined,
  { graph }: Cache,
  queries: Queries,
  signal: AbortSignal,
): Promise<void> {
  const pause = pacer();
  for (const dependency of record ? graph.membersOf(record.dependencies) : []) {
    await pause();
    signal.throwIfAborted();
    if ((await queries.whyStale(dependency)) !== undefined) return;
  }
}
