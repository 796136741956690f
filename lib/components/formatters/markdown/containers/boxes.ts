/** The markup of alerts, folding boxes and tabs, however they are written. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { textToken, type Token } from '../syntax/tree';
import { container, label, line, type Container } from './container';

export interface Box {
  /** A word in lower case, for an alert. */
  kind?: string;
  /** Markdown. */
  title?: string;
  /** For one that folds: how it starts. */
  fold?: 'open' | 'closed';
}

export function box(
  { kind, title = '', fold }: Box,
  inside: Token[],
  lexer: marked.Lexer,
): Container {
  const [outer, inner] = fold ? ['details', 'summary'] : ['div', 'p'];
  const classOf = (name: string): string => (kind === undefined ? '' : ` class="${name}"`);
  const text = title.trim() || (kind ?? 'details').replace(/^./, (first) => first.toUpperCase());
  return container(
    `<${outer}${classOf(`markdown-alert markdown-alert-${kind}`)}${fold === 'open' ? ' open' : ''}>\n`,
    [
      label(`<${inner}${classOf('markdown-alert-title')}>`, text, lexer, `</${inner}>\n`),
      ...inside,
    ],
    `</${outer}>\n`,
  );
}

const TAB = '<div class="markdown-tab">\n';
const TAB_TITLE = '<p class="markdown-tab-title">';

/** As built, the panels follow each other under their titles. A script makes tabs of them. */
export function tabs(panels: Token[]): Container {
  return container('<div class="markdown-tabs">\n', panels, '</div>\n');
}

export function tab(title: string, inside: Token[], lexer: marked.Lexer): Container {
  return container(TAB, [label(TAB_TITLE, title, lexer, '</p>\n'), ...inside], '</div>\n');
}

/** Its title is plain text, since it is often a name like `__init__.py`. */
export function codeTab(title: string, code: Token): Container {
  const heading = line(TAB_TITLE, '', [textToken(title)], '</p>\n');
  return container(TAB, [heading, code], '</div>\n');
}
