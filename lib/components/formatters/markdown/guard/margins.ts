/**
 * Follows Markdown line by line, far enough to tell indented code from the indent of a list. marked
 * cannot be asked: its tokens have no positions, and it knows nothing of the lines that hold only tags.
 */

const BULLET = /^(?:[-+*]|\d{1,9}[.)])(?: {1,4}(?! )| |\t|$)/;

/** The width of the white space that a line starts with. */
export function indentOf(line: string): number {
  let width = 0;
  for (const char of line) {
    if (char === ' ') width++;
    else if (char === '\t') width += 4 - (width % 4);
    else break;
  }
  return width;
}

/** If a line opens a block whose lines are all kept as typed, the pattern of its last line. */
export function verbatimEnd(text: string): RegExp | undefined {
  const [, fence, element] =
    /^(?:(?:[-+*]|\d{1,9}[.)]) +)?(?:(`{3,}(?!.*`)|~{3,})|<(pre|script|style|textarea)\b)/i.exec(
      text,
    ) ?? [];
  if (fence) return new RegExp(`^${fence}+\\s*$`);
  const end = element === undefined ? undefined : new RegExp(`</${element}>`, 'i');
  return end?.test(text) ? undefined : end;
}

export class Margins {
  /** The columns at which the text of the open list items starts. */
  private readonly items: number[] = [];
  private within: 'paragraph' | 'html' | undefined;
  /** The least indent of the tags since the last text. Only an item carries its list past them. */
  private tagIndent = Infinity;

  /** The column from which the indent of a line counts. */
  marginFor(indent: number): number {
    return this.items.findLast((column) => column <= indent) ?? 0;
  }

  /** Whether a block that starts at this indent is code. */
  isCode(indent: number): boolean {
    return this.within !== 'html' && indent >= this.marginFor(indent) + 4;
  }

  /** Ends the items that a line with this indent is not in. */
  leave(indent: number): void {
    while ((this.items.at(-1) ?? 0) > indent) this.items.pop();
  }

  /** Takes a line that holds only tags. */
  tag(indent: number): void {
    if (this.within === 'html') return;
    this.within = undefined;
    this.tagIndent = Math.min(this.tagIndent, indent);
  }

  /** Takes any other line, given without its indent. Returns whether it is indented code. */
  line(indent: number, text: string): boolean {
    if (text === '') this.within = undefined;
    if (text === '' || this.within === 'html') return false;
    const [bullet] = BULLET.exec(text) ?? [];
    if (bullet === undefined) this.leave(this.tagIndent);
    this.tagIndent = Infinity;
    if (this.isCode(indent)) return this.within === undefined;

    if (bullet !== undefined || this.within === undefined) this.leave(indent);
    if (bullet !== undefined) this.items.push(indent + Math.max(2, bullet.length));
    const isWhole = /^(?:#{1,6}\s|```|~~~|[-=*_]{3,}\s*$|<!--)/.test(text) || verbatimEnd(text);
    this.within = isWhole ? undefined : opensHtml(text) ? 'html' : 'paragraph';
    return false;
  }
}

function opensHtml(text: string): boolean {
  if (!text.startsWith('<')) return false;
  return loadMarked().Lexer.rules.block.gfm.html.test(text);
}
import { loadMarked } from '../../../../formats/markdown';
