/** `==mark==`, `^sup^`, `~sub~`, `++ctrl+c++`, and abbreviations. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { eachToken } from '../../../../formats/markdown';
import { escapeHtml, escapeRegExp } from '../../../../util/escape';
import { line, RENDERERS } from '../containers/container';
import { eachSentence } from './prose';
import { keepAltPlain, textToken, type Token } from './tree';

/** Each ends at the next of its signs, or after 2,000 steps, so a text is read in linear time. */
const SPANS = {
  mark: /^==(?![\s=])((?:\\.|`[^`]{1,500}`|[^\\`=]|=(?!=)){1,2000})(?<!\s)==(?!=)/s,
  sup: /^\^((?:\\.|[^\s\\`^[\]]){1,200})\^/,
  sub: /^~(?!\/)((?:\\.|[^\s\\`~]){1,200})~(?!~)/,
};
const KEY = /[\w-]{1,30}|"[^"\n]{1,30}"/g;
const KEYS = new RegExp(`^\\+\\+((?:${KEY.source})(?:\\+(?:${KEY.source})){0,9})\\+\\+(?!\\+)`);
const ABBREVIATION = /^ {0,3}\*\[([^\][\n]{1,200})\] ?:(.*)(?:\n|$)/;

export const marks: marked.MarkedExtension = {
  extensions: [
    ...RENDERERS,
    { name: 'containerLine', level: 'inline', start: nextSign, tokenizer: span },
    { name: 'abbreviation', level: 'block', tokenizer: abbreviation, renderer: () => '' },
  ],
  renderer: { image: keepAltPlain },
  hooks: {
    processAllTokens(tokens) {
      explain(tokens);
      return tokens;
    },
  },
};

/** marked asks at each piece of text, so the search ends where that piece must end anyway. */
function nextSign(source: string): number | undefined {
  const at = source.search(/==|\+\+|[~^\\<[*`]/);
  return /[=+~^]/.test(source.charAt(at)) ? at : undefined;
}

function span(this: marked.TokenizerThis, source: string, before: Token[]): Token | undefined {
  const { lexer } = this;
  if (!/^[=+~^]/.test(source) || lexer.state.inRawBlock) return undefined;
  // As in "a==b", "C++" and the second tilde of two.
  const last = before.at(-1)?.raw.slice(-1) ?? '';
  if (last === source[0] || (/^[=+]/.test(source) && /[a-z\d]/i.test(last))) return undefined;

  const [typed, names = ''] = KEYS.exec(source) ?? [];
  if (typed !== undefined)
    return {
      ...line(`<kbd>${names.match(KEY)?.map(key).join('+')}`, '', [], '</kbd>'),
      raw: typed,
    };
  for (const [name, pattern] of Object.entries(SPANS)) {
    const [raw, text = ''] = pattern.exec(source) ?? [];
    if (raw !== undefined)
      return { ...line(`<${name}>`, text, lexer.inlineTokens(text), `</${name}>`), raw };
  }
  return undefined;
}

/** `page-up` is "Page Up". A name in quotes stays as it is. */
function key(name: string): string {
  const shown = name.startsWith('"')
    ? name.slice(1, -1)
    : name.replace(/(?<=\w)-(?=\w)/g, ' ').replace(/\b[a-z]/g, (first) => first.toUpperCase());
  return `<kbd>${escapeHtml(shown)}</kbd>`;
}

function abbreviation(source: string): Token | undefined {
  const [raw, name = '', title = ''] = ABBREVIATION.exec(source) ?? [];
  if (raw === undefined || name.trim() === '') return undefined;
  return { type: 'abbreviation', raw, name: name.trim(), title: title.trim() };
}

/** Puts each use of an abbreviation, as a whole word, in its element. */
function explain(tokens: Token[]): void {
  const titles = new Map<string, string>();
  eachToken(tokens, ({ type, name, title }: Token) => {
    if (type === 'abbreviation') titles.set(name as string, title as string);
  });
  if (titles.size === 0) return;
  const names = [...titles.keys()].sort((a, b) => b.length - a.length).map(escapeRegExp);
  const uses = new RegExp(`(?<![\\p{L}\\p{N}_]|&#?)(${names.join('|')})(?![\\p{L}\\p{N}_])`, 'u');
  const part = (text: string, index: number): Token => {
    if (index % 2 === 0) return textToken(text);
    const title = titles.get(text) ? ` title="${escapeHtml(titles.get(text) ?? '')}"` : '';
    return line(`<abbr${title}>`, text, [textToken(text)], '</abbr>');
  };
  eachSentence(tokens, /./, (pieces) => {
    for (const { token, text } of pieces)
      if (token && uses.test(text)) token.tokens = text.split(uses).map(part);
  });
}
