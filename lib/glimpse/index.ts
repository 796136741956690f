/**
 * The preview's first look at a page whose text was just saved. It is rendered over the last build's
 * index, with no wait for pass 1. Wherever the build that follows might give something else, there is none.
 */
import { UNCACHEABLE } from '../incremental/tracker';
import { outputsOf } from '../incremental/waiting';
import { Stage } from '../output/stage';
import { renderPage } from '../pass-two/layout';
import { PassTwo } from '../pass-two/pass';
import { ASKED } from '../pass-two/step-queries';
import { Cache } from '../store/cache';
import type { Store } from '../store/store';
import { reusingAnswers } from './answers';
import { withNewText } from './page';

export interface Glimpse {
  dest: string;
  text: string;
}

/** `last` is the last build's pass 2, and `path` the only file that has changed since. */
export function glimpse(path: string, last: PassTwo, store: Store): Promise<Glimpse | undefined> {
  const { plan, request } = last.project;
  const reads = plan.settings.cache && request.flags.cache;
  const cache = new Cache(store, { reads, saves: false, cacheOnly: true }, () => '');
  return renderAlone(path, last, cache).finally(() => cache.close());
}

async function renderAlone(
  path: string,
  last: PassTwo,
  cache: Cache,
): Promise<Glimpse | undefined> {
  const { project, steps, index } = last;
  const [old, other] = index.pages.filter(({ source }) => source === path);
  if (old?.dest === undefined || other || steps.of(old.entry).isDeferred) return undefined;
  // A step has looked at it as a file, and may have made anything of it.
  if (project.files.asked.files.includes(path)) return undefined;
  const page = await withNewText(old, steps, cache);
  if (!page) return undefined;

  const byId = new Map(index.byId).set(page.id, page);
  const byContext = new Map(index.byContext).set(page.context, page);
  const stage = new Stage(project, [], cache.files, undefined);
  const pass = new PassTwo(steps, { ...index, byId, byContext }, cache, stage);
  pass.queries.define({ [ASKED]: reusingAnswers(last, pass.stepQueries) });
  steps.running.start(pass);
  const outcome = await renderPage(page, pass);
  if (outcome.failed || typeof outcome.value !== 'string') return undefined;

  const { tracker } = outcome;
  const isOutdated = pass.queries.table.has('now') || Date.now() >= steps.running.validUntil;
  const mayVary = isOutdated || (tracker.trace.flags & UNCACHEABLE) !== 0;
  // The last build's answers know nothing of what it has written to shared data.
  if (mayVary || tracker.state.overlays) return undefined;
  // A further output can be served only if the site has it already.
  const isWhole = outputsOf(tracker).every(({ dest, digest }) => cache.outputAt(dest) === digest);
  return isWhole ? { dest: old.dest, text: outcome.value } : undefined;
}
