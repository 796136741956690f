/** The hooks by which a step starts slow work early. */
import { Tracker } from '../incremental/tracker';
import { nameOf } from '../pages/page';
import type { PageRecord } from '../pages/pages';
import type { SourceFiles } from '../pages/source-file';
import type { PlannedEntry } from '../plan/plan';
import type { Steps } from '../site/steps';
import { textFor } from './exchange';
import type { PassOne } from './pass';

export function startEarly(entry: PlannedEntry, steps: Steps, pass: PassOne): void {
  if (entry.sources.length === 0) return;
  const { preprocessors, formatters } = steps.of(entry);
  for (const { component, params, site } of [...preprocessors, ...formatters]) {
    if (component.startEarly) call(pass, () => component.startEarly?.(params, site));
  }
}

/** Tells the first step of each chain of the sources that are new or edited. */
export function prepare(
  entry: PlannedEntry,
  steps: Steps,
  sources: SourceFiles,
  pass: PassOne,
): void {
  const { preprocessors, formatters } = steps.of(entry);
  const firsts = [entry.dest === undefined ? undefined : formatters[0], preprocessors[0]];
  const edited = new Map<string, string>();
  for (const page of pass.pages.byEntry.get(entry) ?? []) {
    const file = page.sourceFile;
    if (file && sources.isEdited(file)) edited.set(nameOf(page), file.text);
  }
  for (const step of firsts) {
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
  for (const warning of tracker.warnings) pass.project.problems.warn(warning);
  return result;
}
