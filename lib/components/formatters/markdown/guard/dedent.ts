/** Takes out the indent that only shows how block tags are nested, where Markdown would make code of it. */
import { DEEPEST, NestingError } from '../../../../formats/markdown';
import { BRANCH } from '../../../../kit/tags';
import { indentOf, Margins, verbatimEnd } from './margins';

/** A tag, or several block tags side by side. */
export interface PlacedTag {
  start: number;
  end: number;
  /** Of its block tags. */
  names: string[];
  /** Whether it is in indented code, as the page is typed. */
  isInCode: boolean;
}

interface Line {
  typed: string;
  /** The marks of the quotes that it is in. */
  quote: string;
  indent: number;
  text: string;
  tags: PlacedTag[];
  /** Whether it holds only block tags. */
  isAlone: boolean;
  /** Whether it is inside a fence or the like, where indent means nothing to Markdown. */
  isVerbatim: boolean;
  /** The block whose body it is in. */
  block?: Block;
  /** The block that it ends, or starts a branch of. */
  ends?: Block;
  opens: Block[];
}

/** From a tag such as `for` to its end. */
interface Block {
  name: string;
  line: Line;
  parent?: Block;
  root?: Block;
  /** The least indent in its body, outside the blocks in it. */
  least: number;
  hasTags: boolean;
  /** How far its own tags and its body move left, and how much of that is its body's own indent. */
  tagShift: number;
  shift: number;
  step: number;
  /** It is shown as an example, and does not run. */
  isSample: boolean;
  isClosed: boolean;
  /** Whether a later tag of it is outside code, so that it cannot be an example. */
  leavesCode: boolean;
}

/** Gives the page with that indent gone from the blocks that seem to need it, and from all blocks. */
export function dedent(source: string, tags: PlacedTag[]): [needed: string, all: string] {
  const lines = linesOf(source, tags);
  pair(lines, tags);

  let [before, after] = [new Margins(), new Margins()];
  let quote = '';
  /** The outermost blocks in which something stops being code. The others are right as they are. */
  const mended = new Set<Block | undefined>();
  const moved = lines.map((line) => {
    const { indent, text, block, ends } = line;
    if (text !== '' && line.quote !== quote && !line.isVerbatim)
      [before, after, quote] = [new Margins(), new Margins(), line.quote];
    let column = Math.max(0, indent - (block?.line.quote === line.quote ? block.shift : 0));
    if (line.isVerbatim) return column;

    const isSample =
      line.tags[0]?.isInCode &&
      (ends ? ends.isSample : !line.opens[0]?.leavesCode && (!block || after.isCode(column)));
    let isMended: boolean;
    if (line.isAlone && !isSample) {
      if (ends?.line.isAlone) column = ends.line.indent - ends.tagShift;
      if (after.isCode(column)) column = after.marginFor(column);
      isMended = before.isCode(indent);
      before.tag(indent);
      after.tag(column);
      if (ends) before.leave(indent);
      if (ends) after.leave(column);
    } else {
      const wasCode = before.line(indent, text);
      isMended = !after.line(column, text) && wasCode;
    }
    if (isMended) mended.add(rootOf(line));
    for (const opened of line.opens) {
      opened.isSample = isSample === true;
      if (line.isAlone && !isSample) measure(opened, column);
      else opened.shift = opened.tagShift = indent - column;
    }
    return column;
  });

  const write = (isEager: boolean): string =>
    lines
      .map((line, index) => {
        const column = moved[index] ?? 0;
        const root = rootOf(line);
        if (
          !root?.isClosed ||
          !(isEager || mended.has(root)) ||
          column === line.indent ||
          line.text === ''
        )
          return line.typed;
        // Past the part that goes, tabs in a fence are its content.
        const rest = line.typed.slice(line.quote.length);
        let cut = 0;
        while (line.isVerbatim && indentOf(rest.slice(0, cut)) < line.indent - column) cut++;
        return line.quote + (line.isVerbatim ? rest.slice(cut) : ' '.repeat(column) + line.text);
      })
      .join('\n');
  return [write(false), write(true)];
}

/** Whether each block among these tags ends, in the right order, and each branch is in a block. */
export function pairUp(names: readonly string[]): boolean {
  const ends = new Set(['endif', 'endfor', ...names]);
  const open: string[] = [];
  for (const name of names) {
    if (ends.has(`end${name}`)) open.push(name);
    else if (name.startsWith('end') && `end${open.pop()}` !== name) return false;
    else if (BRANCH.test(name) && open.length === 0) return false;
  }
  return open.length === 0;
}

function rootOf({ block, ends, opens }: Line): Block | undefined {
  const one = block ?? ends ?? opens[0];
  return one?.root ?? one;
}

/** Works out how far a block's body moves, given the column that its first tag moves to. */
function measure(block: Block, column: number): void {
  const { line, least, parent } = block;
  block.tagShift = line.indent - column;
  const depth = least - line.indent;
  if (depth <= 0 || depth === Infinity) {
    block.shift = Math.max(0, Math.min(block.tagShift, least - column));
    return;
  }
  // With no tag in the body, only the blocks around it can show that its indent is for nesting.
  const usual = parent ? parent.step || block.tagShift - parent.shift : 0;
  const isCode = depth >= (usual < 4 ? 4 : usual + 4);
  if (block.hasTags) block.step = depth;
  else if (usual > 0) block.step = isCode ? Math.min(usual, depth - 4) : depth;
  block.shift = block.tagShift + block.step;
}

/** A tag that runs over several lines is on one. */
function linesOf(source: string, tags: PlacedTag[]): Line[] {
  const lines: Line[] = [];
  let next = 0;
  let verbatim: RegExp | undefined;
  for (let start = 0; start <= source.length;) {
    const endFrom = (from: number): number =>
      (source.indexOf('\n', from) + 1 || source.length + 1) - 1;
    let end = endFrom(start);
    const own: PlacedTag[] = [];
    for (let tag; (tag = tags[next]) && tag.start < end; next++) {
      own.push(tag);
      if (tag.end > end) end = endFrom(tag.end);
    }
    const typed = source.slice(start, end);
    const [quote = ''] = /^(?:> ?)*/.exec(typed) ?? [];
    const text = typed.slice(quote.length).trimStart();
    const isVerbatim = verbatim !== undefined;
    const [tag] = own;
    lines.push({
      typed,
      quote,
      indent: indentOf(typed.slice(quote.length)),
      text,
      tags: isVerbatim ? [] : own,
      isAlone: !isVerbatim && !!tag?.names.length && text.trimEnd().length === tag.end - tag.start,
      isVerbatim,
      opens: [],
    });
    verbatim = verbatim ? (verbatim.test(text) ? undefined : verbatim) : verbatimEnd(text);
    start = end + 1;
  }
  return lines;
}

/** Finds the blocks, and the one that each line is in. */
function pair(lines: Line[], tags: PlacedTag[]): void {
  const all = new Set(tags.flatMap(({ names }) => names));
  const counts = new Map<string, number>();
  for (const name of tags.flatMap(({ names, isInCode }) => (isInCode ? [] : names)))
    counts.set(name, (counts.get(name) ?? 0) + 1);
  /** How many more tags of this name than of its end are outside code. */
  const surplus = (name: string): number =>
    (counts.get(name) ?? 0) - (counts.get(`end${name}`) ?? 0);
  const isInCode = ({ line }: Block): boolean => line.tags[0]?.isInCode === true;

  const open: Block[] = [];
  for (const line of lines) {
    let outer = open.length;
    for (const tag of line.tags) {
      for (const name of tag.names) {
        const isEnd = name.startsWith('end');
        // An example in code need not be whole, so its tags pair only with those in line with them.
        for (let top; (top = open.at(-1)) && isInCode(top) && !tag.isInCode; open.pop())
          if (top.line.indent <= line.indent || surplus(top.name) < 0 || !isEnd) break;
        const top = open.at(-1);
        if (top && (isEnd ? name === `end${top.name}` : BRANCH.test(name))) {
          const isInLine =
            top.line.indent === line.indent || isInCode(top) || surplus(top.name) > 0;
          if (tag.isInCode && !isInLine) continue;
          if (top.line !== line) line.ends = top;
          outer = Math.min(outer, open.length - 1);
          top.isClosed = isEnd;
          top.leavesCode ||= !tag.isInCode;
          if (isEnd) open.pop();
        } else if (all.has(`end${name}`) && (top || !tag.isInCode || surplus(name) < 0)) {
          if (open.length >= DEEPEST) throw new NestingError(line.text);
          const block: Block = {
            name,
            line,
            parent: top,
            root: open[0],
            least: Infinity,
            hasTags: false,
            tagShift: 0,
            shift: 0,
            step: 0,
            isSample: false,
            isClosed: false,
            leavesCode: false,
          };
          open.push(block);
          line.opens.push(block);
        }
        outer = Math.min(outer, open.length);
      }
    }
    const block = (line.block =
      line.opens[0] && !line.ends ? line.opens[0].parent : open[outer - 1]);
    if (!block || line.text === '' || line.isVerbatim || (line.ends && line.isAlone)) continue;
    block.least = Math.min(block.least, line.quote === block.line.quote ? line.indent : 0);
    block.hasTags ||= line.isAlone;
  }
}
