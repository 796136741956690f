/** What a built file refers to, and the anchors that it offers. */
import { cssUrls } from '../formats/css';
import { parseHtml, type Element } from '../formats/html';
import { isRefresh, mapUrls } from '../formats/html-urls';
import { suggest } from '../util/suggest';
import { referencesInManifest } from './web-manifest';

export interface Reference {
  url: string;
  offset: number;
  noun: 'link' | 'image' | 'reference';
  /** Set if it is to a web app manifest, which has references of its own. */
  isManifest?: boolean;
}

export interface Anchors {
  /** For each anchor, how many elements have it as their id. An `<a name>` alone gives 0. */
  counts: Map<string, number>;
  /** Whether it has headings, and most of them have no id. */
  hasBareHeadings: boolean;
  /** What was suggested for each anchor that it lacks. */
  nearest: Map<string, string | undefined>;
}

export interface Scan {
  references: Reference[];
  anchors: Anchors;
  /** The `href` of its `<base>`. */
  base?: string;
}

export function scanCss(css: string): Scan {
  return {
    references: cssUrls(css).map(({ url, start }) => ({ url, offset: start, noun: 'reference' })),
    anchors: anchorsOf([]),
  };
}

export function scanManifest(json: string): Scan {
  return { references: referencesInManifest(json), anchors: anchorsOf([]) };
}

export function scanHtml(html: string): Scan {
  const document = parseHtml(html);
  const scan: Scan = { references: [], anchors: anchorsOf(document.elements) };
  mapUrls(document, (url, element, attribute) => {
    const { name, attributes } = element;
    const rel = attributes.get('rel')?.value ?? '';
    const isHint = /^(?:preconnect|dns-prefetch)$/.test(rel);
    const isManifest = name === 'link' && /(?:^|\s)manifest(?:\s|$)/i.test(rel);
    const isAction = name === 'form' || attribute === attributes.get('formaction');
    if (name === 'base') scan.base ??= url;
    else if (!isHint && !isAction)
      scan.references.push({ url, offset: attribute.start, noun: nounFor(element), isManifest });
    return url;
  });
  return scan;
}

function nounFor(element: Element): Reference['noun'] {
  const { name } = element;
  if (name === 'a' || name === 'area' || isRefresh(element)) return 'link';
  return name === 'img' || name === 'source' ? 'image' : 'reference';
}

function anchorsOf(elements: Element[]): Anchors {
  const counts = new Map<string, number>();
  for (const { name, attributes } of elements) {
    const id = attributes.get('id')?.value;
    if (id !== undefined) counts.set(id, (counts.get(id) ?? 0) + 1);
    const older = name === 'a' ? attributes.get('name')?.value : undefined;
    if (older !== undefined && !counts.has(older)) counts.set(older, 0);
  }
  // The heading above the footnotes always has one.
  const headings = elements.filter(
    ({ name, parent }) => /^h[1-6]$/.test(name) && !parent?.attributes.has('data-footnotes'),
  );
  const withId = headings.filter(({ attributes }) => attributes.has('id'));
  // A layout may give a heading or two an id by itself.
  return { counts, hasBareHeadings: headings.length > withId.length * 2, nearest: new Map() };
}

/** A search for the nearest anchor looks at them all, so a page with thousands gets only so many. */
const MOST_SEARCHES = 100;

export function remedyForAnchor(wanted: string, anchors: Anchors): string | undefined {
  const { counts, hasBareHeadings, nearest } = anchors;
  if (hasBareHeadings)
    return 'Headings on that page have no ids. Add the formatter "toc" to its entry, which gives them some.';
  if (!nearest.has(wanted) && nearest.size < MOST_SEARCHES)
    nearest.set(wanted, suggest(wanted, counts.keys()));
  return nearest.get(wanted);
}
