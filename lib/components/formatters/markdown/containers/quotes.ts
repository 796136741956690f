/** GitHub's `> [!NOTE]`, and Obsidian's `> [!NOTE]-` and `> [!NOTE]+`, which fold. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { plainTokenizer } from '../../../../formats/markdown';
import type { MarkdownParams } from '../params';
import { warning } from '../syntax/notes';
import { continuesText, type Token } from '../syntax/tree';
import { box } from './boxes';

const GITHUB_KINDS = ['note', 'tip', 'important', 'warning', 'caution'];
const MARKER = /^ {0,3}>[ \t]{0,4}(\[!(\w+)\])([+-])?(?:[ \t](.*))?(?:\n|$)/;

export function quotedBox(
  tokenizer: marked.Tokenizer,
  source: string,
  { alerts, folding }: MarkdownParams,
): Token | undefined {
  const [line, typed = '', name = '', sign, title] = MARKER.exec(source) ?? [];
  const fold = folding && sign ? (sign === '+' ? 'open' : 'closed') : undefined;
  if (line === undefined || !(alerts || fold)) return undefined;
  const quoteOf = (text: string): marked.Tokens.Blockquote | undefined =>
    plainTokenizer().blockquote.call(tokenizer, text);

  const kind = name.toLowerCase();
  if (!GITHUB_KINDS.includes(kind)) {
    const note = warning({
      typed,
      message: `"${typed}" is no kind of alert, so this stays a quote.`,
      remedy: `Use NOTE, TIP, IMPORTANT, WARNING or CAUTION. For a kind of your own, write ":::${kind}".`,
    });
    const quote = quoteOf(source);
    return quote && { ...quote, note };
  }

  // The title is queued first, so that its footnotes are numbered first.
  const token = box({ kind, title, fold }, [], tokenizer.lexer);
  const rest = source.slice(line.length);
  const added = continuesText(tokenizer, rest, 0) ? '> ' : '';
  const quote = quoteOf(added + rest);
  return {
    ...token,
    type: 'blockquote',
    raw: line + (quote?.raw.slice(added.length) ?? ''),
    text: `${line.replace(/^ *> ?/, '')}${quote?.text ?? ''}`,
    tokens: token.tokens.concat(quote?.tokens ?? []),
  };
}

/** A quote that only looks like an alert has a warning in front. */
export const QUOTE_WITH_NOTE: marked.RendererExtension = {
  name: 'blockquote',
  renderer(token) {
    const note = token.note as string | undefined;
    return note === undefined ? false : note + this.parser.renderer.blockquote(token as never);
  },
};
