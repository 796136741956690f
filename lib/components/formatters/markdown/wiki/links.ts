/** Reads `[[Name|text]]` and `![[photo.png]]`. Where they lead is left open, in a note. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { escapeHtml } from '../../../../util/escape';
import { note } from '../syntax/notes';
import { keepAltPlain, textToken, type Token } from '../syntax/tree';

const WIKI_LINK = /^(!?)\[\[([^[\]|`\n]{1,500}?)(?:\\?\|([^[\]\n]{0,1000}))?\]\]/;
/** What makes `[[1]]` the text of a plain link. */
const DESTINATION = /^(?:\((?:<|[^\s()]{0,2000}(?:[()]|\s+["']))|\[([^[\]]{1,200})\])/;
const IMAGE = /\.(?:a?png|avif|bmp|gif|jpe?g|svg|webp)(?:#[^#]*)?$/i;
/** The end of an image's label: `200` or `200x100`, alone or after a bar. */
const SIZE = /(?:^|\\?\|) *(\d+)(?:x(\d+))?$/;

export const wikiLinks: marked.MarkedExtension = {
  // It needs no `start`, since marked ends a piece of text at each `[` and `!`.
  extensions: [{ name: 'wikiLink', level: 'inline', tokenizer, renderer }],
  renderer: { image: keepAltPlain },
};

function tokenizer(this: marked.TokenizerThis, source: string): Token | undefined {
  const [raw, embeds, typedName = '', typedLabel = ''] = WIKI_LINK.exec(source) ?? [];
  const { lexer } = this;
  const [name, label] = [typedName.trim(), typedLabel.trim()];
  if (raw === undefined || name === '' || lexer.state.inRawBlock) return undefined;
  // An odd backtick starts code, which goes on past the brackets.
  if (label.split('`').length % 2 === 0) return undefined;
  const [destination, reference] = DESTINATION.exec(source.slice(raw.length)) ?? [];
  if (destination && (reference === undefined || reference.toLowerCase() in lexer.tokens.links))
    return undefined;

  if (embeds && IMAGE.test(name)) return { type: 'wikiLink', raw, name, label };
  if (lexer.state.inLink) return undefined;
  lexer.state.inLink = true;
  const tokens = label ? lexer.inlineTokens(label) : [textToken(name.replace(/^#/, ''))];
  lexer.state.inLink = false;
  return { type: 'wikiLink', raw, name, tokens };
}

function renderer(this: marked.RendererThis, token: Token): string {
  const { raw, name, label } = token as Token & { name: string; label: string };
  const target = `data-wiki="${note(raw, name)}"`;
  if (token.tokens) return `<a ${target}>${this.parser.parseInline(token.tokens)}</a>`;
  const [, width, height] = SIZE.exec(label) ?? [];
  const alt = label.replace(SIZE, '').trim() || name.replace(/^.*\//, '').replace(IMAGE, '');
  const size = (width ? ` width="${width}"` : '') + (height ? ` height="${height}"` : '');
  return `<img ${target} alt="${escapeHtml(alt)}"${size}>`;
}
