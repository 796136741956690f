import type { Component, Context, Site } from '../../component';
import { formatDate } from '../../formats/date-format';
import { DATE_REMEDY, toDate } from '../../formats/dates';
import { zoneOf } from '../../kit/options';
import { count } from '../../util/suggest';
import { describe, isMissing, isOff, isOn } from '../../util/values';

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** Treats a page as a draft until its `date` and its `publishTime`, and again once its `expires` has passed. */
export const schedule: Component<object> = {
  params: {},
  after: ['yafm', 'filename', 'defaults', 'data'],
  cachePreprocess: true,

  preprocess(_, context, __, site) {
    if (isOn(context.draft) || isOff(context.published)) return;
    const [date, publishTime, expires] = ['date', 'publishTime', 'expires'].map((key) =>
      dateOf(context, key, site),
    );
    const due = date && publishTime && publishTime > date ? publishTime : (date ?? publishTime);
    if (expires && site.isPast(expires)) context.draft = true;
    else if (due && !site.isPast(due)) {
      context.draft = true;
      // It must be counted in every build.
      site.uncacheable('is scheduled');
      waiting(site).push({ due, source: context.srcPath });
    }
  },

  finish(_, __, site) {
    const all = waiting(site);
    const [next] = all.toSorted((a, b) => a.due.getTime() - b.due.getTime());
    if (!next) return;
    const when = `${formatDate(next.due, 'Y-m-d H:i', zoneOf(site))} (${site.options.timezone})`;
    site.inform(
      `${count(all.length, 'page')} scheduled for later. The next, ${next.source}, is due ${when}.`,
    );
  },
};

function waiting(site: Site): { due: Date; source?: string }[] {
  return site.once(ALL_STEPS, 'waiting', () => []);
}

/** To pass over a date that cannot be read would publish a page that is meant to wait. */
function dateOf(context: Context, key: string, site: Site): Date | undefined {
  const value = context[key];
  if (isMissing(value)) return undefined;
  const date = toDate(value, zoneOf(site));
  if (date instanceof Date) return date;
  throw site.error(`The page cannot be scheduled: its "${key}", ${describe(value)}, ${date}.`, {
    key,
    remedy: DATE_REMEDY,
  });
}
