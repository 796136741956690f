/** The relative links of an included file count from that file, and so must be respelt for the page. */
import { posix } from 'node:path';
import { rewriteUrls } from '../../../../formats/html-urls';
import { encodePath, isExternal, splitUrl } from '../../../../util/urls';
import type { Setting, Spot } from './survey';

/** The start of a link's or a definition's target, which may be on the next line. */
const TARGET = /(?<=\][(:][ \t]{0,9}(?:\n[ \t>]{0,40})?<?)(?:[^\s<>()]+|\()/;
const WIKI_PATH = /(?<=\[\[)(?<wiki>\.\.?\/[^\s[\]|#]*)/;
const START_TAG = /(?<tag><[a-z][^<>]*=[^<>]*>)/;
const MAY_BE_URL = new RegExp(`${TARGET.source}|${WIKI_PATH.source}|${START_TAG.source}`, 'gi');

/** `way` leads from the page's folder to that of the file. */
export function respelt(url: string, way: string): string {
  // One that starts with a tag is not known yet.
  if (way === '' || /^(?:[/#?{]|zjcall|\uFDD4|$)/.test(url) || isExternal(url)) return url;
  const [path, rest] = splitUrl(url);
  return (
    posix.join(
      encodePath(way).replace(/[()]/g, (sign) => (sign === '(' ? '%28' : '%29')),
      path,
    ) + rest
  );
}

export interface Respelling extends Spot {
  /** It is a URL only if it turns out to be part of this. */
  setting: Setting;
  text: string;
}

export function respellingsIn(markdown: string, way: string): Respelling[] {
  if (way === '') return [];
  return [...markdown.matchAll(MAY_BE_URL)].flatMap(({ 0: typed, index: start, groups }) => {
    const end = start + typed.length;
    if (groups?.tag) {
      const text = rewriteUrls(typed, (url) => respelt(url, way));
      const probe = (word: string): string => typed.replace(/\s/, ` ${word} `);
      return text === typed ? [] : { start, end, probe, setting: 'html', text };
    }
    const text = groups?.wiki ? `./${posix.join(way, typed)}` : respelt(typed, way);
    const probe = (word: string): string => word + typed;
    return text === typed ? [] : { start, end, probe, setting: 'target', text };
  });
}
