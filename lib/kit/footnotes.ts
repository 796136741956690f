/** Every page numbers its footnotes from 1, so a body that is shown elsewhere needs ids of its own. */
import type { Context } from '../component';
import { applyEdits, parseHtml, type Attribute, type Element } from '../formats/html';
import { shortHash } from '../util/slug';

const NOTES = 'data-footnotes';

function suffixOf({ srcPath, destPath }: Context): string {
  return `--${shortHash(`${srcPath}\n${destPath}`)}`;
}

/** The id that an element gives to a note or to the notes' heading, or that it leads back to. */
function noteIdIn({ name, attributes, parent }: Element): string | undefined {
  if (name === 'a' && [...attributes.keys()].some((key) => /^data-.*backref$/.test(key)))
    return attributes.get('href')?.value.slice(1);
  const section = name === 'li' ? parent?.parent : parent;
  return section?.attributes.has(NOTES) ? attributes.get('id')?.value : undefined;
}

/** A page's body, in which the ids of footnotes and the links to them are unlike any other page's. */
export function withUniqueNoteIds(html: string, page: Context): string {
  if (!html.includes(NOTES)) return html;
  const { elements } = parseHtml(html);
  const ids = new Set(elements.flatMap((element) => noteIdIn(element) ?? []));
  const naming = (one: Attribute | undefined, start = ''): Attribute[] =>
    one?.value.startsWith(start) && ids.has(one.value.slice(start.length)) ? [one] : [];
  const text = suffixOf(page);
  const edits = elements
    .flatMap(({ attributes }) => [
      ...naming(attributes.get('id')),
      ...naming(attributes.get('aria-describedby')),
      ...naming(attributes.get('href'), '#'),
    ])
    .map(({ end }) => {
      const at = /["']/.test(html.charAt(end - 1)) ? end - 1 : end;
      return { start: at, end: at, text };
    });
  return applyEdits(html, edits);
}

/** Undoes `withUniqueNoteIds`, for a step whose anchors will lead to the page itself. */
export function withOwnNoteIds(html: string, page: Context): string {
  return html.includes(NOTES) ? html.replaceAll(suffixOf(page), '') : html;
}
