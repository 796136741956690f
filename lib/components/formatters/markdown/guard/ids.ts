/** An extension may make a heading's id from its text, and so from the stand-in of a tag in it. */
import { applyEdits, parseHtml, setAttribute } from '../../../../formats/html';
import { uniqueAmong } from '../../../../kit/heading-ids';
import { slugify } from '../../../../util/slug';

/**
 * Gives such an id, and the links to it, the tag's words in place of its stand-in. A tag that the author
 * put in an id is nowhere else in the HTML, and stays. `wordsOf` takes a stand-in's number.
 */
export function cleanIds(html: string, word: string, wordsOf: (tag: number) => string): string {
  if (!new RegExp(`\\s(?:id|name)=["']?[^"'<>=]*${word}\\d`, 'i').test(html)) return html;
  const standIn = new RegExp(`${word}(\\d+)[a-z]${word}`, 'gi');
  const places = parseHtml(html).elements.flatMap((element) =>
    [...element.attributes].flatMap(([name, { value }]) => {
      const isLink = name === 'href' && value.startsWith('#');
      const isId = name === 'id' || (name === 'name' && element.name === 'a');
      return isLink || isId ? { element, name, isLink, id: value.slice(isLink ? 1 : 0) } : [];
    }),
  );
  const rest = applyEdits(
    html,
    places.map(({ element, name }) => setAttribute(element, name, '')),
  );
  const copied = new Set([...rest.matchAll(standIn)].map(([, number]) => number));

  const ids = places.flatMap(({ id, isLink }) => (isLink ? [] : id));
  const unique = uniqueAmong(ids);
  const renamed = new Map<string, string>();
  for (const id of new Set(ids)) {
    const wanted = id.replace(standIn, (whole, number: string) => {
      const words = wordsOf(Number(number));
      return copied.has(number) ? words && slugify(words) : whole;
    });
    if (wanted !== id) renamed.set(id, unique(wanted || 'section'));
  }
  return applyEdits(
    html,
    places.flatMap(({ element, name, isLink, id }) => {
      const next = renamed.get(id);
      return next === undefined ? [] : setAttribute(element, name, isLink ? `#${next}` : next);
    }),
  );
}
