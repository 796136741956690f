import type { Component, Site } from '../../component';
import { headingsAndIdsIn } from '../../formats/headings';
import {
  ancestorsOf,
  applyEdits,
  parseHtml,
  setAttribute,
  textOf,
  type Edit,
  type Element,
} from '../../formats/html';
import { plainText } from '../../formats/plain-text';
import { idGiver, shownText, type Anchor } from '../../kit/heading-ids';
import { hasOpener, syntaxFor, unshield } from '../../kit/tags';
import { escapeHtml } from '../../util/escape';
import { isOff } from '../../util/values';

export interface TocParams {
  /** The levels of heading to list. Default: 2 to 6. */
  levels?: number[];
  /**
   * `add` (the default) gives an id to each heading that has none; `keep` gives none; `overwrite`
   * replaces them all. A function returns a heading's id, or nothing to leave it as it is.
   */
  anchor?: Anchor;
  /** How an id is made from a heading's text: `plain` (the default), or as on GitHub and in Hugo. */
  ids?: 'plain' | 'github';
  /** Make each heading a link to itself. */
  selfLinks?: boolean;
  /** Only headings inside such an element: a tag name, `#id` or `.class`, or several of them joined. */
  root?: string;
}

interface Item {
  text: string;
  anchor?: string;
  level: number;
  items: Item[];
}

/** Gives headings unique ids, and sets `toc` to their outline. */
export const toc: Component<TocParams> = {
  params: {
    levels: 'list',
    anchor: ['string', 'function'],
    ids: 'string',
    selfLinks: 'boolean',
    root: 'string',
  },
  after: ['markdown'],
  traits: ({ anchor, ids }) => ({ headingIds: { anchor, ids } }),

  format(content, context, params, site) {
    const { levels = [2, 3, 4, 5, 6], anchor = 'add', root } = check(params, site);
    if (site.isOwn('toc') && isOff(context.toc)) {
      context.toc = false;
      return content;
    }
    const document = root ? parseHtml(content) : headingsAndIdsIn(content);
    const isListable = (element: Element): boolean => {
      const around = ancestorsOf(element);
      return (
        !around.some(({ attributes }) => attributes.has('data-footnotes')) &&
        (!root || around.some((outer) => matches(outer, root)))
      );
    };
    const headings = new Set(
      document.elements.filter((element) => /^h[1-6]$/.test(element.name) && isListable(element)),
    );
    const kept = document.elements.filter(
      (element) => anchor !== 'overwrite' || !headings.has(element),
    );
    const idFor = idGiver(
      params,
      kept.flatMap((element) => idOf(element) ?? []),
    );

    const syntax = syntaxFor(context, site);
    const edits: Edit[] = [];
    const top: Item = { text: '', level: 0, items: [] };
    const open = [top];
    for (const heading of headings) {
      const bare = textOf(document, heading);
      const html = content.slice(heading.start, heading.end);
      const typed = /<(?:img|math)\b/i.test(html) ? plainText(html) : bare;
      const shown = (some: string): string => (syntax ? unshield(some, syntax) : some);
      const text = shown(typed);
      // An id is made of what is on the screen, which reads better in a URL than TeX does.
      const words = shown(bare) || text;
      if (syntax && hasOpener(unshield(typed, syntax, ''), syntax)) {
        const span = {
          content,
          offset: heading.start + 4,
          length: heading.end - heading.start - 9,
        };
        site.warn(
          'The template tag in this heading has not run yet, so the contents show it as typed.',
          { span, remedy: 'Put "toc" between two swig steps: see docs/content.md.' },
        );
      }
      const level = Number(heading.name.charAt(1));
      const id = idOf(heading);
      const given = idFor({ text: words, level, id }, shown(shownText(document, heading)));
      if (given !== undefined && given !== id) edits.push(setAttribute(heading, 'id', given));
      if (given !== undefined && text !== '' && params.selfLinks)
        edits.push(...selfLink(heading, given, html));

      if (!levels.includes(level)) continue;
      while ((open.at(-1) as Item).level >= level) open.pop();
      const item = { text, anchor: given, level, items: [] };
      open.at(-1)?.items.push(item);
      open.push(item);
    }

    const isOwn = site.isOwn('toc') && typeof context.toc === 'object' && context.toc !== null;
    if (!isOwn)
      context.toc = Object.defineProperty({ items: top.items }, 'toString', {
        value: () => listOf(top.items, ' class="toc"'),
      });
    return applyEdits(content, edits);
  },
};

function check(params: TocParams, site: Site): TocParams {
  const { levels = [], anchor = 'add', ids = 'plain', root = 'a' } = params;
  if (!levels.every((level) => [1, 2, 3, 4, 5, 6].includes(level)))
    throw site.error('"levels" takes only the numbers 1 to 6.', { param: 'levels' });
  if (typeof anchor === 'string' && !['add', 'keep', 'overwrite'].includes(anchor)) {
    throw site.error('"anchor" must be "add", "keep", "overwrite" or a function.', {
      param: 'anchor',
    });
  }
  if (!['plain', 'github'].includes(ids))
    throw site.error('"ids" must be "plain" or "github".', { param: 'ids' });
  if (!/^[.#]?[\w-]+(?:[.#][\w-]+)*$/.test(root))
    throw site.error('"root" must be a simple selector, like "article.post" or "#main".', {
      param: 'root',
    });
  return params;
}

function idOf({ attributes }: Element): string | undefined {
  return attributes.get('id')?.value || undefined;
}

function matches(element: Element, selector: string): boolean {
  const classes = element.attributes.get('class')?.value.split(/\s+/) ?? [];
  const names = [element.name, `#${idOf(element)}`, ...classes.map((name) => `.${name}`)];
  return selector.split(/(?=[.#])/).every((part) => names.includes(part));
}

/** The heading's text is the link, and so names it in any language. A link cannot hold another. */
function selfLink({ start }: Element, id: string, html: string): Edit[] {
  const [startTag = ''] = /^<(?:[^>"']|"[^"]*"|'[^']*')*>/.exec(html) ?? [];
  if (html.includes('<a class="self-link"')) return [];
  const endTag = html.search(/<\/h[1-6]\s*>$|$/i);
  const insert = (at: number, text: string): Edit => ({ start: start + at, end: start + at, text });
  const link = `<a class="self-link" href="#${escapeHtml(id)}"`;
  if (!/<(?:a|button)[\s>]/i.test(html))
    return [insert(startTag.length, `${link}>`), insert(endTag, '</a>')];
  const sign = '<span aria-hidden="true">#</span>';
  return [insert(endTag, ` ${link} aria-labelledby="${escapeHtml(id)}">${sign}</a>`)];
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
