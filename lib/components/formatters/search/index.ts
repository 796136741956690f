import { posix } from 'node:path';
import type { Component, Context, Site } from '../../../component';
import { isNotFoundPage } from '../../../kit/not-found';
import { noCollection } from '../../../kit/options';
import { ownLink } from '../../../kit/targets';
import { AT_STEP, inContentOf, messageOf } from '../../../util/error';
import { escapeHtml } from '../../../util/escape';
import { hash } from '../../../util/hash';
import { pacer } from '../../../util/pacer';
import { folderOf, isHtml, join } from '../../../util/paths';
import { count } from '../../../util/suggest';
import { fromRoot, linkTo } from '../../../util/urls';
import { isOff, toText } from '../../../util/values';
import { indexLanguages, isMisread, languageCode, type InLanguage } from './languages';
import { indexFiles, type Indexed } from './pagefind';
import { searchableIn } from './text';

export interface SearchParams {
  /** A collection's name. Default: every listed page. */
  from?: string;
  /** The language of pages that name none. Default: `lang` in the site's data, or else `en`. */
  lang?: string;
}

/** All that the index is made from, for one page. */
interface Document extends InLanguage {
  path: string;
  title: string;
  html: string;
  isMisread: boolean;
}

/** The one file of an index that has a fixed name. It is the entry's page; the rest are further outputs. */
const ENTRY_FILE = 'pagefind-entry.json';

/** Writes a search index of the site's pages, and Pagefind's interface to it, into the folder `dest`. */
export const search: Component<SearchParams, Uint8Array> = {
  params: { from: 'string', lang: 'string' },
  deferred: true,
  queries: {
    pages: {
      answer: (_, params, site) => pagesOf(params, site),
      describe: () => 'which pages are searched',
    },
    document: {
      keep: true,
      withoutOutputs: true,
      // A promise, so that the asker waits for a body that is not ready, and never indexes an empty one.
      answer: (page: Context, params, site) =>
        Promise.resolve().then(() => documentOf(page, params, site)),
      describe: (page: string) => `the searchable text ${page}`,
    },
  },

  addPages(pages, { from, lang }, site) {
    if (from !== undefined && !Object.hasOwn(site.collections, from))
      throw noCollection(from, site);
    if (lang !== undefined && !languageCode(lang))
      throw site.error(`"lang" must be a code like "de", but is "${lang}".`, { param: 'lang' });
    for (const { context } of pages) {
      if (context.srcPath !== undefined || context.destPath === undefined)
        throw site.error('The step search needs an entry of its own, with no "src".', {
          ...AT_STEP,
          remedy: 'Add one like { dest: "site/search", formatters: "search" }.',
        });
      checkIsInSite(context.destPath, site);
      site.move(context, join(context.destPath, ENTRY_FILE));
    }
    return [];
  },

  async format(_, context, __, site) {
    const pause = pacer();
    const inSlices = async <T>(items: Iterable<T>, work: (item: T) => unknown): Promise<void> => {
      for (const item of items) {
        await pause();
        site.signal.throwIfAborted();
        await work(item);
      }
    };

    const documents = new Map<Context, Document>();
    await inSlices(site.ask('pages') as Context[], async (page) => {
      const json = (await site.ask('document', page)) as string;
      if (json !== '') documents.set(page, JSON.parse(json) as Document);
    });
    warnOfFaults(documents, site);

    const toIndexed = indexer([...documents.values()], pathOf(context, site));
    const pages: Indexed[] = [];
    let digest = '';
    await inSlices(documents.values(), (document) => {
      const page = toIndexed(document);
      pages.push(page);
      digest = hash(`${digest} ${page.url} ${page.content}`);
    });

    const files = await indexFiles(pages, digest, site);
    const entry = files.find(({ path }) => path === ENTRY_FILE);
    if (!entry) throw site.error(`Pagefind has not made ${ENTRY_FILE}.`, AT_STEP);
    const folder = folderOf(context.destPath ?? '');
    await inSlices(
      files,
      (file) => file === entry || site.addOutput(join(folder, file.path), file.content),
    );
    return entry.content;
  },
};

/** A `dest` of one name has the project for its site root, while the pages' root is the folder that they are in. */
function checkIsInSite(dest: string, site: Site): void {
  if (site.entry.siteRoot !== '.') return;
  for (const { destPath = '', link } of site.fileContexts) {
    const [, root, rest] = /^([^/]+)\/(.+)/.exec(destPath) ?? [];
    if (rest === undefined || link !== linkTo(rest, site.options.linkPrefix)) continue;
    throw site.error(`The index needs a folder inside "${root}", but "dest" is "${dest}".`, {
      ...AT_STEP,
      remedy: `Write dest: "${root}/search".`,
    });
  }
}

/** In an order that does not depend on the sources' names or the entries' order. */
function pagesOf({ from }: SearchParams, site: Site): Context[] {
  const listed = from === undefined ? site.fileContexts : (site.collections[from] ?? []);
  return listed
    .filter(
      (page) =>
        isHtml(page.destPath) &&
        !page.copied &&
        !isOff(page.search) &&
        page.redirectTo === undefined &&
        !isNotFoundPage(page, site),
    )
    .map((page) => ({ page, dest: page.destPath ?? '' }))
    .sort((a, b) => (a.dest < b.dest ? -1 : 1))
    .map(({ page }) => page);
}

/** A `Document` as JSON, which the cache can keep. Empty for a page that stays out. */
function documentOf(page: Context, params: SearchParams, site: Site): string {
  const body = bodyOf(page, site);
  const found = body === undefined ? undefined : inContentOf(page, () => searchableIn(body));
  if (!found) return '';
  const given = toText(page.title).replace(/\s+/g, ' ').trim();
  const heading = given === '' || given === found.title ? '' : `<h1>${escapeHtml(given)}</h1>`;
  const html = heading + found.html;
  const lang =
    languageCode(page.lang) ??
    languageCode(found.lang) ??
    languageCode(params.lang ?? site.data.lang) ??
    'en';
  return JSON.stringify({
    path: pathOf(page, site),
    title: given || found.title || toText(page.basename),
    html,
    lang,
    isTranslation: Boolean(page.langFolder),
    isMisread: isMisread(html, lang),
  } satisfies Document);
}

/**
 * `undefined` for a page that fails, as one may under `--force`. If the index failed with it, the old
 * one would stay in the site, with the text of any page that has been hidden since.
 */
function bodyOf(page: Context, site: Site): string | undefined {
  try {
    return page.body ?? '';
  } catch (error) {
    if (site.signal.aborted) throw error;
    site.uncacheable('leaves out a page that failed');
    site.warn(`This page is left out of the search index: ${messageOf(error)}`, { context: page });
    return undefined;
  }
}

/** A page's address from the root of its host, so that the index serves the preview too. */
function pathOf(page: Context, site: Site): string {
  return fromRoot((ownLink(page, site) ?? '').replace(/^(?:https?:)?\/\/[^/]*/i, ''));
}

/** Gives the function that turns one of `documents` into a page for Pagefind. */
function indexer(documents: readonly Document[], ownPath: string): (one: Document) => Indexed {
  const languageOf = indexLanguages(documents);
  // Pagefind's script puts this before every URL: its own path, up to a folder named "pagefind".
  const [, base = '/'] = /^(.*\/)_?pagefind/.exec(posix.dirname(ownPath)) ?? [];
  const up = '/..'.repeat(base.split('/').length - 2);
  return (document) => {
    const { path, title, html } = document;
    const meta = `<meta data-pagefind-meta="title[content]" content="${escapeHtml(title)}">`;
    return {
      url: path.startsWith(base) ? path.slice(base.length - 1) : up + path,
      content: `<html lang="${languageOf(document)}"><head>${meta}</head><body>${html}</body></html>`,
    };
  };
}

function warnOfFaults(documents: ReadonlyMap<Context, Document>, site: Site): void {
  if (documents.size === 0) {
    site.warn('The search index has no pages.', {
      ...AT_STEP,
      remedy: 'It takes only the listed HTML pages of its own target, and no copied files.',
    });
  }
  const misread = [...documents].filter(([, { isMisread }]) => isMisread);
  const [context, { lang } = { lang: '' }] = misread[0] ?? [];
  if (!context) return;
  const more =
    misread.length > 1 ? ` The same holds for ${count(misread.length - 1, 'other page')}.` : '';
  site.warn(
    `This page is searched as "${lang}", but is mostly Chinese, Japanese or Thai, so its words will not be found.${more}`,
    {
      context,
      key: 'lang',
      remedy: 'Set "lang" in its front matter, or for all pages as a param of search.',
    },
  );
}
