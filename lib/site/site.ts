/** The `site` that components are given: each question is answered, and noted for the cache. */
import type { Awaitable, Site } from '../component';
import { startOfDay } from '../formats/zone';
import { once, remember } from '../incremental/memos';
import type { SiteDates } from '../incremental/site-dates';
import { WANTS_SECOND_RENDER } from '../incremental/tracker';
import { whenReady } from '../incremental/waiting';
import type { Lists } from '../pages/lists';
import { checkedDest } from '../pages/pages';
import type { Project } from '../pages/project';
import type { PlannedEntry } from '../plan/plan';
import { hash } from '../util/hash';
import { normalise } from '../util/paths';
import { pageEditing } from './editing';
import { projectFiles } from './files';
import { checkQuery, wrongPhase, type BoundStep, type Pass, type Running } from './pass';
import { reporting } from './reporting';

const A_DAY = 86_400_000;
const HALF_A_YEAR = 183 * A_DAY;

/** What all the steps of a build share. */
export interface BuildState {
  readonly project: Project;
  readonly running: Running;
  readonly dates: SiteDates;
  readonly now: Date;
  readonly options: Site['options'];
  /** What the steps' `startEarly` and `prepare` hooks gave. */
  readonly prepared: ReadonlyMap<BoundStep, unknown>;
  of(entry: PlannedEntry): { readonly formatters: readonly BoundStep[] };
}

/** `step` gives the step that this `site` is for, which holds it in turn. */
export function makeSite(
  steps: BuildState,
  entry: PlannedEntry,
  given: Pick<Site, 'entry' | 'laterSteps'>,
  step: () => BoundStep,
): Site {
  const { project, running } = steps;
  const { trackers } = running;
  const pastPreprocess = (member: string): Pass => {
    const { pass } = running;
    if (pass.phase !== 'preprocess') return pass;
    throw wrongPhase(member, pass, 'collect', 'finish', 'format');
  };
  const changesAt = (time: number): void => {
    running.validUntil = Math.min(running.validUntil, time);
  };
  const lists = (member: string): Lists => pastPreprocess(member).lists();

  return {
    get prepared() {
      return steps.prepared.get(step());
    },
    get data() {
      return running.pass.data();
    },
    get now() {
      const { pass } = running;
      return pass.editing ? steps.dates.copy(steps.now) : pass.share(steps.now);
    },
    get today() {
      running.pass.queries.note('today');
      const { zone } = project.plan.settings;
      const today = startOfDay(project.time, zone);
      changesAt(startOfDay(today.getTime() + A_DAY * 1.5, zone).getTime());
      return today;
    },
    isPast(date) {
      const time = date.getTime();
      // If a later moment is past, so is this one. Rounding up lets many pages share one dependency.
      const later = Math.ceil(time / HALF_A_YEAR) * HALF_A_YEAR;
      running.pass.queries.note('isPast', later <= project.time ? later : time);
      if (time > project.time) changesAt(time);
      return time <= project.time;
    },

    get fileContexts() {
      return lists('fileContexts').fileContexts;
    },
    get collections() {
      return lists('collections').collections;
    },
    get outputs() {
      return lists('outputs').outputs;
    },
    *outputsAt(destPath) {
      const { editing } = pastPreprocess('outputsAt');
      const dest = normalise(destPath);
      if (editing) {
        editing.noteUntracked('reads other pages in pass 1');
        for (const { context } of editing.pages.byDest.at(dest)) yield context;
      } else yield* lists('outputsAt').outputs.filter((output) => output.destPath === dest);
    },
    async collection(name) {
      if (!Object.hasOwn(lists('collection').collections, name)) return undefined;
      await running.pass.complete(name);
      return lists('collection').collections[name];
    },
    placed: (context) => pastPreprocess('placed').complete(context),
    traitsOf(context) {
      const its = running.pass.entryOf(context);
      const formatters = its ? steps.of(its).formatters : [];
      return formatters.reduce((all, { traits }) => Object.assign(all, traits), {});
    },
    isOwn(key) {
      const { task, state } = trackers.current;
      return (state.assigned?.has(key) ?? false) || Object.hasOwn(task.page?.context ?? {}, key);
    },
    get rendering() {
      return trackers.current.state.rendering;
    },
    renderAgain() {
      trackers.current.trace.flags |= WANTS_SECOND_RENDER;
    },
    get lastRendering() {
      return trackers.current.previousRender?.state.rendering;
    },
    whenReady: <T>(read: () => T, isWorthIt?: () => boolean) =>
      whenReady(trackers, read, isWorthIt),
    get signal() {
      return running.pass.signal ?? new AbortController().signal;
    },

    options: steps.options,
    ...given,
    ...projectFiles(project, running),
    ...reporting(project, running, entry, step),
    ...pageEditing(running, entry, step),
    ...sharedWork(running, entry, step),
  };
}

function sharedWork(
  running: Running,
  entry: PlannedEntry,
  step: () => BoundStep,
): Pick<Site, 'ask' | 'addOutput' | 'cacheBytes' | 'uncacheable' | 'once' | 'remember'> {
  return {
    ask(name, input) {
      checkQuery(step(), name);
      return running.pass.ask(step(), name, input);
    },
    addOutput(destPath, content) {
      const { pass } = running;
      if (!pass.addOutput) throw wrongPhase('addOutput', pass, 'format');
      const dest = checkedDest(destPath, entry);
      pass.addOutput(dest, content);
      return entry.linkOf(dest);
    },
    cacheBytes(key, make, things = 'files') {
      const { pass } = running;
      if (!pass.cacheBytes) throw wrongPhase('cacheBytes', pass, 'format');
      return pass.cacheBytes(key, make, things);
    },
    uncacheable: (reason) => running.pass.queries.noteUncacheable(reason),
    once: <T>(owner: object, key: string, compute: () => T) =>
      once(running.memos, running.pass, owner, key, compute) as T,
    remember<T extends Awaitable<string>>(input: string, compute: () => T) {
      const { uncacheable, key } = step();
      if (uncacheable) return compute();
      return remember(running.pass.queries, hash(`${key} ${input}`).slice(0, 20), compute) as T;
    },
  };
}
