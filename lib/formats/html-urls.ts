/** Where HTML has URLs, and how to change them. */
import { cssUrls, forCss } from './css';
import { applyEdits, setAttribute, type Attribute, type Edit } from './html';
import { startTagsIn, type StartTag } from './start-tags';

/** Is given each URL, and the element and attribute that it is in. Returns what it is to become. */
type UrlVisitor<Tag = StartTag> = (url: string, element: Tag, attribute: Attribute) => string;

const URL_ATTRIBUTES = ['href', 'src', 'poster', 'action', 'formaction', 'xlink:href'];
const SET_ATTRIBUTES = ['srcset', 'imagesrcset', 'data-srcset', 'data-lazy-srcset'];
/** Pages also put names, colours and selectors in these, so a value counts only if it looks like a path. */
const LOOSE_ATTRIBUTES = ['cite', 'background', 'data-src', 'data-lazy-src', 'data-poster'];
const LOOKS_LIKE_PATH = /^(?:\.{0,2}\/|\?|[^\s#.{[<]\S*[./]\S*$)/;

/** The names of a `<meta>` whose content is a URL. */
const META_NAME =
  /^(?:og:(?:url|(?:image|video|audio)(?::url|:secure_url)?)|twitter:(?:image(?::src)?|player|url)|msapplication-(?:tileimage|config))$/i;
const REFRESH_URL = /(?<=^[\d.\s]*[;,]\s*url\s*=\s*['"]?)[^'"\s](?:[^'"]*[^'"\s])?/i;

const MAY_HAVE_URL = /url\(|@import|image-set\(/i;
/** A candidate's URL runs to the next space, less any commas at its end. */
const SRCSET_URL = /(?<=^|,)(\s*)(\S*[^\s,])(?=,*(?:\s|$))/g;

export function isRefresh({ name, attributes }: StartTag): boolean {
  return name === 'meta' && attributes.get('http-equiv')?.value.toLowerCase() === 'refresh';
}

function isUrl(name: string, value: string, element: StartTag): boolean {
  if (URL_ATTRIBUTES.includes(name)) return true;
  if (name === 'data') return element.name === 'object';
  if (name !== 'content') return LOOSE_ATTRIBUTES.includes(name) && LOOKS_LIKE_PATH.test(value);
  const isNamed = (key: string): boolean =>
    META_NAME.test(element.attributes.get(key)?.value ?? '');
  return element.name === 'meta' && value !== '' && (isNamed('property') || isNamed('name'));
}

/** The edits that put each URL in a document through `visit`. */
export function mapUrls<Tag extends StartTag>(
  { elements, html }: { elements: Tag[]; html: string },
  visit: UrlVisitor<Tag>,
): Edit[] {
  const edits: Edit[] = [];
  for (const element of elements) {
    if (element.name === 'style') {
      const start = html.indexOf('>', element.start) + 1;
      const value = html.slice(start, element.end);
      const text = mapCss(value, (url, at) =>
        visit(url, element, { value, start: start + at, end: element.end }),
      );
      if (text !== value) edits.push({ start, end: element.end, text });
    }
    for (const [name, attribute] of element.attributes) {
      const { value } = attribute;
      const one = (url: string): string => visit(url, element, attribute);
      let next = value;
      if (SET_ATTRIBUTES.includes(name)) {
        next = value.replace(SRCSET_URL, (_, space: string, url: string) => space + one(url));
      } else if (name === 'style') {
        next = mapCss(value, one);
      } else if (name === 'content' && isRefresh(element)) {
        next = value.replace(REFRESH_URL, one);
      } else if (isUrl(name, value.trim(), element)) {
        next = one(value.trim());
      }
      if (next.trim() !== value.trim()) edits.push(setAttribute(element, name, next));
    }
  }
  return edits;
}

function mapCss(css: string, change: (url: string, at: number) => string): string {
  if (!MAY_HAVE_URL.test(css)) return css;
  const edits = cssUrls(css).flatMap(({ url, start, end }) => {
    const next = url.startsWith('#') ? url : change(url, start);
    return next === url ? [] : { start, end, text: forCss(next) };
  });
  return applyEdits(css, edits);
}

export function rewriteUrls(html: string, visit: UrlVisitor): string {
  return applyEdits(html, mapUrls({ elements: startTagsIn(html), html }, visit));
}

/** The `href` of each link. */
export function hrefsIn(html: string): string[] {
  return startTagsIn(html).flatMap(({ name, attributes }) =>
    name === 'a' || name === 'area' ? (attributes.get('href')?.value ?? []) : [],
  );
}
