/**
 * CommonMark lets `**` open before punctuation, or close after it, only with a space on its other side.
 * Chinese, Japanese and Korean have no such spaces. So next to their characters, marked is told that the
 * rule is met, and does the rest of its work as ever.
 */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { plainTokenizer } from '../../../../formats/markdown';

const CJK =
  '[\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{scx=Hangul}\\p{scx=Bopomofo}\\u3001-\\u303F\\uFF01-\\uFFEE]';
const SIGN = '(?![*_~])[\\p{P}\\p{S}]';
const LETTER = '[^\\s\\p{P}\\p{S}]';
const RUN = '(?:\\*{1,6}|~~)';

/** Punctuation that keeps the run after it from closing. */
const BEFORE_CLOSER = new RegExp(
  `(?=${CJK})${SIGN}(?=${RUN}${LETTER})|${SIGN}(?=${RUN}(?=${CJK})${LETTER})`,
  'gu',
);
/** A letter that keeps the run after it from opening. */
const BEFORE_OPENER = new RegExp(
  `^(?:(?=${CJK})${LETTER}${RUN}${SIGN}|${LETTER}${RUN}(?=${CJK})${SIGN})`,
  'u',
);

const isHeldBack = (source: string, before = ''): boolean =>
  /^[*~]/.test(source) && BEFORE_OPENER.test(before + source.slice(0, 8));

export const cjk: marked.MarkedExtension = {
  hooks: {
    emStrongMask: (masked) => masked.replace(BEFORE_CLOSER, (sign) => 'a'.repeat(sign.length)),
  },
  tokenizer: {
    emStrong(source, masked, before) {
      return (
        isHeldBack(source, before) && plainTokenizer().emStrong.call(this, source, masked, '.')
      );
    },
    del(source, masked, before) {
      return isHeldBack(source, before) && plainTokenizer().del.call(this, source, masked, '.');
    },
  },
};
