/** `jstatic/kit`: what a component needs to rewrite links or to add tags, as the built-in ones do. All of this is public. */
import type { QueryDefinition, Site } from '../component';
import { parseHtml } from '../formats/html';
import { rewriteUrls as rewrite } from '../formats/html-urls';
import { absoluteUrls } from '../util/urls';
import { LINK_QUERIES } from './targets';

export { escapeHtml } from '../util/escape';
export { isExternal } from '../util/urls';
export { fromAnyPage, linkByName, resolveReference } from './targets';

/** A start tag in some HTML. */
export interface Tag {
  /** In lower case, like the names of its attributes. */
  readonly name: string;
  /** Each `value` has its entities decoded. */
  readonly attributes: ReadonlyMap<string, { readonly value: string }>;
  /** The offset of its `<`. */
  readonly start: number;
}

/** The start tags of some HTML, in order. What only looks like one, as in a comment or a script, is left out. */
export function tagsIn(html: string): Tag[] {
  return parseHtml(html).elements;
}

/** Puts each URL in some HTML through `change`: those of links, images, `srcset`, inline CSS and so on. */
export function rewriteUrls(html: string, change: (url: string, tag: Tag) => string): string {
  return rewrite(html, change);
}

/** A component that calls `resolveReference`, `linkByName` or `fromAnyPage` needs these among its `queries`. */
export const linkQueries: Readonly<Record<string, QueryDefinition<object>>> = LINK_QUERIES;

/** The full URL for a link of the site; `undefined` if the options do not say where that is published. */
export function absoluteUrl(link: string, site: Site): string | undefined {
  return absoluteUrls(site.options)?.(link);
}
