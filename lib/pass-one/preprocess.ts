/** Running `preprocess` hooks over an entry's pages. */
import type { Awaitable } from '../component';
import { Tracker, UNCACHEABLE } from '../incremental/tracker';
import { isContent } from '../pages/content';
import { nameOf } from '../pages/page';
import { adoptDestPath, type PageRecord } from '../pages/pages';
import type { PlannedEntry } from '../plan/plan';
import type { Problem } from '../report/problems';
import type { BoundStep } from '../site/pass';
import { failPage } from '../site/reporting';
import { andThen, attempt, firstAnswer, forEach } from '../util/awaitable';
import { isList } from '../util/values';
import { adopt, takeContent, textFor, wrongResult } from './exchange';
import { isUnpublished } from './hooks';
import type { PassOne } from './pass';
import { Replays } from './replays';

/** Steps whose `preprocess` hooks run one after another. */
export interface PreprocessSegment {
  steps: BoundStep[];
  /** Whether their effect may be replayed from the cache. */
  isCached: boolean;
  /** If so, a page's context may lead to other pages. */
  followsCollect?: boolean;
}

/** Takes each page through a segment's steps. */
export async function preprocess(
  { steps, isCached, followsCollect }: PreprocessSegment,
  entry: PlannedEntry,
  pass: PassOne,
  onDone?: (page: PageRecord) => void,
): Promise<void> {
  const pages = pass.pages.byEntry.get(entry) ?? [];
  const replays = isCached && pass.cache.isOn ? new Replays(steps, pass) : undefined;

  /** Adds what becomes of a page from step `from` on to `made`. */
  const through = (
    page: PageRecord,
    from: number,
    made: PageRecord[],
    tracker: Tracker,
  ): Awaitable<undefined> => {
    for (let index = from; index < steps.length && !page.failed; index++) {
      const next = runStep(steps[index] as BoundStep, page, tracker, pass);
      if (next === undefined) continue;
      return andThen(next, (pages) =>
        firstAnswer(pages ?? [page], (one) => {
          if (one === page) return through(page, index + 1, made, tracker);
          // A replay would not make the other page, even to see whether it is still dropped.
          tracker.trace.flags |= UNCACHEABLE;
          return through(one, index + 1, made, new Tracker({ page: one }));
        }),
      );
    }
    if (!page.failed) made.push(page);
    return undefined;
  };

  const seesOtherPages = (): void => pass.noteUntracked('may read other pages in pass 1');
  const results = pages.map((page) => [page]);
  await forEach(pages, (page, index) => {
    const id = replays?.idOf(page);
    if (id !== undefined && replays?.replay(id, page)) return undefined;
    const made: PageRecord[] = (results[index] = []);
    const tracker = new Tracker({ page });
    if (followsCollect) pass.queries.trackers.within(tracker, seesOtherPages);
    const start = id === undefined ? undefined : { ...page.context };
    return andThen(through(page, 0, made, tracker), () => {
      if (id !== undefined && start && made.length === 1 && made[0] === page)
        replays?.record(id, page, start, tracker);
      if (onDone) made.forEach(onDone);
    });
  });
  pass.pages.byEntry.set(entry, results.flat());
}

/** Gives the pages that take this one's place, if any do. */
function runStep(
  step: BoundStep,
  page: PageRecord,
  tracker: Tracker,
  pass: PassOne,
): Awaitable<PageRecord[] | undefined> {
  const { project, queries } = pass;
  const { warnings } = tracker.trace;
  const warned = warnings.length;
  const run = (): Awaitable<PageRecord[] | undefined> => {
    const text = textFor(page, step);
    const result: unknown = step.component.preprocess?.(text, page.context, step.params, step.site);
    return andThen(result, (given) => {
      if (isList(given))
        return adopt(given, step, page.entry, pass, new Map([[page, page.context]]));
      if (isContent(given)) takeContent(page, given, text);
      else if (given !== undefined && given !== null)
        throw wrongResult(step, given, 'text or nothing');
      adoptDestPath(page);
      return undefined;
    });
  };
  const fail = (error: unknown): undefined => {
    tracker.trace.flags |= UNCACHEABLE;
    // A draft is often unfinished, and must not stop a build that leaves it out.
    if (!isUnpublished(page, pass)) failPage(project, pass, step, page, error);
  };
  return andThen(
    attempt(() => queries.trackers.within(tracker, run), fail),
    (next) => {
      for (let at = warned; at < warnings.length; at++)
        project.problems.warn(warnings[at] as Problem, nameOf(page));
      return next;
    },
  );
}
