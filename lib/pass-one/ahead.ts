/** The hooks by which a step starts slow work early. */
import { Tracker } from '../incremental/tracker';
import { nameOf } from '../pages/page';
import type { PageRecord } from '../pages/pages';
import type { SourceFiles } from '../pages/source-file';
import type { PlannedEntry } from '../plan/plan';
import type { BoundStep } from '../site/pass';
import type { Steps } from '../site/steps';
import { textFor } from './exchange';
import type { PassOne } from './pass';

export function startEarly(entry: PlannedEntry, steps: Steps, pass: PassOne): void {
  if (entry.sources.length === 0) return;
  const { preprocessors, formatters } = steps.of(entry);
  // With a cache, it is not known which sources are edited until they are opened.
  const unread = pass.cache.isEmpty && !entry.copy ? entry.sources.length : 0;
  for (const step of [...preprocessors, ...formatters]) {
    const { component, params, site } = step;
    if (!component.startEarly) continue;
    const expected = firstsOf(entry, steps).includes(step) ? unread : 0;
    const started = call(pass, () => component.startEarly?.(params, site, expected));
    if (started) steps.prepared.set(step, started);
  }
}

function firstsOf(entry: PlannedEntry, steps: Steps): (BoundStep | undefined)[] {
  const { preprocessors, formatters } = steps.of(entry);
  return [entry.dest === undefined ? undefined : formatters[0], preprocessors[0]];
}

/** Tells the first step of each chain of the sources that are new or edited. */
export function prepare(
  entry: PlannedEntry,
  steps: Steps,
  sources: SourceFiles,
  pass: PassOne,
): void {
  const edited = new Map<string, string>();
  for (const page of pass.pages.byEntry.get(entry) ?? []) {
    const file = page.sourceFile;
    if (file && sources.isEdited(file)) edited.set(nameOf(page), file.text);
  }
  for (const step of firstsOf(entry, steps)) {
    const prepared = call(pass, () => step?.component.prepare?.(edited, step.params, step.site));
    if (step && prepared) steps.prepared.set(step, prepared);
  }
}

/** Lets the first formatter start on a page whose source is new or edited. */
export function workAhead(page: PageRecord, steps: Steps, sources: SourceFiles): void {
  const [step] = steps.of(page.entry).formatters;
  if (!step || !steps.prepared.has(step) || !page.sourceFile || !sources.isEdited(page.sourceFile))
    return;
  step.component.workAhead?.(textFor(page, step), page.context, step.params, step.site);
}

function call<T>(pass: PassOne, hook: () => T): T {
  const tracker = new Tracker({});
  const result = pass.queries.trackers.within(tracker, hook);
  for (const warning of tracker.trace.warnings) pass.project.problems.warn(warning);
  return result;
}
