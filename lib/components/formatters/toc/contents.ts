/** The value `toc` that templates get. */
import { CONTENTS_MARK } from '../../../kit/heading-ids';
import { shield, type TagSyntax } from '../../../kit/tags';
import { escapeHtml } from '../../../util/escape';

export interface Entry {
  text: string;
  anchor?: string;
  level: number;
}

export interface Item extends Entry {
  items: Item[];
  /** Not enumerable, so that an item can be printed as JSON. */
  parent?: Item;
}

/** Puts each heading below the nearest earlier one of a higher level. */
export function nested(entries: readonly Entry[]): Item[] {
  const top: Item[] = [];
  let last: Item | undefined;
  for (const entry of entries) {
    let parent = last;
    while (parent && parent.level >= entry.level) parent = parent.parent;
    last = { ...entry, items: [] };
    if (parent) Object.defineProperty(last, 'parent', { value: parent });
    (parent?.items ?? top).push(last);
  }
  return top;
}

/** Makes `contents` print as a list. */
export function printable(contents: { readonly items: Item[] }): object {
  return Object.defineProperty(contents, 'toString', {
    value: () => listOf(contents.items, ' class="toc"'),
  });
}

/** `html` with the list where the page asks for it. With `syntax`, swig is still to run the result. */
export function withContents(html: string, entries: readonly Entry[], syntax?: TagSyntax): string {
  if (!html.includes(CONTENTS_MARK)) return html;
  const list = listOf(nested(entries), ' class="toc"');
  // In a `nav`, so that it is left out of the summary and the search index.
  const nav = list && `<nav>${syntax ? shield(list, syntax) : list}</nav>\n`;
  return html.replace(new RegExp(`${CONTENTS_MARK}\n?`, 'g'), () => nav);
}

function listOf(items: Item[], attributes = ''): string {
  const entries = items.map(({ text, anchor, items: below }) => {
    const label =
      anchor === undefined
        ? escapeHtml(text)
        : `<a href="#${escapeHtml(anchor)}">${escapeHtml(text)}</a>`;
    return `<li>${label}${listOf(below)}</li>`;
  });
  return items.length === 0 ? '' : `<ol${attributes}>${entries.join('')}</ol>`;
}
