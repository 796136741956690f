/**
 * The scanner: it finds start tags and their attributes several times as fast as the parser does.
 * HTML on which the two might disagree goes to the parser.
 */
import { unescapeHtml } from '../util/escape';
import { parseHtml, type Attribute, type Element } from './html';

export type StartTag = Pick<Element, 'name' | 'attributes' | 'start' | 'end'>;

/** What is inside these is text, unless they are in a drawing or a formula. */
const RAW = ['script', 'style', 'title', 'textarea', 'iframe'];
/** Inside these, the parser reads some tags in another way. */
const NESTING = ['svg', 'math', 'form'];
/** Past this, to look through those that are open would take long. */
const DEEPEST = 16;
const RARE = ['image', 'noembed', 'noframes', 'plaintext', 'xmp'];

const GAP = '[ \\t\\r\\n]';
const NAME = '[a-z][a-z\\d:-]*';
const ATTRIBUTE = `(${GAP}+)([\\w:@.-]+)(?:=(?:"([^"]*)"|'([^']*)'|([^\\s"'>][^\\s>]*)))?`;
const IS_SPECIAL = `/?(?:${[...RAW, ...NESTING, ...RARE].join('|')})[\\s>]`;
/** End tags, and start tags with no attribute but a class: nearly all of a page's, and of use to no caller. */
const SKIPPED_TAG = `(?!${IS_SPECIAL}|h[1-6])/?${NAME}(?: class="[^"<]*")?${GAP}*>`;

const NEXT = new RegExp(`<(?=[a-z!?/])(?!${SKIPPED_TAG})`, 'gi');
const NO_TAG = /<!--(?!-?>)[^]*?--!?>|<!doctype [^>]*>/iy;
const TAG_START = new RegExp(`<(/?)(${NAME})`, 'iy');
const ONE_ATTRIBUTE = new RegExp(ATTRIBUTE, 'y');
const TAG_END = new RegExp(`${GAP}*(/?)>`, 'y');
const RAW_ENDS = new Map(RAW.map((name) => [name, new RegExp(`</${name}(?:(>)|[\\s/])`, 'gi')]));

/**
 * In order: each `style` and heading, and each tag that has an attribute besides `class`. There may be
 * others among them. Only a `style` is sure to have its element's `end`, and the name of an SVG element,
 * such as `clipPath`, may be in lower case.
 */
export function startTagsIn(html: string): StartTag[] {
  return scanStartTags(html) ?? parseHtml(html).elements;
}

/** `undefined` unless it is sure to agree with the parser. */
export function scanStartTags(html: string): StartTag[] | undefined {
  const tags: StartTag[] = [];
  /** The parser may have closed some of them, but has no other open. */
  const open: string[] = [];
  for (let at = 0; matchAt(NEXT, html, at);) {
    const start = NEXT.lastIndex - 1;
    const [, slash, typed] = matchAt(TAG_START, html, start) ?? [];
    if (typed === undefined) {
      if (!matchAt(NO_TAG, html, start)) return undefined;
      at = NO_TAG.lastIndex;
      continue;
    }
    const name = typed.toLowerCase();
    const tag = { name, attributes: new Map<string, Attribute>(), start, end: TAG_START.lastIndex };
    if (!slash) readAttributes(tag, html);
    const ending = matchAt(TAG_END, html, tag.end);
    if (!ending || RARE.includes(name) || (!slash && name === 'form' && open.includes(name)))
      return undefined;
    at = TAG_END.lastIndex;
    if (slash) {
      if (open.at(-1) === name) open.pop();
      continue;
    }
    if (NESTING.includes(name)) open.push(name);
    else if (RAW_ENDS.has(name)) {
      const mayBeMarkup = open.some((outer) => outer !== 'form');
      at = ending[1] ? -1 : endOfRaw(name, html, at, mayBeMarkup);
    }
    if (at === -1 || open.length > DEEPEST) return undefined;
    tag.end = at;
    tags.push(tag);
  }
  return tags;
}

function matchAt(pattern: RegExp, html: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(html);
}

/** Moves the tag's `end` past them. */
function readAttributes(tag: StartTag, html: string): void {
  for (let match; (match = matchAt(ONE_ATTRIBUTE, html, tag.end));) {
    const [whole, gap = '', typed = '', double, single, bare] = match;
    const start = tag.end + gap.length;
    tag.end += whole.length;
    const name = typed.toLowerCase();
    if (tag.attributes.has(name)) continue;
    const value = decoded(double ?? single ?? bare ?? '', whole);
    tag.attributes.set(name, { value, start, end: tag.end });
  }
}

function decoded(value: string, attribute: string): string {
  if (!value.includes('&')) return value;
  if (!/&(?!(?:amp|lt|gt|quot|#39);)/.test(value)) return unescapeHtml(value);
  const [parsed] = parseHtml(`<a${attribute}>`).elements[0]?.attributes.values() ?? [];
  return parsed?.value ?? value;
}

/** The offset after its end tag; or -1 if that is in doubt. */
function endOfRaw(name: string, html: string, from: number, mayBeMarkup: boolean): number {
  const end = matchAt(RAW_ENDS.get(name) as RegExp, html, from);
  if (!end?.[1] || (mayBeMarkup && html.indexOf('<', from) < end.index)) return -1;
  return end.index + end[0].length;
}
