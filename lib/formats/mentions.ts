/** The files that a page's source names, for a page that is not built and so has no HTML to look at. */
import { unescapeHtml } from '../util/escape';
import { likelyBlock } from './front-matter';
import { FENCED_CODE } from './markdown';

export type Mention = [name: string, line: number];

const CODE = new RegExp(`${FENCED_CODE}|\`[^\`\\n]+\``, 'gm');
/** Each has the name in its last group. */
const IN_TEXT = [
  /\]\(\s*<?((?:[^()<>\n"]|\([^()\n]*\))+)/g, // A link or an image
  /^ {0,3}\[[^\]\n]+\]:\s*<?([^<>\n"]+)/gm, // The definition of one
  /\[\[([^[\]|\\\n]+)/g, // A wiki link
  /url\(\s*["']?([^()"'\n]+)/gi,
];
/** Any value in a tag of HTML or of a template may be a name. */
const TAG = /<[a-z][^<>]*>|\{[{%][^{}]*[}%]\}/gi;
const QUOTED = /(["'])((?:(?!\1).)*)(?=\1)|(?<==)([^\s"'<>]+)/g;
const MATTER_VALUE = /(?<=[:=-]\s|[,[])\s*["']?([^\s"'[{][^"'\n,\]}]*)/g;
const HAS_EXTENSION = /\.\w+$/;

/** It errs on the side of too many, which do no harm unless a file has that name. */
export function mentionsIn(source: string): Mention[] {
  const text = source.replace(CODE, (code) => code.replace(/./g, ' '));
  const matterEnd = source.length - (likelyBlock(source, true)?.content ?? source).length;
  const found: [value: string, offset: number][] = [];
  const search = (pattern: RegExp, part: string, start = 0): void => {
    for (const match of part.matchAll(pattern))
      found.push([
        match.findLast((group?: string) => group !== undefined) ?? '',
        start + match.index + match[0].length,
      ]);
  };
  for (const pattern of IN_TEXT) search(pattern, text);
  for (const { 0: tag, index } of text.matchAll(TAG)) search(QUOTED, tag, index);
  for (const pattern of [QUOTED, MATTER_VALUE]) search(pattern, text.slice(0, matterEnd));

  const lines = new Map<string, number>();
  let [line, done] = [1, 0];
  for (const [value, offset] of found.sort((a, b) => a[1] - b[1])) {
    for (; done < offset; done++) if (text[done] === '\n') line++;
    // A value may be a name with spaces, or a list such as a srcset, or have a title after it.
    for (const part of [value, ...value.split(/[\s,]+/)]) {
      const name = unescapeHtml(part)
        .replace(/[?#].*/, '')
        .trim();
      if (HAS_EXTENSION.test(name) && !lines.has(name)) lines.set(name, line);
    }
  }
  return [...lines];
}
