import { posix } from 'node:path';
import type { Context, Site } from '../component';
import { BuildError } from './error';

/** `page` is the one whose link it is, for the error if it is no URL. */
export type Absolute = (link: string, page?: Context) => string;

/** The link of a file, given its path from the site root. An index page links to its folder. */
export function linkTo(sitePath: string, linkPrefix: string): string {
  const encoded = encodePath(
    sitePath.endsWith('/index.html')
      ? sitePath.slice(0, -'index.html'.length)
      : sitePath.replace(/(?<=^|\/)index\.html?$/, ''),
  );
  if (linkPrefix === '/') return `/${encoded}`;
  if (linkPrefix === '') return encoded || './';
  return `${linkPrefix.replace(/\/+$/, '')}/${encoded}`;
}

/** Percent-encodes a path as it is on disk. The result is safe in either kind of quotes. */
export function encodePath(path: string): string {
  if (/^[\w./-]*$/.test(path)) return path;
  return encodeURIComponent(path).replaceAll('%2F', '/').replaceAll("'", '%27');
}

/** Whether a URL names its scheme or its host. */
export function isExternal(url: string): boolean {
  return /^(?:[a-z][a-z\d+.-]*:|\/\/)/i.test(url);
}

/** A URL's path, and its query and fragment. */
export function splitUrl(url: string): [path: string, rest: string] {
  const at = url.search(/[?#]|$/);
  return [url.slice(0, at), url.slice(at)];
}

/** Where a relative URL leads from the page at the path `base`. Unlike `URL`, it encodes nothing. */
export function resolveUrl(url: string, base: string): string {
  const [path, rest] = splitUrl(url);
  if (path === '') return base + rest;
  const folder = base.slice(0, base.lastIndexOf('/') + 1);
  return posix.normalize(folder + path.replace(/(?<=^|\/)\.\.?$/, '$&/')) + rest;
}

/** A URL's path as it is on disk. A `%` that starts no escape stands for itself. */
export function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** The scheme and host of a `linkPrefix`, if it has any, and its path with a slash at each end. */
export function splitPrefix(linkPrefix: string): [origin: string, path: string] {
  const [origin = ''] = /^(?:https?:)?\/\/[^/]*/i.exec(linkPrefix) ?? [];
  return [origin, `/${linkPrefix.slice(origin.length).replace(/^\.\//, '')}/`.replace(/\/+/g, '/')];
}

/** What parsing as a URL would leave as it is. A sitemap has thousands. */
const TIDY_ORIGIN = /^https?:\/\/(?:(?!xn--)[a-z][a-z\d-]*\.)+[a-z]+(?:\/[\w-]+)*$/;
const TIDY_PATH = /^(?=\/)(?:\/[\w-][\w.-]*)*\/?$/;

/** Makes links absolute; `undefined` if the options do not say where the site is published. */
export function absoluteUrls({ linkPrefix, siteUrl }: Site['options']): Absolute | undefined {
  const [prefixOrigin, prefixPath] = splitPrefix(linkPrefix);
  const base = /^http/i.test(prefixOrigin) ? prefixOrigin : siteUrl;
  if (base === undefined) return undefined;
  const [origin, path] = splitPrefix(base);
  // The folder of the site may be given in siteUrl, in linkPrefix, or in both.
  const start = prefixPath.startsWith(path) ? origin : origin + path.slice(0, -1);
  const isTidy = TIDY_ORIGIN.test(start);
  return (link, page) => {
    if (isTidy && TIDY_PATH.test(link)) return start + link;
    const url = isExternal(link) ? link : `${start}/${link.replace(/^\//, '')}`;
    try {
      return new URL(url, origin).href;
    } catch {
      throw new BuildError(`The link "${link}" is not a valid URL.`, {
        context: page,
        key: 'link',
      });
    }
  };
}

/** The full URL of the site root, with its last slash, if the options give one. */
export function publishedAt(options: Site['options']): string | undefined {
  const [origin, path] = splitPrefix(options.linkPrefix);
  return origin.startsWith('//') ? origin + path : absoluteUrls(options)?.(path);
}

export type LocalUrl = Pick<URL, 'pathname' | 'hash'>;

/** Stands in for the site's host, so that a path can be resolved as a URL. */
const NOWHERE = 'http://site.invalid';

/**
 * Follows the URLs in a built file as a browser would. `file` is its path from the site root, and `base`
 * the `href` of its `<base>`. A URL that is not valid, or leads to another host, gives `undefined`.
 */
export function urlsFrom(
  file: string,
  base: string | undefined,
  options: Site['options'],
): (url: string) => LocalUrl | undefined {
  const home = NOWHERE + splitPrefix(options.linkPrefix)[1];
  const published = publishedAt(options);
  const own = home + encodePath(file);
  const from = base !== undefined && URL.canParse(base, own) ? new URL(base, own).href : own;
  return (given) => {
    if (!URL.canParse(given, from)) return undefined;
    const { href } = new URL(given, from);
    const isOurs = published !== undefined && href.startsWith(published);
    const url = new URL(isOurs ? home + href.slice(published.length) : href);
    return url.origin === NOWHERE ? url : undefined;
  };
}

/** Under an empty `linkPrefix`, a link is counted from the site root with no slash to say so. */
export function fromRoot(link: string): string {
  return isExternal(link) || link.startsWith('/') ? link : `/${link.replace(/^\.\//, '')}`;
}

/** The names under which a host finds a folder's page. */
export const INDEX_FILES: readonly string[] = ['index.html', 'index.htm'];
