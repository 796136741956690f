/** Markdown that knows where it was typed, and the parts that a page is put together from. */
import type { Where } from '../../../../component';
import { withoutCommonIndent } from '../../../../formats/indent';
import type { Assembly, Origin } from '../../../../kit/assemblies';
import { sortedIndex } from '../../../../util/lists';

/** The page's content, or a file that it includes. */
export interface File {
  /** Absent for the content. */
  path?: string;
  /** The folder that its paths count from. */
  folder: string;
  text: string;
  /** The file that includes it. */
  outer?: File;
}

const NOTE_LABEL = /\[\^[^\]\n]{1,100}\]:/;
/** What starts a list's item, a term's meaning or a footnote. */
const BULLET = `(?:[-+*:]|\\d{1,9}[.)]|${NOTE_LABEL.source})(?=[ \\t])`;
/** What the lists, quotes and footnotes around a line put at its start. */
const MARGIN = new RegExp(`(?:[ \\t>]|${BULLET})*`, 'y');
/** The start of an item or of a table's row, which may go on with those around it. */
const ITEM = new RegExp(`^[ \\t>]*(?:\\||${BULLET})`);

/** Some lines of a file. They may have lost their margin. */
export class Source {
  private readonly starts = [0];

  constructor(
    readonly text: string,
    readonly file: File,
    private readonly firstLine: number,
    /** How many calls and includes it is inside. */
    readonly depth: number,
    /** Whether it is inside a sentence, and so can hold no block. */
    readonly isInline: boolean,
  ) {
    for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1))
      this.starts.push(at + 1);
  }

  private rowOf(offset: number): number {
    return sortedIndex(this.starts, offset + 1) - 1;
  }

  originOf(offset: number): Origin {
    return { path: this.file.path, line: this.firstLine + this.rowOf(offset) };
  }

  whereIs(offset: number): Where {
    const { path, line } = this.originOf(offset);
    if (path !== undefined) return { path, line };
    const content = this.file.text;
    let start = 0;
    for (let row = 1; row < line; row++) start = content.indexOf('\n', start) + 1;
    return { span: { content, offset: start, length: content.slice(start).search(/\n|$/) } };
  }

  /** The line that `offset` is on, or one some rows from that; empty if there is none. */
  private lineAt(offset: number, rows = 0): string {
    const row = this.rowOf(offset) + rows;
    return row in this.starts ? this.text.slice(this.starts[row], this.starts[row + 1]) : '';
  }

  /** What further lines must start with, to be in the same list item or quote as `offset`. */
  marginAt(offset: number): string {
    return marginBelow(this.lineAt(offset));
  }

  /** Likewise for a block. Four spaces deeper than the text right above it, it would only be more of that text. */
  blockMarginAt(offset: number): string {
    const own = this.marginAt(offset);
    const above = this.lineAt(offset, -1);
    const outer = marginBelow(above);
    const isDeeper = /^(?: {4}|\t)\s*$/.test(marginOf(this.lineAt(offset)).replace(outer, ''));
    return isDeeper && above.slice(outer.length).trim() !== '' ? outer : own;
  }

  /** Whether a stretch has its lines to itself. */
  isAlone(start: number, end: number): boolean {
    const rest = /[ \t]*(?:\n|$)/y;
    rest.lastIndex = end;
    const column = start - (this.starts[this.rowOf(start)] ?? 0);
    return !this.isInline && rest.test(this.text) && column <= marginOf(this.lineAt(start)).length;
  }

  /** The blank lines, if any, that keep `markdown` from running into paragraphs beside the stretch that it replaces. */
  gapsAround(start: number, end: number, markdown: string): [before: Part, after: Part] {
    const gap = (line: string, joins: boolean): Part => {
      const hasText = line.slice(marginOf(line).length).trim() !== '';
      const text = hasText && !joins && this.isAlone(start, end) ? '\n' : '';
      return { text, origin: this.originOf(start), typed: '' };
    };
    const below = this.lineAt(end, 1);
    return [
      gap(this.lineAt(start, -1), ITEM.test(markdown) || ITEM.test(this.lineAt(start))),
      // A call that follows sees to that itself.
      gap(below, ITEM.test(below) || /^[ \t>]*\{\{[<%].*\}\}\s*$/.test(below)),
    ];
  }

  /** A stretch as it is. */
  part(start: number, end: number): Part {
    return { text: this.text.slice(start, end), origin: this.originOf(start) };
  }
}

function marginOf(line: string): string {
  MARGIN.lastIndex = 0;
  return MARGIN.exec(line)?.[0] ?? '';
}

/** A footnote goes on at four spaces, however long its label is. */
function marginBelow(line: string): string {
  return marginOf(line)
    .replace(new RegExp(`${NOTE_LABEL.source}\\s+`), '    ')
    .replace(/[^\s>]/g, ' ');
}

export interface Part {
  text: string;
  origin: Origin;
  /** For text of ours: what it stands for, and so where all its lines are from. */
  typed?: string;
  /** For a call: see `Call`. */
  urls?: string[];
}

export function withMargin(parts: Part[], margin: string): Part[] {
  if (margin === '') return parts;
  return parts.map((part) => ({ ...part, text: part.text.replaceAll('\n', `\n${margin}`) }));
}

export function assemblyOf(content: string, markdown: string, parts: Part[]): Assembly {
  const origins: Origin[] = [];
  let row = 0;
  let typed = '';
  for (const { text, origin, typed: own, urls = [] } of parts) {
    typed += (own?.replaceAll('\n', ' ') ?? '') + urls.join(' ') + text;
    text.split('\n').forEach((line, index) => {
      if (index > 0) row++;
      if (line.trim() !== '' || origins[row] === undefined)
        origins[row] = own === undefined ? { ...origin, line: origin.line + index } : origin;
    });
  }
  return { content, markdown, typed, origins };
}

/** The inside of a call, without the marks of its quotes, its common indent, and its tags' own lines. */
export function withoutMargin(inside: string, margin: string): { text: string; skipped: number } {
  const [first = '', ...rest] = inside.split('\n');
  const quotes = new RegExp(`^(?:[ \\t]*>){0,${margin.split('>').length - 1}}`);
  const lines = withoutCommonIndent(rest.map((line) => line.replace(quotes, '')));
  if (lines.at(-1)?.trim() === '') lines.pop();
  const skipped = rest.length > 0 && first.trim() === '' ? 1 : 0;
  return { text: (skipped ? lines : [first, ...lines]).join('\n'), skipped };
}
