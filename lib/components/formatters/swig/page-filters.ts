/** Filters for what a layout says about a page. */
import type { Context, Site } from '../../../component';
import { parseHtml } from '../../../formats/html';
import { BuildError } from '../../../util/error';
import { absoluteUrls, isExternal } from '../../../util/urls';
import { isMissing, toText } from '../../../util/values';
import { linkOf, resolveReference } from '../../shared/targets';

const WORDS_A_MINUTE = 200;
const CHARACTERS_A_MINUTE = 500;
/** Chinese and Japanese put no spaces between words. */
const UNSPACED = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}ー]/gu;
const WORD = /[\p{L}\p{N}]\S*/gu;
/** To match them by the score is much quicker than one by one. */
const SCORE_OF_WORDS = /(?:[^\p{L}\p{N}]{0,999}[\p{L}\p{N}]\S*(?!\S)){20}/uy;

/** What may hide text from a reader, or spell it in numbers. */
const NEEDS_PARSING = /<(?:!|script|style)|aria-hidden|&#(?!39;)/i;

/** Whole minutes for a text or HTML, at least 1. */
export function readingTime(input: unknown): number {
  let characters = 0;
  let words = 0;
  const spaced = wordsIn(toText(input)).replace(UNSPACED, () => (characters++, ' '));
  for (SCORE_OF_WORDS.lastIndex = 0; SCORE_OF_WORDS.test(spaced); words += 20)
    WORD.lastIndex = SCORE_OF_WORDS.lastIndex;
  while (WORD.test(spaced)) words++;
  return Math.max(1, Math.round(words / WORDS_A_MINUTE + characters / CHARACTERS_A_MINUTE));
}

/** To count them, it is mostly enough to drop the tags, which is much quicker than parsing. */
function wordsIn(html: string): string {
  if (NEEDS_PARSING.test(html)) return parseHtml(html).text;
  return html
    .replace(/<(?:br|\/(?:p|div|li|h\d|t[dh]|d[dt]))\b[^<>]*>/gi, ' ')
    .replace(/<[a-z/][^<>]*>|&\w+;/gi, '');
}

/** A full URL for a link, a path from the site root, or a reference from the page. */
export function absolute(input: unknown, page: Context, site: Site): string {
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
