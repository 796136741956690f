/** What a reader sees of some HTML. */
import { applyEdits, oneLine, parseHtml, type Document, type Edit, type Element } from './html';

/** The elements that are not shown when the page opens. A closed `details` is one, but not its `summary`. */
export function hiddenIn({ elements }: Document): Set<Element> {
  const hidden = new Set<Element>();
  const hiddenWhole = new Set<Element>();
  for (const element of elements) {
    const { name, attributes, parent } = element;
    const around = name === 'summary' ? hiddenWhole : hidden;
    if (
      (parent && around.has(parent)) ||
      name === 'template' ||
      (name === 'dialog' && !attributes.has('open')) ||
      attributes.has('hidden') ||
      attributes.get('aria-hidden')?.value === 'true' ||
      /\bdisplay\s*:\s*none/i.test(attributes.get('style')?.value ?? '')
    )
      hiddenWhole.add(element);
    if (hiddenWhole.has(element) || (name === 'details' && !attributes.has('open')))
      hidden.add(element);
  }
  return hidden;
}

/** Its text on one line, with a formula as its TeX and an image as its alt text. */
export function plainText(html: string): string {
  const document = parseHtml(html);
  const hidden = hiddenIn(document);
  const edits: Edit[] = [];
  const replace = ({ textStart, textEnd }: Element, text: string): void => {
    if (textStart >= (edits.at(-1)?.end ?? 0)) edits.push({ start: textStart, end: textEnd, text });
  };
  const folded = new Map<Element | undefined, Element>();
  for (const element of document.elements)
    if (element.name === 'summary' && !hidden.has(element)) folded.set(element.parent, element);

  for (const element of document.elements) {
    const { name, attributes, parent } = element;
    if (hidden.has(element)) {
      if (parent && hidden.has(parent)) continue;
      const label = folded.get(element);
      replace(element, label ? `${document.text.slice(label.textStart, label.textEnd)} ` : '');
    } else if (name === 'img') replace(element, attributes.get('alt')?.value ?? '');
    else if (parent && attributes.get('encoding')?.value === 'application/x-tex') {
      const inside = html.slice(html.indexOf('>', element.start) + 1, element.end);
      replace(parent, parseHtml(inside).text.trim());
    }
  }
  return oneLine(applyEdits(document.text, edits));
}
