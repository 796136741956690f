/** What a built file refers to, and the anchors that it offers. */
import { cssUrls } from '../text/css';
import { mapUrls, parseHtml } from '../text/html';

export interface Reference {
  url: string;
  offset: number;
  noun: 'link' | 'image' | 'reference';
}

export interface Scan {
  references: Reference[];
  anchors: Set<string>;
  /** The `href` of its `<base>`. */
  base?: string;
}

export function scanCss(css: string, from = 0): Reference[] {
  return cssUrls(css).map(({ url, start }) => ({ url, offset: from + start, noun: 'reference' }));
}

export function scanHtml(html: string): Scan {
  const document = parseHtml(html);
  const scan: Scan = { references: [], anchors: new Set() };
  mapUrls(document, (url, { name, attributes }, { start }) => {
    const isHint = /^(?:preconnect|dns-prefetch)$/.test(attributes.get('rel')?.value ?? '');
    const noun =
      name === 'a' || name === 'area'
        ? 'link'
        : name === 'img' || name === 'source'
          ? 'image'
          : 'reference';
    if (name === 'base') scan.base ??= url;
    else if (!isHint) scan.references.push({ url, offset: start, noun });
    return url;
  });

  for (const { name, attributes, start, end } of document.elements) {
    for (const anchor of [
      attributes.get('id'),
      name === 'a' ? attributes.get('name') : undefined,
    ]) {
      if (anchor) scan.anchors.add(anchor.value);
    }
    const style = attributes.get('style');
    if (style) scan.references.push(...scanCss(style.value, style.start));
    if (name === 'style')
      scan.references.push(
        ...scanCss(
          html.slice(start, end).replace(/^<[^>]*>/, (tag) => ' '.repeat(tag.length)),
          start,
        ),
      );
    const isRefresh =
      name === 'meta' && attributes.get('http-equiv')?.value.toLowerCase() === 'refresh';
    const [, url] =
      (isRefresh && /url\s*=\s*['"]?([^'"]+)/i.exec(attributes.get('content')?.value ?? '')) || [];
    if (url !== undefined) scan.references.push({ url, offset: start, noun: 'link' });
  }
  return scan;
}
