import { posix } from 'node:path';
import type { Component, Context, Site } from '../../component';
import { isRefresh, rewriteUrls } from '../../formats/html-urls';
import type { StartTag } from '../../formats/start-tags';
import { wantsRelativeLinks } from '../../kit/options';
import { isWebPage } from '../../kit/outputs';
import { linkOfPath } from '../../kit/page-paths';
import { hasOpener, syntaxFor } from '../../kit/tags';
import {
  fromAnyPage,
  LINK_QUERIES,
  MAY_HAVE_ACCENT,
  resolveReference,
  withoutLostId,
} from '../../kit/targets';
import { folderOf, within } from '../../util/paths';
import {
  decodePath,
  encodePath,
  fromRoot,
  INDEX_FILES,
  isExternal,
  splitPrefix,
  splitUrl,
} from '../../util/urls';

export interface LinksParams {
  /** Make every link within the site relative to its page, so that the site opens from disk. */
  relative?: boolean;
  /** Also find the page for a path with no extension, or for a source's path from the root. */
  loose?: boolean;
}

/** Turns references to sources into those files' links, and gives links from the root the prefix. */
export const links: Component<LinksParams> = {
  params: { relative: 'boolean', loose: 'boolean' },
  after: ['markdown'],
  queries: LINK_QUERIES,
  traits: () => ({ resolvesLinks: true }),

  format(content, context, params, site) {
    if (!isWebPage(context)) return content;
    // A later step would take a page-relative link for a source.
    const relative = isLast(site) && (params.relative ?? wantsRelativeLinks(site));
    if (relative && params.relative && site.laterSteps.some(({ traits }) => traits.resizesImages)) {
      site.warn('"links" comes before "images", so the links of images are not made relative.', {
        param: 'relative',
        remedy: 'Move "links" after "images" in the formatters.',
      });
    }
    const syntax = syntaxFor(context, site);
    return rewriteUrls(content, (typed, element, { start, end }) => {
      if (syntax && hasOpener(typed, syntax)) return typed;
      const url = params.loose ? loosely(typed, context, site) : typed;
      if (!relative && isFinal(url, context, site)) return withoutLostId(url, context, site);
      const resolved = resolveReference(url, context, site);
      if (resolved === undefined && /\.(?:md|markdown)$/i.test(splitUrl(url)[0])) {
        const offset = Math.max(start, content.indexOf(url, start));
        site.warn(`"${url}" is no page of this site.`, {
          span: { content, offset, length: Math.min(url.length, end - offset) },
        });
      }
      const link = withoutLostId(resolved ?? url, context, site);
      return relative && !isForOthers(element)
        ? fromPage(link, context.destPath ?? '', site)
        : link;
    });
  },

  shareBody(body, context, { loose }, site, isFormatted) {
    if (!isWebPage(context) || !isLast(site)) return body;
    return rewriteUrls(body, (typed) => {
      if (isFormatted) return fromAnyPage(typed, context, site);
      const url = loose ? loosely(typed, context, site) : typed;
      return fromAnyPage(resolveReference(url, context, site) ?? url, context, site);
    });
  },
};

/** The link of the page that a URL loosely means. One that leads to something as it is stays. */
function loosely(url: string, page: Context, site: Site): string {
  const [path, rest] = splitUrl(url);
  if (path === '' || isExternal(url)) return url;
  const isThere =
    path.startsWith('/') && site.ask('outputAt', resolveReference(path, page, site)) !== undefined;
  const link = isThere
    ? undefined
    : linkOfPath(decodePath(path), folderOf(page.srcPath ?? '.'), page.lang, site);
  return link === undefined ? url : fromRoot(link) + rest;
}

function isLast(site: Site): boolean {
  return !site.laterSteps.some(({ traits }) => traits.resolvesLinks);
}

/** These tell other sites where something is, and so are never made relative. */
function isForOthers(element: StartTag): boolean {
  const { name, attributes } = element;
  if (name === 'meta') return !isRefresh(element);
  return name === 'base' || attributes.get('rel')?.value === 'canonical';
}

/** Whether a URL that is not relative stays as it is. */
function isFinal(url: string, context: Context, site: Site): boolean {
  if (!/^\/(?!\/)/.test(url)) return url.startsWith('#') || isExternal(url);
  const isPlain = site.options.linkPrefix === '/' && !MAY_HAVE_ACCENT.test(url);
  return isPlain || resolveReference(url, context, site) === url;
}

function fromPage(url: string, destPath: string, site: Site): string {
  const [origin, prefix] = splitPrefix(site.options.linkPrefix);
  const [whole, rest] = splitUrl(url);
  const path =
    origin !== '' && whole.startsWith(origin + prefix) ? whole.slice(origin.length) : whole;
  if (!path.startsWith(prefix) || path.startsWith('//')) return url;

  // A browser that reads from disk does not look for a folder's index page.
  const { siteRoot } = site.entry;
  let target = `/${path.slice(prefix.length)}`;
  if (target.endsWith('/')) {
    const folder = siteRoot + decodePath(target);
    target += INDEX_FILES.find((name) => site.isPage(folder + name)) ?? 'index.html';
  }
  const here = `/${encodePath(within(siteRoot, folderOf(destPath)) ?? '')}`;
  return (posix.relative(here, target) || 'index.html') + rest;
}
