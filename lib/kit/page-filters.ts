/** `link` and the other filters for what a layout says about a page, for any template engine. */
import type { Context, Site } from '../component';
import { countWords } from '../formats/word-count';
import { BuildError } from '../util/error';
import { slugify } from '../util/slug';
import { absoluteUrls, isExternal } from '../util/urls';
import { isMissing, toText } from '../util/values';
import type { Filter } from './list-filters';
import { linkByName, linkOf, resolveReference } from './targets';

const WORDS_A_MINUTE = 200;
const CHARACTERS_A_MINUTE = 500;

/**
 * `page` gives the page that is being rendered, which a filter's input counts from. A component that
 * calls these declares `LINK_QUERIES` and `IMAGE_QUERIES`.
 */
export function pageFilters(page: (input: unknown) => Context, site: Site): Record<string, Filter> {
  return {
    slug: (input) => slugify(toText(input)),
    link: (input) => linkByName(toText(input), page(input), site),
    absolute: (input) => absolute(input, page(input), site),
    image: (input, ...args) =>
      (require('./images/filter') as typeof import('./images/filter')).image(
        input,
        args,
        page(input),
        site,
      ),
    readingTime,
  };
}

/** Whole minutes for a text or HTML, at least 1. */
export function readingTime(input: unknown): number {
  const { words, characters } = countWords(toText(input));
  return Math.max(1, Math.round(words / WORDS_A_MINUTE + characters / CHARACTERS_A_MINUTE));
}

/** A full URL for a link, a path from the site root, or a reference from the page. */
function absolute(input: unknown, page: Context, site: Site): string {
  if (isMissing(input)) return '';
  const toAbsolute = absoluteUrls(site.options);
  if (!toAbsolute) {
    throw new BuildError('The filter "absolute" needs to know where the site is published.', {
      remedy: 'Set the option siteUrl, like "https://example.org".',
    });
  }
  const url = toText(input).trim();
  if (isExternal(url)) return url.startsWith('//') ? toAbsolute(url) : url;
  const resolved = /^[#?]/.test(url) ? undefined : resolveReference(url, page, site);
  if (resolved !== undefined) return toAbsolute(resolved);
  // Where links have no prefix, one is counted from the site root with no slash to say so.
  const isLink = site.options.linkPrefix === '' && !/^[#?]/.test(url);
  const base = toAbsolute(isLink ? '/' : (linkOf(page, site) ?? '/'), page);
  return URL.canParse(url, base) ? new URL(url, base).href : url;
}
