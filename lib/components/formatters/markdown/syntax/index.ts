/** The syntax that params add to Markdown. A text gets only the extensions whose marks it has. */
import type { MarkedExtension } from 'marked' with { 'resolution-mode': 'import' };
import type { MarkdownParams } from '../params';

type Param = keyof MarkdownParams;

interface Syntax {
  /** For each param that switches it on, a pattern that matches every text that uses it. */
  marks: Partial<Record<Param, RegExp>>;
  load(params: MarkdownParams): MarkedExtension;
}

/** marked tries a later extension first, and runs its hooks first. */
const SYNTAX: Syntax[] = [
  {
    marks: { marks: /==|[~^]|\+\+|\*\[/ },
    load: () => (require('./marks') as typeof import('./marks')).marks,
  },
  {
    marks: { typographer: /["']|--|\.\.\./ },
    load: () => (require('./typographer') as typeof import('./typographer')).typographer,
  },
  {
    marks: { emoji: /:[\w+-]+:/ },
    load: () => (require('./emoji') as typeof import('./emoji')).emoji,
  },
  {
    marks: { cjk: /[\u1100-\u11FF\u2E80-\uD7FF\uD840-\uD8BF\uF900-\uFFEE]/ },
    load: () => (require('./cjk') as typeof import('./cjk')).cjk,
  },
  {
    marks: { figures: /!\[/ },
    load: () =>
      (require('../containers/figures') as typeof import('../containers/figures')).figures,
  },
  {
    marks: { alerts: /\[!\w|:::/, folding: /\[!\w|:::/, tabs: /:::/ },
    load: (params) => (require('../containers') as typeof import('../containers')).boxes(params),
  },
  {
    marks: { inHtml: /\smarkdown[\s=>]/i, shortcodes: /zjcall\d/ },
    load: (params) =>
      (require('../containers/html') as typeof import('../containers/html')).htmlContainers(params),
  },
  {
    marks: { attributes: /\{ *(?:[:.#]|[\w:-]+=)/ },
    load: () => (require('./attributes') as typeof import('./attributes')).attributes,
  },
  {
    marks: {
      codeTitles: /(?:```|~~~)[^`~\n{=]*[{=]/,
      lineNumbers: /line-?n|numberLines/i,
      diagrams: /mermaid/i,
    },
    load: (params) => (require('../code/fences') as typeof import('../code/fences')).fences(params),
  },
  {
    marks: { shortcodes: /zjcall=/ },
    load: () => (require('../code/included') as typeof import('../code/included')).includedCode,
  },
  {
    marks: { definitionLists: /\n[ \t>]*:[ \t]/ },
    load: (params) =>
      (require('./definitions') as typeof import('./definitions')).definitionLists(params),
  },
  {
    marks: { wikiLinks: /\[\[/ },
    load: () => (require('../wiki/links') as typeof import('../wiki/links')).wikiLinks,
  },
];

const PARAMS = [...new Set(SYNTAX.flatMap(({ marks }) => Object.keys(marks) as Param[]))];

export function syntaxOn(params: MarkdownParams): Param[] {
  return PARAMS.filter((name) => params[name]);
}

/** The numbers of the extensions that a text needs. */
export function syntaxIn(text: string, on: readonly Param[]): number[] {
  if (on.length === 0) return [];
  return SYNTAX.flatMap(({ marks }, at) => (on.some((name) => marks[name]?.test(text)) ? at : []));
}

export function extensionsFor(needed: number[], params: MarkdownParams): MarkedExtension[] {
  return needed.flatMap((at) => SYNTAX[at]?.load(params) ?? []);
}
