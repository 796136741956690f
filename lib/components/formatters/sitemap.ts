import type { Component, Context, Site } from '../../component';
import { isNotFoundPage } from '../../kit/not-found';
import { requireAbsoluteUrls } from '../../kit/options';
import { linkOf } from '../../kit/targets';
import { translationKeyOf } from '../../kit/variants';
import { AT_STEP } from '../../util/error';
import { escapeXml } from '../../util/escape';
import { groupBy } from '../../util/lists';
import { isHtml, splitName, withExt } from '../../util/paths';
import { count } from '../../util/suggest';
import { isExternal } from '../../util/urls';
import { isOff, isOn, toText } from '../../util/values';

export interface SitemapParams {
  /** The most pages in one file; past that, the file is an index of several. Default: 50,000. */
  size?: number;
  /** Give each page's translations too. */
  hreflang?: boolean;
}

/** The protocol's limits. Some of its 50 MB are kept for the lines around the pages. */
const MOST = 50_000;
const MOST_BYTES = 52_428_800 - 1000;

/** Writes a sitemap of every HTML page that does not have `sitemap: false`. */
export const sitemap: Component<SitemapParams> = {
  params: { size: 'number', hreflang: 'boolean' },

  addPages(pages, { size = MOST, hreflang = false }, site) {
    if (!Number.isInteger(size) || size < 1 || size > MOST)
      throw site.error('"size" must be a whole number from 1 to 50,000.', { param: 'size' });
    const starts = startsOfParts(size, hreflang, site);
    return (starts.length > 1 ? pages : []).flatMap(({ context }) => {
      const { destPath = '' } = context;
      const parts = starts.map((_, index) => ({
        destPath: withExt(destPath, `-${index + 1}${splitName(destPath)[1]}`),
        sitemapPart: index,
        sitemapRange: starts.slice(index, index + 2),
      }));
      context.sitemapParts = parts;
      for (const part of parts) site.unlist(part);
      return parts.map((part) => ({ content: '', context: part }));
    });
  },

  format(_, context, { hreflang = false }, site) {
    const range = context.sitemapRange as number[] | undefined;
    if (!range) warnOfFaults(context, site);
    const parts = context.sitemapParts as Context[] | undefined;
    if (parts) {
      const absolute = requireAbsoluteUrls('sitemap', site);
      return document(
        'sitemapindex',
        parts.map(({ link = '' }) => `<sitemap><loc>${escapeXml(absolute(link))}</loc></sitemap>`),
      );
    }
    const urls = pagesOf(site).slice(range?.[0], range?.[1]).map(writer(hreflang, site));
    return document('urlset', urls, hreflang ? ' xmlns:xhtml="http://www.w3.org/1999/xhtml"' : '');
  },
};

/** A sitemap may list only its own host's pages, so one whose `link` leads elsewhere is left out. */
function pagesOf(site: Site): readonly Context[] {
  const absolute = requireAbsoluteUrls('sitemap', site);
  const home = `${new URL(absolute('/')).origin}/`;
  const isOnHost = (page: Context): boolean => {
    const link = linkOf(page, site);
    return typeof link === 'string' && (!isExternal(link) || absolute(link, page).startsWith(home));
  };
  const { outputs } = site;
  return site.once(outputs, `sitemap ${site.entry.siteRoot}`, () =>
    outputs.filter(
      (page) =>
        isHtml(page.destPath) &&
        !page.copied &&
        !isOff(page.sitemap) &&
        (!isNotFoundPage(page, site) || isOn(page.sitemap)) &&
        isOnHost(page),
    ),
  );
}

/** Gives the function that writes a page's `<url>`. */
function writer(hreflang: boolean, site: Site): (page: Context) => string {
  const absolute = requireAbsoluteUrls('sitemap', site);
  const href = (page: Context): string => escapeXml(absolute(linkOf(page, site) ?? ''));
  const translations = groupBy(hreflang ? pagesOf(site) : [], (page) =>
    page.lang && page.translationKey !== undefined ? [translationKeyOf(page)] : [],
  );
  // Each version names all of them, itself too. The copy at the site root serves other languages.
  const alternates = (page: Context): string[] => {
    const versions = translations.get(translationKeyOf(page)) ?? [];
    return (versions.some(({ lang }) => lang !== page.lang) ? versions : []).map((one) => {
      const code = one.sameAs ? 'x-default' : escapeXml(toText(one.lang).replaceAll('_', '-'));
      return `<xhtml:link rel="alternate" hreflang="${code}" href="${href(one)}"/>`;
    });
  };
  return (page) => {
    const date = [page.updated, page.date, page.publishTime].find((value) => value instanceof Date);
    const lastmod = date ? `<lastmod>${date.toISOString()}</lastmod>` : '';
    return `<url><loc>${href(page)}</loc>${lastmod}${hreflang ? alternates(page).join('') : ''}</url>`;
  };
}

/** For each file of the sitemap, the place of its first page. */
function startsOfParts(size: number, hreflang: boolean, site: Site): number[] {
  const pages = pagesOf(site);
  // Encoding makes at most nine bytes of a character, so few sites need to be measured.
  const fixed = 100 + requireAbsoluteUrls('sitemap', site)('/').length;
  const most = pages.reduce((sum, page) => sum + fixed + (linkOf(page, site) ?? '').length * 9, 0);
  const write = hreflang || most > MOST_BYTES ? writer(hreflang, site) : undefined;

  const starts = [0];
  let bytes = 0;
  pages.forEach((page, index) => {
    const length = write ? Buffer.byteLength(write(page)) + 1 : 0;
    bytes += length;
    if (index - (starts.at(-1) ?? 0) < size && bytes <= MOST_BYTES) return;
    starts.push(index);
    bytes = length;
  });
  return starts;
}

function warnOfFaults({ link = '' }: Context, site: Site): void {
  const pages = pagesOf(site);
  if (pages.length === 0) {
    site.warn('The sitemap has no pages, and search engines refuse an empty one.', {
      ...AT_STEP,
      remedy: 'It lists only the HTML pages of its own target, and no copied files.',
    });
  }
  const absolute = requireAbsoluteUrls('sitemap', site);
  const folder = new URL('.', absolute(link)).href;
  if (folder === new URL('/', folder).href) return;
  const outside = pages
    .map((page) => absolute(linkOf(page, site) ?? ''))
    .filter((url) => !url.startsWith(folder));
  if (outside.length === 0) return;
  site.warn(
    `The sitemap lists ${count(outside.length, 'page')} outside its folder, ${folder}, such as ${outside[0]}.`,
    {
      ...AT_STEP,
      remedy: 'Search engines may ignore those. Move the sitemap to the site root.',
    },
  );
}

function document(root: string, entries: string[], namespaces = ''): string {
  const head = `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"${namespaces}>`;
  return [head, ...entries, `</${root}>\n`].join('\n');
}
