/** Pass 2: runs the formatters of each page whose dependencies have changed, and stages the result. */
import type { Awaitable } from '../component';
import { outputsOf } from '../incremental/waiting';
import type { Stage } from '../output/stage';
import { contentOf } from '../pages/content';
import { nameOf } from '../pages/page';
import type { IndexedPage, SiteIndex } from '../pages/site-index';
import { problemOf } from '../report/locate';
import type { Problem } from '../report/problems';
import { errorContextOf } from '../site/reporting';
import type { Steps } from '../site/steps';
import type { Cache } from '../store/cache';
import type { CacheRecord } from '../store/records';
import type { StoredRecord } from '../store/tables';
import { andThen, attempt, forEach } from '../util/awaitable';
import { BuildError } from '../util/error';
import { splitUrl } from '../util/urls';
import { renderPage } from './layout';
import type { Live } from './live';
import { PassTwo } from './pass';

export interface Rendered {
  dest: string;
  reason: string;
}

/** The kind of a page's record. */
const RENDERED = 'rendered';

/** Gives the pages that were rendered, each with the reason why, and the finished pass. */
export async function passTwo(
  steps: Steps,
  index: SiteIndex,
  cache: Cache,
  stage: Stage,
  live?: Live,
): Promise<{ rendered: Rendered[]; pass: PassTwo }> {
  const pass = new PassTwo(steps, index, cache, stage, live?.signal);
  const { project, queries } = pass;
  steps.running.start(pass);
  const records = cache.records(RENDERED);
  const rendered: Rendered[] = [];
  const warn = (page: IndexedPage, warnings: readonly Problem[] = []): void => {
    for (const warning of warnings) project.problems.warn(warning, nameOf(page));
  };

  const reuse = (page: IndexedPage, dest: string, record: StoredRecord): void => {
    records.keep(record);
    warn(page, record.warnings);
    stage.keep(page, dest, record.value as string);
    for (const output of record.outputs ?? []) stage.addFurther(page, output);
  };

  const render = (page: IndexedPage, dest: string, reason: string): Awaitable<void> =>
    andThen(renderPage(page, pass), (outcome) => {
      const { trace } = outcome.tracker;
      warn(page, trace.warnings);
      if (outcome.failed) throw outcome.error;
      const outputs = outputsOf(outcome.tracker);
      const result = { answer: 0, value: stage.write(page, dest, outcome.value), outputs };
      for (const output of outputs) stage.addFurther(page, output);
      if (cache.use.saves)
        queries.dependencies.recordPage({ kind: RENDERED, subject: page.id }, trace, result);
      rendered.push({ dest, reason });
    });

  const build = (page: IndexedPage, dest: string): Awaitable<void> => {
    if (page.entry.copy) return void stage.write(page, dest, contentOf(page.content));
    const record = records.last(page.id);
    if (!record) return render(page, dest, whyNoRecord(cache));
    return andThen(queries.validator.whyStale(record.dependencies), (stale) => {
      const reason = stale ?? whyNotInPlace(dest, record, cache);
      return reason === undefined ? reuse(page, dest, record) : render(page, dest, reason);
    });
  };

  const fail = (page: IndexedPage, error: unknown): void => {
    const last = records.last(page.id);
    stage.failed.add(page);
    stage.spare(page, last);
    // If it fails again, the next build must still know which files are its own.
    if (last?.outputs) records.keep(last);
    if (namesFailedSource(error, index)) return;
    const around = errorContextOf(project, pass, undefined, page, error);
    project.problems.error(problemOf(error, around), nameOf(page));
  };

  const tryToBuild = (page: IndexedPage): Awaitable<void> => {
    if (page.dest === undefined || page.entry.onlyLinked || stage.failed.has(page))
      return undefined;
    return attempt(
      () => build(page, page.dest ?? ''),
      (error) => fail(page, error),
    );
  };

  const { pages } = index;
  const deferred = deferredPages(index, steps);
  const buildNow = (page: IndexedPage): Awaitable<void> =>
    deferred.has(page) ? undefined : tryToBuild(page);
  if (live)
    await (require('./live') as typeof import('./live')).buildLive(index, buildNow, stage, live);
  else
    await forEach(pages, (page, done) => {
      if (done % 16 === 0) project.request.progress?.(done, pages.length);
      return buildNow(page);
    });

  const hasFailed = project.problems.hasErrors() && !project.request.flags.force;
  for (const page of deferred) {
    const { checkInSlices, postpone } = require('./deferred') as typeof import('./deferred');
    if (hasFailed || live?.postpones) postpone(page, records, cache, stage);
    else {
      if (live) await checkInSlices(records.last(page.id), cache, queries.validator, live.signal);
      await tryToBuild(page);
      live?.signal.throwIfAborted();
    }
  }
  await stage.flush();
  return { rendered, pass };
}

function deferredPages({ byEntry }: SiteIndex, steps: Steps): Set<IndexedPage> {
  return new Set(
    [...byEntry].flatMap(([entry, pages]) =>
      steps.of(entry).isDeferred ? pages.filter(({ dest }) => dest !== undefined) : [],
    ),
  );
}

/** A link to a source that failed in pass 1 is no mistake of its own, and its error would mislead. */
function namesFailedSource(error: unknown, index: SiteIndex): boolean {
  if (!(error instanceof BuildError)) return false;
  const { typed, cause } = error.where;
  if (typed === undefined) return namesFailedSource(cause, index);
  const ending = `/${splitUrl(typed)[0].replace(/^(?:\.\.?\/)+/, '')}`;
  return [...index.failed].some((source) => `/${source}`.endsWith(ending));
}

function whyNoRecord(cache: Cache): string {
  if (!cache.use.reads) return 'the cache is off';
  return cache.isEmpty ? 'there is no cache yet' : 'it is new';
}

/** Why the files of a page that is otherwise up to date must be made again, if they must. */
function whyNotInPlace(dest: string, record: CacheRecord, cache: Cache): string | undefined {
  const why = (path: string, digest: unknown, name: string): string | undefined => {
    const found = cache.outputAt(path);
    if (found === digest) return undefined;
    return `${name} ${found === undefined ? 'is missing' : 'was changed'}`;
  };
  let reason = why(dest, record.value, 'its output');
  for (const output of record.outputs ?? [])
    reason ??= why(output.dest, output.digest, `its output ${output.dest}`);
  return reason;
}
