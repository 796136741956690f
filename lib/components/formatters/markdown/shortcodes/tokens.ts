/** The marks of calls as marked's tokens. See marks.ts. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { withoutIndent } from '../../../../formats/indent';
import { container, line } from '../containers/container';
import { blocksOf, type Token } from '../syntax/tree';
import { BLOCK_OPEN, blockMarks, INLINE_OPEN, inlineMarks } from './marks';

export const NEXT_CALL = BLOCK_OPEN;

/** The marks of the call that opens at `start`, and what is between them. */
function between(
  source: string,
  start: number,
  opener: RegExp,
  marksOf: typeof blockMarks,
): [open: string, inside: string, close: string] | undefined {
  opener.lastIndex = start;
  const call = opener.exec(source)?.groups?.call;
  if (call === undefined) return undefined;
  const [open, close] = marksOf(Number(call));
  const end = source.indexOf(close, start);
  return end === -1 ? undefined : [open, source.slice(start + open.length, end), close];
}

const [BLOCK, INLINE] = [new RegExp(BLOCK_OPEN, 'y'), new RegExp(INLINE_OPEN, 'y')];

export function callAt(lexer: marked.Lexer, source: string, start: number): Token | undefined {
  const parts = between(source, start, BLOCK, blockMarks);
  if (!parts) return undefined;
  const [open, inside, close] = parts;
  const token = inside.includes('\n')
    ? container(open, blocksOf(lexer, withoutIndent(inside)), close)
    : line(open, inside, lexer.inline(inside), close);
  return { ...token, raw: parts.join(''), isCall: true };
}

export const inlineCall: marked.TokenizerExtension = {
  name: 'containerLine',
  level: 'inline',
  tokenizer(source) {
    const parts = between(source, 0, INLINE, inlineMarks);
    if (!parts) return undefined;
    const [open, inside, close] = parts;
    return { ...line(open, inside, this.lexer.inlineTokens(inside), close), raw: parts.join('') };
  },
};
