/**
 * Most HTML is as plainly written as Markdown's, and what a step wants of it can be found without
 * parsing it. Each function here gives `undefined` unless it is sure to agree with the parser.
 */
import { unescapeHtml } from '../util/escape';
import { parseHtml, type Attribute, type Document, type Element } from './html';

const ATTRIBUTE = ' [a-z][a-z-]*(?:="[^"<>]*")?';
const ATTRIBUTES = `(?:${ATTRIBUTE})*`;
/** The starts of the names of elements that change how the parser reads what is inside them. */
const SPECIAL = 'script|style|textarea|title|xmp|iframe|no[efs]|plaintext|svg|math|annotation|form';
const NAME = `(?!${SPECIAL})[a-z][a-z\\d]*`;
const NOT_PLAIN = new RegExp(`<(?!(?:/${NAME}|${NAME}${ATTRIBUTES}(?: ?/)?)>)`);

/** Whether every `<` starts a tag, and no text is silent. */
function isPlain(html: string): boolean {
  return !NOT_PLAIN.test(html) && !html.includes('aria-hidden') && !html.includes('data-footnote');
}

const INLINE = '(?:a|code|del|em|kbd|span|strong)';
const HEADING_OR_ID = /<(h[1-6](?![a-z\d])|[a-z][a-z\d]*(?=(?: [^<>]*)? id\b))([^<>]*)>/g;
const ID = new RegExp(`^((?:(?! id[^a-z-])${ATTRIBUTE})*) id="([^"&]*)"`);
/** What is in a heading, and its end tag. */
const HEADING_REST = new RegExp(
  `([^<]*(?:<(${INLINE})${ATTRIBUTES}>[^<]*</\\2>[^<]*)*)</(h[1-6])>`,
  'y',
);

/** Only the headings and the elements with an id. They have no parent and no other attribute, and only headings have text. */
export function headingsAndIdsIn(html: string): Document | undefined {
  if (!isPlain(html)) return undefined;
  const elements: Element[] = [];
  let text = '';
  HEADING_OR_ID.lastIndex = 0;
  for (let match; (match = HEADING_OR_ID.exec(html));) {
    const [, name = '', given = ''] = match;
    const start = match.index;
    const attributes = new Map<string, Attribute>();
    if (given.includes(' id')) {
      const [whole, before = '', value = ''] = ID.exec(given) ?? [];
      if (whole === undefined) return undefined;
      const at = start + 1 + name.length;
      attributes.set('id', { value, start: at + before.length + 1, end: at + whole.length });
    }
    const textStart = text.length;
    let end = HEADING_OR_ID.lastIndex;
    if (/^h[1-6]$/.test(name)) {
      HEADING_REST.lastIndex = end;
      const [, inside = '', , closed] = HEADING_REST.exec(html) ?? [];
      if (closed !== name) return undefined;
      end = HEADING_REST.lastIndex;
      text += /[<&]/.test(inside) ? parseHtml(inside).text : inside;
    }
    elements.push({ name, attributes, start, end, textStart, textEnd: text.length });
  }
  return { elements, text, html };
}

const NOT_IN_PARAGRAPHS = new RegExp(`<(?!/?(?:p|br|img|${INLINE})[ />])`);

/** Whether some HTML is only paragraphs of inline markup with no ids, and has closed all that it opens. */
export function isParagraphs(html: string): boolean {
  if (!isPlain(html) || NOT_IN_PARAGRAPHS.test(html) || / id[ =/>]/.test(html)) return false;
  // The end of a paragraph closes all that is open inside it.
  const parts = html.split('</p>');
  const isParagraph = (part: string): boolean =>
    /^\s*<p>/.test(part) && part.indexOf('<p') === part.lastIndexOf('<p');
  return parts.pop()?.trim() === '' && parts.every(isParagraph);
}

const PARAGRAPH_TAG = '/p>|p>(?<=(?:^|</p>)\\s*<p>)';
const INLINE_TAG = `/?${INLINE}(?: (?:href|class|title)="[^"<>]*")*>`;
const NOT_ONLY_TEXT = new RegExp(
  `<(?!${INLINE_TAG}|${PARAGRAPH_TAG})|&(?!(?:amp|lt|gt|quot|#39);)`,
);

/** The text of paragraphs and inline markup that hide nothing. */
export function textOfParagraphs(html: string): string | undefined {
  if (NOT_ONLY_TEXT.test(html)) return undefined;
  return unescapeHtml(html.replaceAll('</p>', ' ').replace(/<[^>]*>/g, ''));
}
