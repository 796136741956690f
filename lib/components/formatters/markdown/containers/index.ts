/** Alerts, folding boxes and tabs share their ways of being written, and so one extension. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import type { MarkdownParams } from '../params';
import { betweenColons, paragraphBeforeColons } from './colons';
import { RENDERERS } from './container';
import { QUOTE_WITH_NOTE, quotedBox } from './quotes';

export function boxes(params: MarkdownParams): marked.MarkedExtension {
  return {
    tokenizer: {
      blockquote(source) {
        return (quotedBox(this, source, params) ?? false) as marked.Tokens.Blockquote | false;
      },
      lheading: paragraphBeforeColons,
    },
    extensions: [
      ...RENDERERS,
      QUOTE_WITH_NOTE,
      {
        name: 'container',
        level: 'block',
        tokenizer(source) {
          return betweenColons(this.lexer, source, params);
        },
      },
    ],
  };
}
