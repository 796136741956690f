/** The ids of headings, for the step that gives them and for those that link to them. */
import { parseHtml, type Document, type Element } from '../formats/html';
import { lazy } from '../util/lazy';
import { slugify } from '../util/slug';

export interface Heading {
  text: string;
  level: number;
  /** The one that it has already. */
  id?: string;
  /** That of an `<a name>` right before it, or inside it. */
  name?: string;
}

export type Anchor = 'add' | 'keep' | 'overwrite' | ((heading: Heading) => string | undefined);

export interface IdRule {
  anchor?: Anchor;
  ids?: 'plain' | 'github';
}

/** The text that GitHub makes an id from: with every space, and without an image's description. */
export function shownText({ text }: Document, { textStart, textEnd }: Element): string {
  const shown = text.slice(textStart, textEnd);
  return shown.includes('\n') ? shown.trim().replace(/\s+/g, ' ') : shown;
}

/** An empty link, which Markdown puts in a paragraph, at the end of some HTML. */
const LAST_ANCHOR = /<a\s[^<>]*>\s*(?:<\/a>\s*)?(?:<\/p>\s*)?$/i;

export function anchorNameOf({ html }: Document, { start, end }: Element): string | undefined {
  let from = start;
  // Such a link has three tags at most.
  for (let tags = 0; tags < 3 && from > 0; tags++)
    from = Math.max(html.lastIndexOf('<', from - 1), 0);
  const near = html.slice(start, end) + (LAST_ANCHOR.exec(html.slice(from, start))?.[0] ?? '');
  if (!/\sname\s*=/i.test(near)) return undefined;
  return parseHtml(near)
    .elements.map(({ name, attributes }) => name === 'a' && attributes.get('name')?.value)
    .find((name): name is string => Boolean(name));
}

const loadSlugger = lazy(() => require('github-slugger') as { slug(text: string): string });

export function githubSlug(text: string): string {
  if (/^[\w -]+$/.test(text)) return text.toLowerCase().replaceAll(' ', '-');
  // An id cannot be empty. This is the one that Hugo gives.
  return loadSlugger().slug(text) || 'heading';
}

/** Gives the id of each heading of a page, when asked in their order. `taken` are the ids that stay. */
export function idGiver(
  { anchor = 'add', ids }: IdRule,
  taken: string[],
): (heading: Heading, shown: string) => string | undefined {
  const unique = uniqueAmong(taken);
  return ({ name, ...heading }, shown) => {
    const { text, id } = heading;
    let wanted: string | undefined;
    if (typeof anchor === 'function')
      wanted = anchor(name === undefined ? heading : { ...heading, name }) || undefined;
    else if (anchor === 'overwrite' || (anchor === 'add' && id === undefined))
      wanted = ids === 'github' ? githubSlug(shown) : slugify(text);
    if (name !== undefined && wanted === name && typeof anchor === 'function') return name;
    return wanted === undefined || (wanted === id && anchor !== 'overwrite') ? id : unique(wanted);
  };
}

/** Hands out ids, numbering those that are taken. */
export function uniqueAmong(ids: string[]): (wanted: string) => string {
  const taken = new Map(ids.map((id) => [id, 0]));
  return (wanted) => {
    let id = wanted;
    while (taken.has(id)) {
      const number = (taken.get(wanted) ?? 0) + 1;
      taken.set(wanted, number);
      id = `${wanted}-${number}`;
    }
    taken.set(id, 0);
    return id;
  };
}

/** Stands where a page asks for its contents. `markdown` writes it, and `toc` fills it in. */
export const CONTENTS_MARK = '<!--jstatic:contents-->';
