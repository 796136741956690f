/** Where HTML has URLs. `mapUrls` and `everyUrl` must agree on that. */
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
const META_NAMES =
  'og:(?:url|(?:image|video|audio)(?::url|:secure_url)?)|twitter:(?:image(?::src)?|player|url)|msapplication-(?:tileimage|config)';
const META_NAME = new RegExp(`^(?:${META_NAMES})$`, 'i');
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

/** The `=` of whatever could be an attribute with a URL; and its value, if that is plainly written. */
const POSSIBLE_URL =
  /=(?<=(?:href|src|poster|action|data|cite|background|(srcset)|(style))\s*=)(?:"([^"&]*)")?/gi;
/** A `<style>`; or a `<meta>`, with its attributes if they are plainly written. */
const SPECIAL_TAG =
  /<(?:style|meta(?=((?:[ \t\n]+[\w:-]+(?:="[^"]*"|='[^']*'|=[\w-]+(?=[ \t\n>]))?)*)[ \t\n]*\/?>)|meta)/gi;
const MAY_NAME_URL = new RegExp(`=["']?(?:${META_NAMES})["']`, 'i');
const HARD_TO_TELL = /http-equiv=["']?refresh|(?:name|property|http-equiv)=(?:"[^"]*&|'[^']*&|ms)/i;

/**
 * Whether every URL in some HTML passes `test`, judged without parsing it. It errs on the side of
 * "no": text that only looks like a URL is tested too, and one that is not plainly written fails.
 */
export function everyUrl(html: string, test: (url: string) => boolean): boolean {
  SPECIAL_TAG.lastIndex = 0;
  for (let match; (match = SPECIAL_TAG.exec(html));) {
    if (match[1] === undefined || !everyUrlOfMeta(match[1], test)) return false;
  }
  POSSIBLE_URL.lastIndex = 0;
  for (let match; (match = POSSIBLE_URL.exec(html));) {
    const [, isSet, isStyle, value] = match;
    if (value === undefined || isSet || !(isStyle ? !MAY_HAVE_URL.test(value) : test(value.trim())))
      return false;
    // The value may be text that only looks like one, with a real attribute starting inside it.
    POSSIBLE_URL.lastIndex = match.index + 1;
  }
  return true;
}

function everyUrlOfMeta(attributes: string, test: (url: string) => boolean): boolean {
  if (HARD_TO_TELL.test(attributes)) return false;
  if (!MAY_NAME_URL.test(attributes)) return true;
  return [...attributes.matchAll(/content=(?="([^"&]*)"|)/gi)].every(
    ([, value]) => value !== undefined && test(value.trim()),
  );
}

/**
 * The start of a link, with its `href` if that is plainly written and comes first or after a class;
 * or of what may hold text that only looks like a tag, which is comments and raw text.
 */
const LINK_OR_DOUBT =
  /<(?:a(?:rea)?(?=[\s/>])(?:(?: class="[^"<>]*")? href="([^"&<>]*)"(?=[^<>]*>))?|!(?!doctype html>)|\?|title(?!>[^<]*<\/title>)|script|style|textarea|xmp|iframe|no[efs]|plaintext)/gi;

/** The `href` of each link. Links as Markdown writes them are found in half the time of `startTagsIn`. */
export function hrefsIn(html: string): string[] {
  return (
    plainHrefsIn(html) ??
    startTagsIn(html).flatMap(({ name, attributes }) =>
      name === 'a' || name === 'area' ? (attributes.get('href')?.value ?? []) : [],
    )
  );
}

function plainHrefsIn(html: string): string[] | undefined {
  // A value in single quotes may hold what looks like a link.
  if (html.includes("'") && /=\s*'/.test(html)) return undefined;
  const hrefs: string[] = [];
  LINK_OR_DOUBT.lastIndex = 0;
  for (let match; (match = LINK_OR_DOUBT.exec(html));) {
    if (match[1] === undefined) return undefined;
    hrefs.push(match[1]);
  }
  return hrefs;
}
