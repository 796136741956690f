import type { Component, Context, Site } from '../../../component';
import { andThen, attempt } from '../../../util/awaitable';
import { AT_STEP } from '../../../util/error';
import { CLONE_IN_FULL } from './git';
import { historyOf, type History } from './history';

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

const IN_DOUBT =
  'This is a partial clone, and git cannot fetch the old files that would show a rename. So "gitDates" leaves out "created" where it is in doubt.';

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
      const { created, updated, isInDoubt } = dates ?? {};
      if (typeof created === 'number') site.infer(context, 'created', new Date(created));
      if (typeof updated === 'number' && site.infer(context, 'updated', new Date(updated)))
        keepInOrder(context, site);
      if (isInDoubt) site.warn(IN_DOUBT, { ...AT_STEP, remedy: CLONE_IN_FULL });
    });
  },

  async finish(pages, _, site) {
    const { warning, ended } = history(site);
    await ended;
    // A later step may have given the date.
    for (const { context } of pages) {
      if (context.srcPath === undefined || !dateAfterUpdate(context)) continue;
      const dates = await history(site).datesOf(context.srcPath);
      if (dates?.updated === Number(context.updated)) keepInOrder(context, site);
    }
    // Here and not for each page, so that it is said once, and the pages can still be cached.
    if (warning && pages.length > 0) site.warn(warning[0], { ...AT_STEP, remedy: warning[1] });
  },
};

/** The day of publication, if the page was last changed before it. */
function dateAfterUpdate({ date, publishTime, updated }: Context): Date | undefined {
  const published = Math.max(
    ...[date, publishTime].filter((one) => one instanceof Date).map(Number),
  );
  return updated instanceof Date && updated.getTime() < published ? new Date(published) : undefined;
}

/** A post is often committed before it is published, but feeds must not have it updated by then. */
function keepInOrder(context: Context, site: Site): void {
  const date = dateAfterUpdate(context);
  if (date) site.infer(context, 'updated', date);
}

function history(site: Site): History {
  return site.once(ALL_STEPS, 'history', () => historyOf(site));
}
