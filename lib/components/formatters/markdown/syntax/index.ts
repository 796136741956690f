/** The syntax that params add to Markdown. A text gets only the extensions whose marks it has. */
import type { MarkedExtension } from 'marked' with { 'resolution-mode': 'import' };
import type { MarkdownParams } from '../params';

interface Syntax {
  /** Matches every text that uses it. */
  mark: RegExp;
  load(params: MarkdownParams): MarkedExtension;
}

/** marked tries a later extension first. */
const SYNTAX = {
  typographer: {
    mark: /["']|--|\.\.\./,
    load: () => (require('./typographer') as typeof import('./typographer')).typographer,
  },
  alerts: {
    mark: /\[!\w|:::/,
    load: () => (require('./alerts') as typeof import('./alerts')).alerts,
  },
  attributes: {
    mark: /\{ *(?:[:.#]|[\w:-]+=)/,
    load: () => (require('./attributes') as typeof import('./attributes')).attributes,
  },
  codeTitles: {
    mark: /(?:```|~~~)[^`~\n{=]*[{=]/,
    load: () => (require('./code-titles') as typeof import('./code-titles')).codeTitles,
  },
  definitionLists: {
    mark: /\n[ \t>]*:[ \t]/,
    load: (params) =>
      (require('./definitions') as typeof import('./definitions')).definitionLists(params),
  },
  wikiLinks: {
    mark: /\[\[/,
    load: () => (require('../wiki/links') as typeof import('../wiki/links')).wikiLinks,
  },
} satisfies Partial<Record<keyof MarkdownParams, Syntax>>;

type SyntaxName = keyof typeof SYNTAX;

const NAMES = Object.keys(SYNTAX) as SyntaxName[];

export function syntaxOn(params: MarkdownParams): SyntaxName[] {
  return NAMES.filter((name) => params[name]);
}

export function syntaxIn(text: string, on: readonly SyntaxName[]): SyntaxName[] {
  return on.filter((name) => SYNTAX[name].mark.test(text));
}

export function extensionsFor(names: SyntaxName[], params: MarkdownParams): MarkedExtension[] {
  return names.map((name) => SYNTAX[name].load(params));
}
