/**
 * A first look at a page whose text was just saved, made with the last build's index, which spares
 * waiting for pass 1. Nothing of it is kept: the real build follows, and corrects it if it must.
 */
import { isDeepStrictEqual } from 'node:util';
import { retryUntilReady } from './incremental/retry';
import { Stage } from './output/stage';
import { mergeIntoPages } from './pages/data';
import type { PageRecord } from './pages/pages';
import type { IndexedPage } from './pages/site-index';
import { SourceFiles } from './pages/source-file';
import { PassOne } from './pass-one/pass';
import { preprocess } from './pass-one/preprocess';
import { format } from './pass-two/chain';
import { answersOf } from './pass-two/earlier';
import { PassTwo } from './pass-two/pass';
import type { Steps } from './site/steps';
import { Cache } from './store/cache';
import type { Store } from './store/store';

export interface Glimpse {
  dest: string;
  text: string;
}

/** `last` is the last build's pass 2. Gives nothing unless `path` is the source of one page, whose front matter is as it was. */
export function glimpse(path: string, last: PassTwo, store: Store): Promise<Glimpse | undefined> {
  const { plan, request } = last.steps.project;
  const reads = plan.settings.cache && request.flags.cache;
  const cache = new Cache(store, { reads, saves: false, cacheOnly: true }, () => '');
  return renderAlone(path, last, cache).finally(() => cache.close());
}

async function renderAlone(
  path: string,
  last: PassTwo,
  cache: Cache,
): Promise<Glimpse | undefined> {
  const { steps, index } = last;
  const [old, other] = index.pages.filter(({ source }) => source === path);
  if (old?.dest === undefined || !old.sourceFile || other) return undefined;
  if (steps.of(old.entry).isDeferred) return undefined;
  const fresh = await preprocessAgain(old, steps, cache);
  if (!fresh || !hasSameFrontMatter(fresh, old)) return undefined;

  const page = { ...old, content: fresh.content, sourceFile: fresh.sourceFile };
  const byId = new Map(index.byId).set(page.id, page);
  const byContext = new Map(index.byContext).set(page.context, page);
  const stage = new Stage(steps.project, [], cache.files, undefined);
  const pass = new PassTwo(
    steps,
    { ...index, byId, byContext },
    cache,
    stage,
    undefined,
    answersOf(last),
  );
  const outcome = await steps.running.run(pass, async () =>
    retryUntilReady(pass.queries.trackers, { page }, () => format(page, pass, 'page')),
  );
  if (outcome.failed || typeof outcome.value !== 'string') return undefined;
  // It may then see the site otherwise than the last build's answers have it.
  if (outcome.tracker.overlays) return undefined;
  // A further output can be served only if the site has it already.
  const isWhole = outcome.outputs.every(({ dest, digest }) => cache.outputAt(dest) === digest);
  return isWhole ? { dest: old.dest, text: outcome.value } : undefined;
}

/** Only steps that promise to have no other effects may run one more time than the builds do. */
async function preprocessAgain(
  { entry, source: src = '' }: IndexedPage,
  steps: Steps,
  cache: Cache,
): Promise<PageRecord | undefined> {
  const { preprocessors, formatters } = steps.of(entry);
  const chain = preprocessors.filter(({ component }) => 'preprocess' in component);
  const isPure =
    chain.every(({ component }) => component.cachePreprocess) &&
    ![...chain, ...formatters].some(({ uncacheable }) => uncacheable);
  const source = entry.sources.find((one) => one.src === src);
  const file = isPure && source && new SourceFiles(cache).open(src);
  if (!file) return undefined;

  const pass = new PassOne(steps.project, cache, () => Promise.resolve());
  pass.pages.byEntry.set(entry, [pass.pages.create(entry, source, file)]);
  await steps.running.run(pass, () => preprocess({ steps: chain, isCached: false }, entry, pass));
  mergeIntoPages(steps.project, pass.pages);
  const [page, second] = pass.pages.byEntry.get(entry) ?? [];
  return second ? undefined : page;
}

function hasSameFrontMatter(fresh: PageRecord, old: IndexedPage): boolean {
  return (
    isDeepStrictEqual(fresh.declared, old.declared) &&
    fresh.declared.every((key) => isDeepStrictEqual(fresh.context[key], old.context[key]))
  );
}
