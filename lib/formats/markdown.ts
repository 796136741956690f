/** Reading Markdown. marked's lexer gets a limit on nesting here: its own has none, and runs out of stack. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { lazy } from '../util/lazy';

export const loadMarked = lazy(() => require('marked') as typeof marked);

/** A pattern for a fenced block of Markdown code, for the markers that must not count inside one. */
export const FENCED_CODE =
  '^[ \\t>]*(?<fence>`{3,}(?=[^`\\n]*$)|~{3,})[^]*?(?:\\n[ \\t>]*\\k<fence>[`~]*[ \\t]*$|(?![^]))';

export const DEEPEST = 100;

export class NestingError extends Error {
  /** `near` is the text at which the limit was passed. */
  constructor(readonly near: string) {
    super(`This Markdown is nested more than ${DEEPEST} levels deep.`);
  }
}

export interface LexerOptions extends marked.MarkedOptions {
  /** Is given each run of inline text as typed. The hook `emStrongMask` sees it only masked. */
  beforeInline?: (text: string) => void;
}

let LimitedLexer: typeof marked.Lexer<string, string> | undefined;

export function lex(markdown: string, options?: LexerOptions): marked.TokensList {
  LimitedLexer ??= limited(loadMarked());
  return new LimitedLexer(options).lex(markdown);
}

function limited({ Lexer }: typeof marked): typeof marked.Lexer<string, string> {
  return class extends Lexer {
    private depth = 0;

    override blockTokens(text: string, tokens?: marked.Token[], isClipped?: boolean): never {
      if (this.depth++ > DEEPEST) throw new NestingError(text);
      const result = super.blockTokens(text, tokens, isClipped);
      this.depth--;
      // It stands for both overloads, each of which returns the list that it was given.
      return result as never;
    }

    override inlineTokens(text: string, tokens?: marked.Token[]): marked.Token[] {
      if (this.depth++ > DEEPEST) throw new NestingError(text);
      (this.options as LexerOptions).beforeInline?.(text);
      const result = super.inlineTokens(text, tokens);
      this.depth--;
      return result;
    }
  };
}

/** marked's own tokenizers, for one that takes their place and only adds to them. */
export function plainTokenizer(): marked.Tokenizer {
  return loadMarked().Tokenizer.prototype as marked.Tokenizer;
}

interface Parent {
  tokens?: marked.Token[];
  items?: marked.Token[];
  /** Of a footnote. */
  content?: marked.Token[];
  header?: marked.Tokens.TableCell[];
  rows?: marked.Tokens.TableCell[][];
}

export function cellsOf(token: marked.Token): marked.Tokens.TableCell[] {
  const { header = [], rows = [] } = token as Parent;
  return token.type === 'table' ? [...header, ...rows.flat()] : [];
}

/** Visits each token, and then those inside it. */
export function eachToken(tokens: marked.Token[], visit: (token: marked.Token) => void): void {
  for (const token of tokens) {
    visit(token);
    const { tokens: inner, items, content } = token as Parent;
    for (const list of [inner, items, content]) if (Array.isArray(list)) eachToken(list, visit);
    for (const cell of cellsOf(token)) eachToken(cell.tokens, visit);
  }
}

/** A label as marked compares it, where "Straße" is "STRASSE". marked does not export its own. */
export function foldLabel(label: string): string {
  return label
    .trim()
    .replace(/[ \t\n]+/g, ' ')
    .toLowerCase()
    .toUpperCase()
    .toLowerCase();
}
