/** How much there is to read in a text or some HTML. */
import { endianness } from 'node:os';
import { parseHtml } from './html';

export interface Count {
  words: number;
  /** Of Chinese and Japanese, which put no spaces between words. */
  characters: number;
}

// What a character is. Up to LETTER, the low bit says that it starts a word, and the next that it goes on with one.
const SPACE = 0;
const SIGN = 2;
const LETTER = 3;
const UNSPACED = 4;
const TAG = 5;
const ENTITY = 6;
const UNKNOWN = 7;

/** By a character's code. It is filled as they are met. */
let kinds: Uint8Array | undefined;

function kindOf(character: string): number {
  if (character === '<') return TAG;
  if (character === '&') return ENTITY;
  if (/[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}ー]/u.test(character)) return UNSPACED;
  if (/[\p{L}\p{N}]/u.test(character)) return LETTER;
  return /\s/.test(character) ? SPACE : SIGN;
}

/** What may hide text from a reader, or stand for a letter or a space. */
const NEEDS_PARSING = /<(?:!|script|style)|&[#\w]/iy;
const ENDS_WORD = /<(?:br|\/(?:p|div|li|h\d|t[dh]|d[dt]))\b/iy;
const ESCAPED_SIGN = /&(?:amp|lt|gt|quot|#39);/y;

/** It is mostly enough to step over the tags, which is much quicker than parsing. */
export function countWords(html: string): Count {
  const quick = /aria-hidden/i.test(html) ? undefined : count(html, true);
  return quick ?? (count(parseHtml(html).text, false) as Count);
}

/** `undefined` for HTML that must be parsed. */
function count(text: string, isHtml: boolean): Count | undefined {
  const known = (kinds ??= new Uint8Array(0x10000).fill(UNKNOWN));
  const codes = codesOf(text);
  const { length } = text;
  let words = 0;
  let characters = 0;
  let isInWord = 0;
  for (let at = 0; at < length; at++) {
    let kind = known[codes[at] as number] as number;
    if (kind > LETTER) {
      if (kind === UNKNOWN) {
        const code = text.codePointAt(at) as number;
        kind = kindOf(String.fromCodePoint(code));
        if (code > 0xffff) at++;
        else if (code < 0xd800 || code > 0xdfff) known[code] = kind;
      }
      if (kind === UNSPACED) {
        characters++;
        kind = SPACE;
      } else if (kind > UNSPACED) {
        const start = at;
        if (isHtml) at = kind === TAG ? endOfTag(text, codes, at) : endOfEntity(text, at);
        if (at === -1) return undefined;
        const isBreak = isInWord === 1 && at > start && startsAt(ENDS_WORD, text, start);
        kind = isBreak ? SPACE : SIGN;
      }
    }
    // By bits, since a branch at each end of a word would take most of the time.
    words += kind & ~isInWord & 1;
    isInWord = (kind | (isInWord & (kind >> 1))) & 1;
  }
  return { words, characters };
}

const IS_BIG_ENDIAN = endianness() === 'BE';
let scratch: { bytes: Buffer; codes: Uint16Array } | undefined;

/** Starts with a text's code units. They are quicker to read here than in the text. */
function codesOf(text: string): Uint16Array {
  if (!scratch || scratch.codes.length < text.length) {
    const codes = new Uint16Array(Math.max(text.length, 1 << 16));
    scratch = { bytes: Buffer.from(codes.buffer), codes };
  }
  const written = scratch.bytes.write(text, 'utf16le');
  if (IS_BIG_ENDIAN) scratch.bytes.subarray(0, written).swap16();
  return scratch.codes;
}

const LESS_THAN = 60;
const GREATER_THAN = 62;

/** Where its last character is; `start` if it is only a sign; or -1 if the HTML must be parsed. */
function endOfTag(html: string, codes: Uint16Array, start: number): number {
  const first = html.charAt(start + 1);
  if ((first === '!' || first === 's' || first === 'S') && startsAt(NEEDS_PARSING, html, start))
    return -1;
  if (first !== '/' && !(first >= 'a' && first <= 'z') && !(first >= 'A' && first <= 'Z'))
    return start;
  for (let at = start + 2; at < html.length; at++) {
    const code = codes[at];
    if (code === GREATER_THAN) return at;
    if (code === LESS_THAN) break;
  }
  return start;
}

/** Likewise. */
function endOfEntity(html: string, start: number): number {
  if (startsAt(ESCAPED_SIGN, html, start)) return ESCAPED_SIGN.lastIndex - 1;
  return startsAt(NEEDS_PARSING, html, start) ? -1 : start;
}

function startsAt(sticky: RegExp, text: string, at: number): boolean {
  sticky.lastIndex = at;
  return sticky.test(text);
}
