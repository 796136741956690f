/** Pass 1: reads every source and runs its preprocessors, which yields the index of the site. */
import { mergeIntoPages } from '../pages/data';
import type { PageRecord } from '../pages/pages';
import { indexOf, type SiteIndex } from '../pages/site-index';
import type { SourceFiles } from '../pages/source-file';
import type { PlannedEntry } from '../plan/plan';
import type { BoundStep } from '../site/pass';
import { failPage } from '../site/reporting';
import type { Steps } from '../site/steps';
import type { Cache } from '../store/cache';
import { prepare, startEarly, workAhead } from './ahead';
import { addPages, collect, dropUnpublished, finish } from './hooks';
import { Order } from './order';
import { PassOne } from './pass';
import { preprocess, type PreprocessSegment } from './preprocess';

type Segment = ({ hook: 'preprocess' } & PreprocessSegment) | { hook: 'collect'; step: BoundStep };

export async function passOne(
  steps: Steps,
  sources: SourceFiles,
  cache: Cache,
): Promise<SiteIndex> {
  const { entries } = steps.project.plan;
  const rests = new Map(entries.map((one) => [one, segmentsOf(steps.of(one).preprocessors)]));

  /** Runs an entry's chain to its end, or up to its first `collect`. */
  const advance = async (entry: PlannedEntry, until?: 'collect'): Promise<void> => {
    const rest = rests.get(entry) ?? [];
    for (let next = rest[0]; next && next.hook !== until; next = rest[0]) {
      rest.shift();
      pass.enter(next.hook);
      if (next.hook === 'preprocess') {
        const isLast = !rest.some(({ hook }) => hook === 'preprocess');
        const onDone = isLast ? (page: PageRecord) => workAhead(page, steps, sources) : undefined;
        await preprocess(next, entry, pass, onDone);
      } else {
        dropUnpublished(entry, pass);
        await collect(next.step, entry, pass);
      }
    }
    dropUnpublished(entry, pass);
  };
  const order = new Order(entries, advance);
  const pass: PassOne = new PassOne(steps, cache, async (wanted) => {
    if (pass.phase !== 'collect') return;
    const asker = pass.queries.trackers.current;
    if (typeof wanted === 'string') await order.completeNamed(wanted, asker);
    else {
      const entry = pass.pageOf(wanted)?.entry;
      if (!entry || !rests.get(entry)?.length) return;
      await order.completeUpTo(entry, asker);
    }
    pass.enter('collect');
  });

  steps.running.start(pass);
  // With a cache, few sources are new as a rule, and no step starts a thread.
  const { request } = steps.project;
  if (!cache.isEmpty) request.onThreadsStarted?.();
  for (const entry of entries) startEarly(entry, steps, pass);
  for (const entry of entries) {
    pass.pages.byEntry.set(entry, openSources(entry, sources, pass));
    prepare(entry, steps, sources, pass);
    if (!rests.get(entry)?.some(({ hook }) => hook === 'preprocess'))
      for (const page of pass.pages.byEntry.get(entry) ?? []) workAhead(page, steps, sources);
  }
  if (cache.isEmpty) request.onThreadsStarted?.();
  for (const entry of entries) await advance(entry, 'collect');
  await order.completeAll();

  for (const entry of entries) {
    for (const step of steps
      .of(entry)
      .formatters.filter(({ component }) => 'addPages' in component)) {
      pass.enter('collect');
      await addPages(step, entry, pass);
    }
  }
  pass.enter('finish');
  for (const entry of entries) {
    for (const step of steps
      .of(entry)
      .preprocessors.filter(({ component }) => 'finish' in component))
      await finish(step, entry, pass);
  }
  for (const entry of entries) dropUnpublished(entry, pass);
  mergeIntoPages(steps.project, pass.pages);
  return indexOf(pass.pages);
}

/** A chain's hooks in order. Those at its start whose work the cache may keep are one segment. */
function segmentsOf(chain: readonly BoundStep[]): Segment[] {
  const segments: Segment[] = [];
  for (const step of chain) {
    const { component, uncacheable } = step;
    if ('preprocess' in component) {
      const [first, second] = segments;
      const followsCollect = segments.some(({ hook }) => hook === 'collect');
      const isCached = component.cachePreprocess === true && !uncacheable;
      if (isCached && !second && first?.hook === 'preprocess' && first.isCached)
        first.steps.push(step);
      else
        segments.push({
          hook: 'preprocess',
          steps: [step],
          isCached: isCached && !first,
          followsCollect,
        });
    }
    if ('collect' in component) segments.push({ hook: 'collect', step });
  }
  return segments;
}

function openSources(entry: PlannedEntry, sources: SourceFiles, pass: PassOne): PageRecord[] {
  const { project, pages } = pass;
  const records: PageRecord[] = [];
  for (const source of entry.sources) {
    const { src } = source;
    if (src === undefined) {
      records.push(pages.create(entry, source));
      continue;
    }
    try {
      const file = entry.copy ? undefined : sources.open(src);
      if (entry.copy ? !project.files.exists(src) : !file) continue;
      if (file?.warning) project.problems.warn(file.warning);
      records.push(pages.create(entry, source, file));
    } catch (error) {
      failPage(project, pass, undefined, pages.create(entry, source), error);
    }
    project.files.sources.add(src);
  }
  return records;
}
