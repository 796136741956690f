/**
 * Containers that start in a block of HTML: an element with the attribute `markdown`, and the call of a
 * shortcode, which is marked by comments. The HTML around them stays as it is.
 */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import type { MarkdownParams } from '../params';
import { callAt, inlineCall, NEXT_CALL } from '../shortcodes/tokens';
import type { Token } from '../syntax/tree';
import { container, RENDERERS } from './container';
import { elementAt, MARKED_TAG, withoutAttribute, type Closers } from './elements';

/** Markdown cannot be asked for inside these. */
const VERBATIM = /<!--(?!zjcall)[^]*?(?:-->|$)|<(pre|script|style|textarea)\b[^]*?(?:<\/\1>|$)/;

export function htmlContainers({ inHtml, shortcodes }: MarkdownParams): marked.MarkedExtension {
  const starts = [shortcodes && NEXT_CALL, inHtml && MARKED_TAG.source].filter(Boolean).join('|');
  const closers = new WeakMap<Token[], Closers>();

  /** `siblings` stands for the text that `source` is the rest of. */
  const tokenizer: marked.TokenizerExtensionFunction = function (source, siblings) {
    const [margin] = /^ {0,3}(?=<)/.exec(source) ?? [];
    if (margin === undefined) return undefined;
    const { lexer } = this;
    const known = closers.get(siblings) ?? new Map<number, number>();
    closers.set(siblings, known);
    const readAt = (at: number): Token | undefined =>
      (shortcodes ? callAt(lexer, source, at) : undefined) ??
      (inHtml ? elementAt(lexer, source, at, known) : undefined);

    const first = readAt(margin.length);
    if (first && first.type !== 'html') {
      const [rest = ''] =
        /^[ \t]*(?:\n|$)/.exec(source.slice(margin.length + first.raw.length)) ?? [];
      if (rest || first.raw.length + margin.length === source.length)
        return {
          ...container('', [first], '\n', margin + first.raw + rest),
          isCall: first.isCall as unknown,
        };
    }
    return splitBlock(source, lexer, starts, (at) => (at === margin.length ? first : readAt(at)));
  };

  return {
    extensions: [
      ...RENDERERS,
      { name: 'container', level: 'block', tokenizer },
      ...(shortcodes ? [inlineCall] : []),
    ],
    // What is in an element within a paragraph is Markdown already.
    walkTokens(token) {
      if (inHtml && token.type === 'html' && !token.block)
        token.text = withoutAttribute(token.text as string);
    },
  };
}

/** The block of HTML that `source` starts with, in pieces; `undefined` if it has no container. */
function splitBlock(
  source: string,
  lexer: marked.Lexer,
  starts: string,
  readAt: (at: number) => Token | undefined,
): Token | undefined {
  const html = (raw: string): Token => ({ type: 'html', block: true, raw, text: raw });
  const tokens: Token[] = [];
  const pattern = new RegExp(`${VERBATIM.source}|(?<start>${starts})`, 'gi');
  let done = 0;
  let end =
    (lexer as unknown as { tokenizer: marked.Tokenizer }).tokenizer.html(source)?.raw.length ?? 0;
  for (let match; (match = pattern.exec(source.slice(0, end)));) {
    const token = match.groups?.start === undefined ? undefined : readAt(match.index);
    if (!token) continue;
    tokens.push(html(source.slice(done, match.index)), token);
    done = pattern.lastIndex = match.index + token.raw.length;
    // A blank line inside the container does not end the HTML around it.
    if (done > end) end = done + source.slice(done).search(/\n[ \t]*(?:\n|$)|$/);
  }
  if (tokens.length === 0) return undefined;
  return container('', [...tokens, html(source.slice(done, end))], '\n', source.slice(0, end));
}
