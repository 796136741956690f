/** Reading HTML with a real tokenizer, and changing single places in it while the rest stays as it is. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type * as htmlparser2 from 'htmlparser2' with { 'resolution-mode': 'import' };
import { BuildError } from '../util/error';
import { escapeHtml } from '../util/escape';

export interface Attribute {
  /** With its entities decoded. */
  value: string;
  start: number;
  end: number;
}

export interface Element {
  name: string;
  attributes: Map<string, Attribute>;
  parent?: Element;
  /** The offsets of its first character, and of the one after its last. */
  start: number;
  end: number;
  /** The offsets of its text in the document's `text`. */
  textStart: number;
  textEnd: number;
}

export interface Document {
  /** In the order in which they open. */
  elements: Element[];
  /** All text that a reader takes for part of it, decoded. */
  text: string;
  html: string;
}

export interface Edit {
  start: number;
  end: number;
  text: string;
}

const BLOCK = /^(?:p|div|li|br|h\d|t[dh]|d[dt]|pre|blockquote|figcaption)$/;

/** The parser's time grows with the square of the depth. */
const MAX_DEPTH = 10_000;

/** Code, the second and third copies of a formula, and the number of a footnote. */
function isSilent({ name, attributes }: Element): boolean {
  return (
    /^(?:script|style|annotation)$/.test(name) ||
    attributes.get('aria-hidden')?.value === 'true' ||
    attributes.has('data-footnote-ref')
  );
}

let library: Pick<typeof htmlparser2, 'Parser'> | undefined;

/** The package's index also loads its DOM and feed libraries, which takes three times as long. */
export function loadParser(): Pick<typeof htmlparser2, 'Parser'> {
  const index = require.resolve('htmlparser2');
  const alone = join(index, '../Parser.js');
  return require(existsSync(alone) ? alone : index) as typeof htmlparser2;
}

export function parseHtml(html: string): Document {
  const { Parser } = (library ??= loadParser());
  const elements: Element[] = [];
  let text = '';
  let open: Element | undefined;
  let silent: Element | undefined;
  let depth = 0;
  // The parser takes an end tag to stop after its name, though Prettier for one writes "</a\n>".
  const next = (sign: string, from: number): number => {
    const at = html.indexOf(sign, from);
    return at === -1 ? html.length : at;
  };
  const parser: htmlparser2.Parser = new Parser({
    onopentagname(name) {
      const start = next('<', parser.startIndex);
      if (++depth > MAX_DEPTH) throw tooDeep(html, start, name);
      open = {
        name,
        attributes: new Map(),
        parent: open,
        start,
        end: start,
        textStart: text.length,
        textEnd: 0,
      };
      elements.push(open);
    },
    onopentag() {
      if (!silent && open && isSilent(open)) silent = open;
    },
    onattribute(name, value) {
      if (open?.attributes.has(name) === false) {
        open.attributes.set(name, { value, start: parser.startIndex, end: parser.endIndex });
      }
    },
    ontext(piece) {
      if (!silent) text += piece;
    },
    onclosetag(name, isImplied) {
      if (!open) return;
      open.end = isImplied
        ? Math.max(open.start, next('<', parser.startIndex))
        : next('>', parser.endIndex) + 1;
      open.textEnd = text.length;
      if (open === silent) silent = undefined;
      open = open.parent;
      depth--;
      if (BLOCK.test(name)) text += ' ';
    },
  });
  parser.end(html);
  return { elements, text, html };
}

function tooDeep(content: string, offset: number, name: string): BuildError {
  return new BuildError('HTML is nested past the limit of 10,000 elements.', {
    span: { content, offset, length: name.length + 1 },
    remedy: `Look for a <${name}> that is opened again and again, and never closed.`,
  });
}

/** An element's text, or the whole document's, on one line. */
export function textOf({ text }: Document, element?: Element): string {
  return oneLine(text.slice(element?.textStart, element?.textEnd));
}

/** With one plain space between words. A space that is one already is not matched, which is quicker. */
export function oneLine(text: string): string {
  return text.replace(/\s{2,}|[^\S ]/g, ' ').trim();
}

export function ancestorsOf(element: Element): Element[] {
  const ancestors = [];
  for (let outer = element.parent; outer; outer = outer.parent) ancestors.push(outer);
  return ancestors;
}

/** The edit that gives an element an attribute, or that attribute a new value. */
export function setAttribute(
  element: Pick<Element, 'name' | 'attributes' | 'start'>,
  name: string,
  value: string,
): Edit {
  const text = `${name}="${escapeHtml(value)}"`;
  const old = element.attributes.get(name);
  const afterName = element.start + 1 + element.name.length;
  return old
    ? { start: old.start, end: old.end, text }
    : { start: afterName, end: afterName, text: ` ${text}` };
}

export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let done = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}
