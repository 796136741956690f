/** What a page holds: text, bytes, or a file that is not read. */
import * as fs from 'node:fs';
import type { Content } from '../component';
import { decode } from '../formats/decode';
import { readStart } from '../util/disk';
import { isPlainObject } from '../util/values';
import type { SourceFile } from './source-file';

/** Keeps so many characters at each end of a text, and puts another text between them. */
export type TextEdit = readonly [head: number, middle: string, tail: number];

/** A source's text and what steps have done to it. The source is read only when the text is needed. */
export class SourceText {
  constructor(
    readonly file: SourceFile,
    readonly edits: readonly TextEdit[] = [],
    private known?: string,
  ) {}

  get text(): string {
    return (this.known ??= this.edits.reduce(
      (text, [head, middle, tail]) => text.slice(0, head) + middle + text.slice(text.length - tail),
      this.file.text,
    ));
  }

  /** The same source with one more edit, which turns its text, `old`, into `text`. */
  edited(old: string, text: string): SourceText {
    const most = Math.min(old.length, text.length);
    const tail = longest(most, (n) => old.slice(old.length - n) === text.slice(text.length - n));
    const head = longest(most - tail, (n) => old.slice(0, n) === text.slice(0, n));
    const edit = [head, text.slice(head, text.length - tail), tail] as const;
    return new SourceText(this.file, [...this.edits, edit], text);
  }
}

/** The greatest length up to `most` that fits. Comparing slices is far quicker than a loop over letters. */
function longest(most: number, fits: (length: number) => boolean): number {
  if (fits(most)) return most;
  let [low, high] = [0, most];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

export type PageContent = Content | SourceText;

export function isContent(value: unknown): value is Content {
  return (
    typeof value === 'string' ||
    value instanceof Uint8Array ||
    (isPlainObject(value) && typeof value.file === 'string')
  );
}

/** The content as components know it. */
export function contentOf(content: PageContent): Content {
  return content instanceof SourceText ? content.text : content;
}

/** Half of what a string can hold. */
const MAX_TEXT_BYTES = 256 * 1024 * 1024;
/** Enough of a file to tell nearly any binary one without reading the rest. */
const SNIFFED_BYTES = 8192;

/** The text of bytes or of a file, decoded as sources are. Empty if they are binary, or too many. */
export function textIn(content: Exclude<Content, string>): string {
  try {
    if (content instanceof Uint8Array) return decode(Buffer.from(content), '').text;
    if (fs.statSync(content.file).size > MAX_TEXT_BYTES) return '';
    decode(readStart(content.file, SNIFFED_BYTES), '');
    return decode(fs.readFileSync(content.file), '').text;
  } catch {
    // It is not text, or cannot be read; the latter is reported when it is copied.
    return '';
  }
}
