/** Finds a page's headings and ids with the scanner. To parse every page for them would add a tenth to a build. */
import { parseHtml, type Document, type Element } from './html';
import { scanStartTags } from './start-tags';

/** What keeps the text inside an element out of a document's `text`, or its headings out of the contents. */
const MAY_HIDE_TEXT = /aria-hidden|data-footnote|<annotation/i;

const INLINE_TAG = '<(a|code|del|em|kbd|span|strong)(?: [a-z-]+="[^"<>]*")*>';
/** What follows the start tag of a heading that has only text and flat inline markup. */
const HEADING_REST = new RegExp(`(?<!/>)([^<]*(?:${INLINE_TAG}[^<]*</\\2>[^<]*)*)</(h[1-6])>`, 'y');

/**
 * A document that has at least the headings and the elements with an id. Only a heading is sure to have
 * its text and its `end`, and an element may lack its parent, unless it is among footnotes.
 */
export function headingsAndIdsIn(html: string): Document {
  return scanHeadings(html) ?? parseHtml(html);
}

/** `undefined` unless it is sure to agree with the parser. */
export function scanHeadings(html: string): Document | undefined {
  const tags = MAY_HIDE_TEXT.test(html) ? undefined : scanStartTags(html);
  if (!tags) return undefined;
  const elements: Element[] = [];
  let text = '';
  for (const { name, attributes, start, end: tagEnd } of tags) {
    const textStart = text.length;
    let end = tagEnd;
    if (/^h[1-6]$/.test(name)) {
      HEADING_REST.lastIndex = tagEnd;
      const [, inside = '', , closed] = HEADING_REST.exec(html) ?? [];
      if (closed !== name) return undefined;
      end = HEADING_REST.lastIndex;
      text += /[<&]/.test(inside) ? parseHtml(inside).text : inside;
    } else if (!attributes.has('id')) continue;
    elements.push({ name, attributes, start, end, textStart, textEnd: text.length });
  }
  return { elements, text, html };
}
