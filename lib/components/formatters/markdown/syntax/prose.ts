/** Going through the prose of a text, which is all but its code, addresses and HTML. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { listsIn, type Token } from './tree';

const LITERAL_TAG = /^<(\/?)(?:code|kbd|samp|var|tt|pre|script|style|textarea|math)[\s>]/i;
/** The tokens that are prose inside, and part of the sentence around them. */
const SPANS = new Set([
  'em',
  'strong',
  'del',
  'link',
  'wikiLink',
  'attributedSpan',
  'containerLine',
]);

/** A stretch of a sentence. It has a `token` if it is prose. */
export interface Piece {
  text: string;
  token?: Token;
}

function piecesOf(tokens: Token[]): Piece[] {
  const pieces: Piece[] = [];
  let literal = 0;
  const add = (token: Token): void => {
    const { type, raw } = token;
    if (SPANS.has(type) && !token.autolink) token.tokens?.forEach(add);
    else if (type === 'br' || /^<br\b/i.test(raw)) pieces.push({ text: ' ' });
    else if (type === 'html') {
      const slash = LITERAL_TAG.exec(raw)?.[1];
      if (slash !== undefined) literal = Math.max(0, literal + (slash ? -1 : 1));
    } else if (type === 'text' || type === 'escape') {
      const isProse = type === 'text' && !token.escaped && literal === 0;
      if (token.text)
        pieces.push({ text: token.text as string, token: isProse ? token : undefined });
    } else if (type !== 'checkbox') pieces.push({ text: 'x' });
  };
  tokens.forEach(add);
  return pieces;
}

/** An extension that gives `change` each paragraph, heading or cell whose Markdown has `mark`. */
export function onProse(mark: RegExp, change: (pieces: Piece[]) => void): marked.MarkedExtension {
  return {
    hooks: {
      processAllTokens(tokens) {
        eachSentence(tokens, mark, change);
        return tokens;
      },
    },
  };
}

export function eachSentence(
  blocks: Token[],
  mark: RegExp,
  change: (pieces: Piece[]) => void,
): void {
  for (const block of blocks) {
    const hasText = /^(?:table|paragraph|heading|text|term|containerLine)$/.test(block.type);
    if (!hasText) for (const list of listsIn(block)) eachSentence(list, mark, change);
    else if (mark.test((block.text as string | undefined) ?? block.raw))
      for (const list of listsIn(block)) change(piecesOf(list));
  }
}
