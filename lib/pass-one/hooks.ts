/** The hooks of pass 1 that take all of an entry's pages at once. */
import type { Page } from '../component';
import { Tracker } from '../incremental/tracker';
import { nameOf } from '../pages/page';
import type { PageRecord } from '../pages/pages';
import type { PlannedEntry } from '../plan/plan';
import { problemOf } from '../report/locate';
import type { BoundStep } from '../site/pass';
import { errorContextOf } from '../site/reporting';
import { isList, isOff, isOn } from '../util/values';
import { adopt, expose, wrongResult } from './exchange';
import type { PassOne } from './pass';

export function isUnpublished({ context }: PageRecord, { project }: PassOne): boolean {
  return isOff(context.published) || (isOn(context.draft) && !project.plan.settings.drafts);
}

/** Takes out the drafts, the unpublished and the pages that failed, before any list can see them. */
export function dropUnpublished(entry: PlannedEntry, pass: PassOne): void {
  const { byEntry, hidden } = pass.pages;
  const stays = (page: PageRecord): boolean => {
    if (!isUnpublished(page, pass)) return !page.failed;
    hidden.add(nameOf(page));
    return false;
  };
  byEntry.set(entry, (byEntry.get(entry) ?? []).filter(stays));
  pass.pages.byDest.entryChanged(entry);
}

export function collect(step: BoundStep, entry: PlannedEntry, pass: PassOne): Promise<void> {
  return overAllPages(step, entry, pass, async (pages) => {
    const given = new Map(pages.map((page) => [page, page.context]));
    const result: unknown = await step.component.collect?.(pages, step.params, step.site);
    if (!isList(result)) throw wrongResult(step, result, 'a list of pages');
    const adopted = adopt(result, step, entry, pass, given);
    // A page that comes back as a new object has the content that the step gave it.
    adopted.forEach((page, at) => (page.isContentCollected ||= !given.has(result[at] as Page)));
    pass.pages.byEntry.set(entry, adopted);
  });
}

export function addPages(step: BoundStep, entry: PlannedEntry, pass: PassOne): Promise<void> {
  return overAllPages(step, entry, pass, async (pages) => {
    const result: unknown = await step.component.addPages?.(pages, step.params, step.site);
    if (!isList(result)) throw wrongResult(step, result, 'a list of pages');
    pass.pages.byEntry.get(entry)?.push(...adopt(result, step, entry, pass, new Map()));
    pass.pages.byDest.entryChanged(entry);
  });
}

export function finish(step: BoundStep, entry: PlannedEntry, pass: PassOne): Promise<void> {
  return overAllPages(step, entry, pass, (pages) =>
    step.component.finish?.(pages, step.params, step.site),
  );
}

/** If the hook throws, all of the entry's pages fail. */
async function overAllPages(
  step: BoundStep,
  entry: PlannedEntry,
  pass: PassOne,
  work: (pages: Page[]) => unknown,
): Promise<void> {
  const { project, pages, queries } = pass;
  const records = pages.byEntry.get(entry) ?? [];
  const tracker = new Tracker({});
  try {
    await queries.trackers.within(tracker, () => {
      pass.noteUntracked('is given all pages in pass 1');
      return work(records.map((page) => expose(page, step)));
    });
  } catch (error) {
    project.problems.error(problemOf(error, errorContextOf(project, pass, step, undefined, error)));
    for (const page of records) {
      page.failed = true;
      pages.failed.add(nameOf(page));
    }
    pages.incomplete = true;
  }
  for (const warning of tracker.trace.warnings) project.problems.warn(warning);
}
