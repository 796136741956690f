/** What the extensions share for reading marked's tokens, and for making their own. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { cellsOf } from '../../../../formats/markdown';

export type Token = marked.Tokens.Generic;

/** The lists of tokens right inside a token. */
export function listsIn(token: Token): Token[][] {
  if (token.type === 'list') return [token.items as Token[]];
  if (token.type === 'footnote') return [token.content as Token[]];
  if (token.type === 'table') return cellsOf(token).map((cell) => cell.tokens);
  return token.tokens ? [token.tokens] : [];
}

export function textToken(text: string): Token {
  return { type: 'text', raw: text, text };
}

/** The line that starts at `start`, with its line break. */
export function lineFrom(source: string, start: number): string {
  return source.slice(start, source.indexOf('\n', start) + 1 || source.length);
}

/** Lexes the inside of a block. Unless `hasParagraphs`, its text gets no `<p>`. */
export function blocksOf(lexer: marked.Lexer, text: string, hasParagraphs = true): Token[] {
  const { top } = lexer.state;
  lexer.state.top = hasParagraphs;
  const tokens = lexer.blockTokens(text, []);
  lexer.state.top = top;
  return tokens;
}

/** Whether the line at `start` would go on with a paragraph above it. */
export function continuesText({ rules }: marked.Tokenizer, source: string, start: number): boolean {
  const line = lineFrom(source, start);
  if (/^ {0,3}(?:=+|-+)\s*$/.test(line)) return false;
  // It takes two lines to tell a table.
  const sample = `x\n${line}${lineFrom(source, start + line.length)}`;
  return (rules.block.paragraph.exec(sample)?.[0].length ?? 0) > 2;
}

/**
 * The start of the first line after that at `start` which matches `stop`, or is not of the same
 * paragraph. marked's own way to end a paragraph early, `start`, searches the whole page each time.
 */
export function endOfText(
  tokenizer: marked.Tokenizer,
  source: string,
  start: number,
  stop: (line: string) => boolean,
): number {
  let at = start + lineFrom(source, start).length;
  while (at < source.length) {
    const line = lineFrom(source, at);
    if (stop(line) || !continuesText(tokenizer, source, at)) break;
    at += line.length;
  }
  return at;
}

/** The lines that open and close a container between colons. */
export const OPENER = /^ {0,3}:{3,}[ \t]*([a-z][\w-]*)(?:\[(.*)\][ \t]*|[ \t](.*))?\n?$/i;
export const CLOSER = /^ {0,3}:{3,}\s*$/;

/** For `renderer.image`. marked would render our tokens as HTML, in the description too. */
export function keepAltPlain(image: Token): false {
  const plain = (token: Token): Token[] => {
    if (token.type === 'attributedSpan' || token.type === 'containerLine')
      return token.tokens?.flatMap(plain) ?? [];
    if (token.type === 'attributeList' || token.type === 'wikiLink') return [textToken(token.raw)];
    token.tokens &&= token.tokens.flatMap(plain);
    return [token];
  };
  plain(image);
  return false;
}
