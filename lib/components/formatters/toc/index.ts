import type { Component, Site } from '../../../component';
import { headingsAndIdsIn } from '../../../formats/headings';
import { ancestorsOf, parseHtml, type Element } from '../../../formats/html';
import type { Anchor } from '../../../kit/heading-ids';
import { syntaxFor, unshield } from '../../../kit/tags';
import { isOff } from '../../../util/values';
import { nested, printable, withContents, type Item } from './contents';
import { idOf, outline } from './outline';
import { dependOnTags, outlineAfterTags, warnOfTags } from './tags';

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
  /** Show the contents where a line of Markdown is only `[TOC]` or `[[toc]]`, or a list has `{:toc}`. */
  marker?: boolean;
}

/** Gives headings unique ids, and sets `toc` to their outline. */
export const toc: Component<TocParams> = {
  params: {
    levels: 'list',
    anchor: ['string', 'function'],
    ids: 'string',
    selfLinks: 'boolean',
    root: 'string',
    marker: 'boolean',
  },
  after: ['markdown'],
  traits: ({ anchor, ids, marker }) => ({
    headingIds: { anchor, ids },
    ...(marker && { showsContents: true }),
  }),

  format(content, context, params, site) {
    const { root } = check(params, site);
    if (site.isOwn('toc') && isOff(context.toc)) {
      context.toc = false;
      return withContents(content, []);
    }
    const document = root ? parseHtml(content) : headingsAndIdsIn(content);
    const isListable = (element: Element): boolean => {
      const around = ancestorsOf(element);
      return (
        !around.some(({ attributes }) => attributes.has('data-footnotes')) &&
        (!root || around.some((outer) => matches(outer, root)))
      );
    };
    const headings = document.elements.filter(
      (element) => /^h[1-6]$/.test(element.name) && isListable(element),
    );
    const syntax = syntaxFor(context, site);
    const { html, entries } = outline(
      document,
      headings,
      params,
      syntax && ((text) => unshield(text, syntax)),
    );

    let contents: { readonly items: Item[] } = { items: nested(entries) };
    if (syntax && dependOnTags(document, headings, syntax)) {
      const [next] = site.laterSteps;
      if (next?.type === 'swig' && next.traits.runsTags)
        contents = outlineAfterTags(document, headings, entries, params, context, site);
      else warnOfTags(document, headings, syntax, site);
    }

    const isOwn = site.isOwn('toc') && typeof context.toc === 'object' && context.toc !== null;
    if (!isOwn) context.toc = printable(contents);
    return withContents(html, entries, syntax);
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

function matches(element: Element, selector: string): boolean {
  const classes = element.attributes.get('class')?.value.split(/\s+/) ?? [];
  const names = [element.name, `#${idOf(element)}`, ...classes.map((name) => `.${name}`)];
  return selector.split(/(?=[.#])/).every((part) => names.includes(part));
}
