/**
 * The one token for whatever has Markdown inside: an alert, a tab, a folding box, a figure, an HTML
 * element or a shortcode. Each way of writing one only has to find its inside, and say what goes around it.
 */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { listsIn, type Token } from '../syntax/tree';

export interface Container extends Token {
  /** The HTML before and after that of `tokens`. */
  open: string;
  close: string;
  tokens: Token[];
}

/** Around blocks. */
export function container(open: string, tokens: Token[], close: string, raw = ''): Container {
  return { type: 'container', raw, open, close, tokens };
}

/** Around a line of text, such as a title. `tokens` are those of `text`. */
export function line(open: string, text: string, tokens: Token[], close: string): Container {
  return { ...container(open, tokens, close), type: 'containerLine', text };
}

/** Like `line`, for Markdown in which `<T>` is text. */
export function label(open: string, text: string, lexer: marked.Lexer, close: string): Container {
  return { ...line(open, text, lexer.inline(text), close), showsHtml: true };
}

function render(this: marked.RendererThis, token: Token): string | false {
  if (!('open' in token)) return false;
  const { type, open, close, tokens, showsHtml } = token as Container;
  if (showsHtml) showHtml(tokens);
  const { parser } = this;
  return (
    open + (type === 'containerLine' ? parser.parseInline(tokens) : parser.parse(tokens)) + close
  );
}

function showHtml(tokens: Token[]): void {
  for (const token of tokens) {
    if (token.type === 'html' || token.escaped)
      Object.assign(token, { type: 'text', escaped: false });
    listsIn(token).forEach(showHtml);
  }
}

/** One that is typed as a quote keeps that type, since marked goes on with it after a line with no `>`. */
export const RENDERERS: marked.RendererExtension[] = [
  'container',
  'containerLine',
  'blockquote',
].map((name) => ({ name, renderer: render }));
