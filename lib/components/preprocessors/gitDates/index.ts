import type { Component, Site } from '../../../component';
import { andThen, attempt } from '../../../util/awaitable';
import { AT_STEP } from '../../../util/error';
import { historyOf, type History } from './history';

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** Infers `created` and `updated` from git's history of the page's source. */
export const gitDates: Component<object> = {
  params: {},
  after: ['yafm'],
  cachePreprocess: true,

  // So that git runs while the sources are read. Whatever goes wrong is reported for the pages.
  startEarly: (_, site) =>
    void attempt<unknown>(
      () => history(site),
      () => undefined,
    ),

  preprocess(_, context, __, site) {
    if (context.srcPath === undefined) return undefined;
    return andThen(history(site).datesOf(context.srcPath), (dates) => {
      const { created, updated } = dates ?? {};
      if (typeof created === 'number') site.infer(context, 'created', new Date(created));
      if (typeof updated === 'number') site.infer(context, 'updated', new Date(updated));
    });
  },

  // Here and not for each page, so that it is said once, and the pages can still be cached.
  async finish(pages, _, site) {
    const { warning, ended } = history(site);
    await ended;
    if (warning && pages.length > 0) site.warn(warning[0], { ...AT_STEP, remedy: warning[1] });
  },
};

function history(site: Site): History {
  return site.once(ALL_STEPS, 'history', () => historyOf(site));
}
