import type { Component, Context, Site } from '../../../component';
import { rewriteUrls } from '../../../formats/html-urls';
import { withOwnNoteIds } from '../../../kit/footnotes';
import { checkCount, noCollection, requireAbsoluteUrls } from '../../../kit/options';
import { LINK_QUERIES, linkOf, ownLink, resolveReference } from '../../../kit/targets';
import { AT_STEP, inContentOf } from '../../../util/error';
import {
  groupBy,
  labelsOf,
  select,
  SELECTION_KINDS,
  sortBy,
  type Selection,
} from '../../../util/lists';
import { shortHash } from '../../../util/slug';
import { isExternal, linkTo, type Absolute } from '../../../util/urls';
import { isMissing, toList, toText, valueAt } from '../../../util/values';
import { FORMATS, type Item } from './formats';

export interface FeedParams extends Selection {
  /** Default: `json` for a `dest` that ends in `.json`, else `atom`. */
  format?: keyof typeof FORMATS;
  /** A collection's name. Default: every page that has a date. */
  from?: string;
  /** The most items; 0 for all. Default: 20. */
  limit?: number;
  title?: string;
  description?: string;
  /** A name, or several. Default: the feed's title. */
  author?: string | string[];
  /** Give each page's `summary` instead of its whole body. */
  summaries?: boolean;
}

/** Writes a feed of pages, the newest first. Nothing in it comes from the clock. */
export const feed: Component<FeedParams> = {
  params: {
    ...SELECTION_KINDS,
    format: 'string',
    from: 'string',
    limit: 'number',
    title: 'string',
    description: 'string',
    author: ['string', 'list'],
    summaries: 'boolean',
  },
  queries: {
    ...LINK_QUERIES,
    // A query, so that a group's feed does not depend on the posts of the other groups.
    ofGroup: {
      answer([list, pages]: [Context[], Context[]]) {
        const members = new Set(
          pages.flatMap((page) => valueAt(page, 'pagination.items') as Context[]),
        );
        return list.filter((page) => members.has(page));
      },
      describe: () => 'the posts of its group',
    },
  },

  format(_, context, params, site) {
    const {
      format = context.destPath?.endsWith('.json') ? 'json' : 'atom',
      description,
      summaries = false,
      limit = 20,
    } = params;
    if (!Object.hasOwn(FORMATS, format))
      throw site.error('"format" must be "atom", "rss" or "json".', { param: 'format' });
    const absolute = requireAbsoluteUrls('feed', site);
    const title = params.title ?? toText(context.title);
    if (title === '') throw site.error('A feed needs the param "title".', AT_STEP);

    checkCount('limit', limit, site);

    const pages = pagesOf(context, params, site);
    const byLink = groupBy(pages, (page) => [linkOf(page, site)]);
    const items = pages.slice(0, limit || undefined).map((page) => {
      const id = idOf(page, byLink.get(linkOf(page, site)) ?? [], absolute, site);
      return itemOf(page, id, summaries, absolute, site);
    });
    const authors = namesOf(params.author);
    return FORMATS[format]({
      url: absolute(context.link ?? ''),
      home: absolute(linkTo('', site.options.linkPrefix)),
      title,
      description,
      authors: authors.length > 0 ? authors : [title],
      updated: new Date(
        items.reduce((latest, item) => Math.max(latest, item.updated.getTime()), 0),
      ),
      isSummary: summaries,
      items,
    });
  },
};

/** An author is a name, or an object with a `name`. */
function namesOf(authors: unknown): string[] {
  return toList(authors)
    .map((one) => toText(valueAt(one, 'name') ?? one))
    .filter((name) => name !== '');
}

function dateOf(page: Context): Date | undefined {
  return [page.date, page.publishTime, page.updated].find((value) => value instanceof Date);
}

function pagesOf(context: Context, params: FeedParams, site: Site): readonly Context[] {
  const { from = 'fileContexts', where, reverse = true } = params;
  const list =
    from === 'fileContexts'
      ? site.fileContexts
      : (valueAt(site.collections, from) as Context[] | undefined);
  if (!list) throw noCollection(from, site);

  const isForGroup = valueAt(context, 'pagination.group') !== undefined;
  const own = isForGroup
    ? (site.ask('ofGroup', [list, valueAt(context, 'pagination.pages')]) as Context[])
    : list;
  const dated = select(own, { where }).flatMap((page) => {
    const date = dateOf(page);
    if (!date && from !== 'fileContexts')
      site.warn('This page has no date, so the feed leaves it out.', { path: page.srcPath });
    return date && linkOf(page, site) !== undefined ? { page, date } : [];
  });
  const pagesIn = (some: typeof dated): Context[] => some.map(({ page }) => page);
  return params.sortBy === undefined
    ? pagesIn(sortBy(dated, 'date', reverse))
    : sortBy(pagesIn(dated), params.sortBy, reverse);
}

/**
 * Readers drop an item whose id they have seen. Of the `rivals` that have one link, it stays the id of
 * the page that is at that address, or else of the oldest, which had it first.
 */
function idOf(page: Context, rivals: Context[], absolute: Absolute, site: Site): string {
  const link = linkOf(page, site);
  const url = absolute(link ?? '', page);
  if (rivals.length === 1) return url;
  const dated = rivals.map((one) => ({ one, date: dateOf(one) }));
  const keeper = rivals.find((one) => ownLink(one, site) === link) ?? sortBy(dated, 'date')[0]?.one;
  if (page === keeper) return url;
  const own = ownLink(page, site);
  if (own !== undefined && own !== link) return absolute(own);
  const name = JSON.stringify([page.srcPath, page.slug, page.basename, dateOf(page)]);
  return `${url}${url.includes('#') ? '-' : '#'}${shortHash(name)}`;
}

function itemOf(
  page: Context,
  id: string,
  isSummary: boolean,
  absolute: Absolute,
  site: Site,
): Item {
  const url = absolute(linkOf(page, site) ?? '', page);
  const html = isSummary ? page.summary : page.body;
  if (html === undefined) {
    throw site.error(
      `"summaries" needs the preprocessor "summary", which ${page.srcPath} does not have.`,
      { param: 'summaries' },
    );
  }
  const own = ownLink(page, site);
  const base = own === undefined ? url : absolute(own);
  const toAbsolute = (reference: string): string => {
    if (isExternal(reference) && !reference.startsWith('//')) return reference;
    const link = /^[?#]/.test(reference) ? undefined : resolveReference(reference, page, site);
    if (link) return absolute(link);
    return URL.canParse(reference, base) ? new URL(reference, base).href : reference;
  };

  const published = dateOf(page) as Date;
  const shown = withOwnNoteIds(toText(html), page);
  return {
    id,
    url,
    title: toText(isMissing(page.title) ? page.basename : page.title),
    html: inContentOf(page, () => rewriteUrls(shown, toAbsolute)),
    published,
    updated: page.updated instanceof Date ? page.updated : published,
    authors: namesOf(page.author),
    tags: [...labelsOf(page.tags).values()],
  };
}
