/** Headings that template tags fill in, repeat or leave out. They are outlined once the tags have run. */
import type { Context, Site } from '../../../component';
import { headingsAndIdsIn } from '../../../formats/headings';
import { applyEdits, textOf, type Document, type Element } from '../../../formats/html';
import { leaveForAfterTags } from '../../../kit/after-tags';
import { hasOpener, unshield, type TagSyntax } from '../../../kit/tags';
import { nested, withContents, type Entry, type Item } from './contents';
import { outline, type Rule } from './outline';

/** Tells the page's own headings from those of a partial or of another page's body, which are left alone. */
const MARK = 'data-jstatic-heading';
const MARKS = new RegExp(` ${MARK}`, 'gi');

/** By `site.rendering`: the entries that the page turned out to have. */
const found = new WeakMap<object, Entry[]>();

/** Whether a heading holds a tag, or may lie inside a block or a comment. */
export function dependOnTags({ html }: Document, headings: Element[], syntax: TagSyntax): boolean {
  const before = html.slice(0, headings.at(-1)?.start ?? 0);
  return (
    [syntax.tagControls, syntax.cmtControls].some(([opener]) => before.includes(opener)) ||
    headings.some(({ start, end }) => holdsTag(html.slice(start, end), syntax))
  );
}

function holdsTag(text: string, syntax: TagSyntax): boolean {
  return hasOpener(unshield(text, syntax, ''), syntax);
}

/**
 * Has the next step, `swig`, outline the headings as it prints them. Gives the contents, which have the
 * `guess` until then. A page that has shown a wrong guess is rendered again.
 */
export function outlineAfterTags(
  { html }: Document,
  headings: Element[],
  guess: Entry[],
  rule: Rule,
  context: Context,
  site: Site,
): { readonly items: Item[] } {
  const expected = (site.lastRendering && found.get(site.lastRendering)) ?? guess;
  let items = nested(expected);
  let isRead = false;
  const marks = headings.map(({ start, name }) => {
    const at = start + 1 + name.length;
    return { start: at, end: at, text: ` ${MARK}` };
  });

  leaveForAfterTags(context, {
    template: applyEdits(html, marks),
    finish(printed) {
      const document = headingsAndIdsIn(printed);
      const own = document.elements.filter(({ attributes }) => attributes.has(MARK));
      const { html: result, entries } = outline(document, own, rule);
      found.set(site.rendering, entries);
      if (isRead && JSON.stringify(entries) !== JSON.stringify(expected)) site.renderAgain();
      items = nested(entries);
      return withContents(result.replace(MARKS, ''), entries);
    },
  });
  return {
    get items() {
      isRead = true;
      return items;
    },
  };
}

export function warnOfTags(
  document: Document,
  headings: Element[],
  syntax: TagSyntax,
  site: Site,
): void {
  for (const heading of headings.filter((one) => holdsTag(textOf(document, one), syntax))) {
    const { start, end } = heading;
    site.warn(
      'The template tag in this heading has not run yet, so the contents show it as typed.',
      {
        span: { content: document.html, offset: start + 4, length: end - start - 9 },
        remedy: 'Put "toc" right before "swig" in the formatters.',
      },
    );
  }
}
