import type { Site } from '../../../component';
import { decodePath, fromRoot, isExternal, publishedAt, splitPrefix } from '../../../util/urls';

/** Stands in for the site's host, so that a path can be resolved as a URL. */
const HERE = 'http://site.invalid';

/** A path from the root that resolving and decoding would leave as it is. */
const PLAIN_PATH = /^(?:\/[\w-][\w.-]*)*\/?$/;

const SCHEME = /^https?:/i;

/** Gives one spelling for all the URLs of a page; `undefined` for a URL of another site. */
export class Places {
  /** The site's full URL, with no scheme. */
  private readonly home: string | undefined;
  private readonly prefix: string;

  constructor(options: Site['options']) {
    this.home = publishedAt(options)?.replace(SCHEME, '');
    [, this.prefix] = splitPrefix(options.linkPrefix);
  }

  ofLink(link: string): string | undefined {
    return isExternal(link) ? this.ofFullUrl(link) : placeAt(fromRoot(link), '/');
  }

  ofFullUrl(url: string): string | undefined {
    const path = this.pathIn(url);
    return path === undefined ? undefined : placeAt(path, '/');
  }

  /** For a URL in the page that has `link`. */
  from(link = '/', url: string): string | undefined {
    if (isExternal(url)) return this.ofFullUrl(url);
    return placeAt(url, isExternal(link) ? (this.pathIn(link) ?? '/') : fromRoot(link));
  }

  private pathIn(fullUrl: string): string | undefined {
    const { home, prefix } = this;
    if (home === undefined) return undefined;
    const rest = fullUrl.replace(SCHEME, '');
    return rest.startsWith(home) || rest === home.slice(0, -1)
      ? prefix + rest.slice(home.length)
      : undefined;
  }
}

function placeAt(url: string, from: string): string | undefined {
  const path = PLAIN_PATH.test(url) ? url : resolved(url, from);
  if (path === undefined || path.endsWith('/')) return path;
  return `${path.replace(/\/index\.html?$/, '')}/`;
}

function resolved(url: string, from: string): string | undefined {
  if (!URL.canParse(url, HERE + from)) return undefined;
  const { origin, pathname } = new URL(url, HERE + from);
  return origin === HERE ? decodePath(pathname).normalize('NFC') : undefined;
}
