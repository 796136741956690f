/** A paragraph cannot hold a block: a browser ends it there, and makes an empty one of its end tag. */
import { parseHtml, type Element } from './html';

const NAMES =
  'address|article|aside|blockquote|details|dialog|div|dl|fieldset|figure|footer|form|h[1-6]|header|hgroup|hr|main|menu|nav|ol|p|pre|search|section|table|ul';
const BLOCK = new RegExp(`^(?:${NAMES})$`);
const BLOCK_TAG = new RegExp(`</?(?:${NAMES})[\\s/>]`, 'i');
/** What needs no paragraph when it stands beside a block. */
const UNSEEN = /^(?:script|style|link|template)$/;
const NO_TEXT = /^(?:\s|<br\s*\/?>|<\/[^<>]*>|<!--(?:(?!-->)[^])*-->)*$/;

/** The stretches of `html` that are a block, or an element around one; and what is unseen beside them. */
function blocksIn(html: string): Pick<Element, 'start' | 'end'>[] {
  const outermost: (Element & { hasBlock?: boolean })[] = [];
  for (const element of parseHtml(html).elements) {
    if (!element.parent) outermost.push(element);
    if (BLOCK.test(element.name)) Object.assign(outermost.at(-1) ?? {}, { hasBlock: true });
  }
  if (!outermost.some(({ hasBlock }) => hasBlock)) return [];
  return outermost.flatMap(({ name, start, end, hasBlock }, index) => {
    if (!hasBlock && !UNSEEN.test(name)) return [];
    if (/^(?:hr|link)$/.test(name))
      return { start, end: html.indexOf('>', start) + 1 || html.length };
    const isClosed = new RegExp(`</${name}\\s*>$`, 'i').test(html.slice(start, end));
    return { start, end: isClosed ? end : (outermost[index + 1]?.start ?? html.length) };
  });
}

/** `html` as a paragraph. If it has blocks, only the text between them is in paragraphs. */
export function asParagraphs(html: string): string {
  if (!BLOCK_TAG.test(html)) return `<p>${html}</p>`;
  const parts: string[] = [];
  let done = 0;
  const addText = (end: number): void => {
    const text = html
      .slice(done, end)
      .trim()
      .replace(/^<br>|<br>$/g, '');
    if (text !== '') parts.push(NO_TEXT.test(text) ? text : `<p>${text}</p>`);
  };
  for (const { start, end } of blocksIn(html)) {
    addText(start);
    // Blocks that were printed side by side stay so.
    parts.push((start === done ? (parts.pop() ?? '') : '') + html.slice(start, end));
    done = end;
  }
  addText(html.length);
  return parts.join('\n');
}

/** The inside of `html` if that is a single paragraph; or else all of it. */
export function withoutParagraph(html: string): string {
  const inside = /^<p>([^]*)<\/p>\n?$/.exec(html)?.[1];
  return inside === undefined || inside.includes('</p>') ? html : inside;
}
