/** Gives headings their ids, and says which the contents list. */
import {
  applyEdits,
  setAttribute,
  textOf,
  type Document,
  type Edit,
  type Element,
} from '../../../formats/html';
import { plainText } from '../../../formats/plain-text';
import { anchorNameOf, idGiver, shownText, type IdRule } from '../../../kit/heading-ids';
import { escapeHtml } from '../../../util/escape';
import type { Entry } from './contents';

export interface Rule extends IdRule {
  levels?: number[];
  selfLinks?: boolean;
}

interface Outlined {
  html: string;
  entries: Entry[];
}

/** `shown` turns a stretch of the document's text into what the reader will see. */
export function outline(
  document: Document,
  headings: readonly Element[],
  rule: Rule,
  shown = (text: string): string => text,
): Outlined {
  const { levels = [2, 3, 4, 5, 6], anchor, selfLinks } = rule;
  const replaced = new Set(anchor === 'overwrite' ? headings : []);
  const idFor = idGiver(
    rule,
    document.elements.flatMap((element) => (replaced.has(element) ? [] : (idOf(element) ?? []))),
  );

  const edits: Edit[] = [];
  const entries: Entry[] = [];
  for (const heading of headings) {
    const bare = textOf(document, heading);
    const html = document.html.slice(heading.start, heading.end);
    const text = shown(/<(?:img|math)\b/i.test(html) ? plainText(html) : bare);
    // An id is made of what is on the screen, which reads better in a URL than TeX does.
    const words = shown(bare) || text;
    const level = Number(heading.name.charAt(1));
    const id = idOf(heading);
    const name = typeof anchor === 'function' ? anchorNameOf(document, heading) : undefined;
    const given = idFor({ text: words, level, id, name }, shown(shownText(document, heading)));
    if (given !== undefined && given !== id && given !== name)
      edits.push(setAttribute(heading, 'id', given));
    if (given !== undefined && text !== '' && selfLinks)
      edits.push(...selfLink(heading, given, html, given === name && given !== id && text));
    if (levels.includes(level)) entries.push({ text, anchor: given, level });
  }
  return { html: applyEdits(document.html, edits), entries };
}

export function idOf({ attributes }: Element): string | undefined {
  return attributes.get('id')?.value || undefined;
}

/**
 * The heading's text is the link, and so names it in any language. A link cannot hold another.
 * `label` is for a heading that does not itself have the id.
 */
function selfLink({ start }: Element, id: string, html: string, label: string | false): Edit[] {
  const [startTag = ''] = /^<(?:[^>"']|"[^"]*"|'[^']*')*>/.exec(html) ?? [];
  if (html.includes('<a class="self-link"')) return [];
  const endTag = html.search(/<\/h[1-6]\s*>$|$/i);
  const insert = (at: number, text: string): Edit => ({ start: start + at, end: start + at, text });
  const link = `<a class="self-link" href="#${escapeHtml(id)}"`;
  if (!/<(?:a|button)[\s>]/i.test(html))
    return [insert(startTag.length, `${link}>`), insert(endTag, '</a>')];
  const sign = '<span aria-hidden="true">#</span>';
  const name = label ? `aria-label="${escapeHtml(label)}"` : `aria-labelledby="${escapeHtml(id)}"`;
  return [insert(endTag, ` ${link} ${name}>${sign}</a>`)];
}
