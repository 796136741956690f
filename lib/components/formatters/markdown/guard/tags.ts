/** Finding the template tags in Markdown. Which delimiters are in code is left to marked's lexer to say. */
import type { Token } from 'marked' with { 'resolution-mode': 'import' };
import { cellsOf, eachToken } from '../../../../formats/markdown';
import { controlsOf, hasOpener, type TagSyntax } from '../../../../kit/tags';
import { escapeRegExp } from '../../../../util/escape';
import type { PlacedTag } from './dedent';

export interface GuardOptions {
  syntax: TagSyntax;
  lex(markdown: string): Token[];
  tagsInCode?: boolean;
}

interface Tag {
  start: number;
  end: number;
  /** Whether it is a `{{ … }}`. */
  prints: boolean;
}

/** The types of the tokens whose text is shown as typed. */
export const LITERAL = ['code', 'codespan', 'math'];
/** A table cuts off the cells that a filter's `|` adds, so what is in them shows only next time. */
const MOST_ROUNDS = 4;

/** The names of some block tags that stand side by side. Their strings and comments may look like tags. */
export function namesIn(tags: string, syntax: TagSyntax): string[] {
  if (tags.startsWith(syntax.varControls[0])) return [];
  const [open, close] = syntax.cmtControls.map(escapeRegExp);
  const parts = `${escapeRegExp(syntax.tagControls[0])}-?\\s*(\\w+)(\\s+[\\w$.]+\\s*-?${escapeRegExp(syntax.tagControls[1])})?|${open}[^]*?${close}|"[^"]*"|'[^']*'`;
  return [...tags.matchAll(new RegExp(parts, 'g'))].flatMap(([, name, onlyName]) => {
    // Blocks are paired by name, and a `set` is one only if it has no value.
    if (name === 'set' && onlyName) return 'capture';
    return name === 'endset' ? 'endcapture' : (name ?? []);
  });
}

export function isIndentedCode(token: Token): boolean {
  return 'codeBlockStyle' in token;
}

/** Tags that seem to be in indented code count here, since their indent may be for nesting. */
export function placedTags(source: string, inCode: InCode, syntax: TagSyntax): PlacedTag[] {
  const { tags, dropped } = withoutRaw(
    source,
    findTags(source, syntax, { has: (at) => inCode.get(at) === 'marked' }),
  );
  return joinNeighbours(source, tags, dropped).map(({ start, end }) => ({
    start,
    end,
    names: dropped.has(start) ? [] : namesIn(source.slice(start, end), syntax),
    isInCode: inCode.has(start),
  }));
}

export type InCode = Map<number, 'indented' | 'marked'>;

/** The offsets of the delimiters that are in code. Each is numbered, and looked for in the tokens. */
export function findInCode(source: string, word: string, options: GuardOptions): InCode {
  const delimiters = controlsOf(options.syntax).flat().map(escapeRegExp).join('|');
  const offsets = [...source.matchAll(new RegExp(`(?=${delimiters})`, 'g'))].map(
    ({ index }) => index,
  );
  const numbersIn = (text: string): number[] =>
    [...text.matchAll(new RegExp(`${word}(\\d+)${word}`, 'g'))].map(([, number]) => Number(number));

  let inCode: InCode = new Map();
  let tags: Tag[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    // From the second round on, the bars in the tags found so far no longer split cells.
    let blanked = '';
    for (const { start, end } of tags) {
      blanked +=
        source.slice(blanked.length, start) + source.slice(start, end).replaceAll('|', '_');
    }
    blanked += source.slice(blanked.length);
    let marked = '';
    offsets.forEach((offset, index) => {
      marked += `${blanked.slice((offsets[index - 1] ?? -1) + 1, offset + 1)}${word}${offset}${word}`;
    });
    marked += blanked.slice((offsets.at(-1) ?? -1) + 1);

    const found: InCode = new Map();
    const cutOff = new Set<number>();
    eachToken(options.lex(marked), (token) => {
      const kind = isIndentedCode(token) ? 'indented' : 'marked';
      if (LITERAL.includes(token.type))
        for (const offset of numbersIn(token.raw)) found.set(offset, kind);
      if (token.type === 'table') for (const offset of numbersIn(token.raw)) cutOff.add(offset);
      for (const cell of cellsOf(token))
        for (const offset of numbersIn(cell.text)) cutOff.delete(offset);
    });
    inCode = found;
    if (cutOff.size === 0) break;
    const before = tags.length;
    const unsure = offsets.filter(
      (offset) => cutOff.has(offset) && hasOpener(source.slice(offset, offset + 2), options.syntax),
    );
    tags = findTags(source, options.syntax, new Set([...found.keys(), ...unsure]));
    if (tags.length === before) break;
  }
  return inCode;
}

/** The tags whose delimiters are not among `skipped`. An opener with no closer nearby is text. */
export function findTags(
  source: string,
  syntax: TagSyntax,
  skipped: Pick<Set<number>, 'has'>,
): Tag[] {
  const closers = new Map(controlsOf(syntax));
  const openers = new RegExp(
    `(?<!(?<!\\\\)\\\\)(?:${[...closers.keys()].map(escapeRegExp).join('|')})`,
    'g',
  );
  const nextCloser = new Map<string, number>();
  const tags: Tag[] = [];

  for (let match; (match = openers.exec(source));) {
    const { 0: opener, index: start } = match;
    const closer = closers.get(opener) ?? '';
    const from = openers.lastIndex;
    openers.lastIndex = start + 1;
    if (skipped.has(start)) continue;
    let close = nextCloser.get(closer) ?? 0;
    if (close !== -1 && close < from)
      nextCloser.set(closer, (close = source.indexOf(closer, from)));
    if (close === -1 || skipped.has(close)) continue;

    const inside = source.slice(from, close);
    const end = close + closer.length;
    const isComment = opener === syntax.cmtControls[0];
    // Checked first, since it is quick even when the closer is far off.
    const again = inside.indexOf(opener);
    if (again !== -1 && (isComment || !/["']/.test(inside.slice(0, again)))) continue;
    const standsAlone =
      isComment && /^\n?$/.test(source.charAt(start - 1)) && /^\n?$/.test(source.charAt(end));
    if (!standsAlone && /\n[ \t>]*\n/.test(inside)) continue;
    if (again !== -1 && inside.replace(/"[^"]*"|'[^']*'/g, '').includes(opener)) continue;
    tags.push({ start, end, prints: opener === syntax.varControls[0] });
    openers.lastIndex = end;
  }
  return tags;
}

/** Leaves out the tags between `raw` and `endraw`, which are text, and marks those two for dropping. */
export function withoutRaw(source: string, all: Tag[]): { tags: Tag[]; dropped: Set<number> } {
  const nameOf = ({ start, end, prints }: Tag): string | undefined =>
    prints ? undefined : /^[^\w#]+(raw|endraw)\W+$/.exec(source.slice(start, end))?.[1];
  const tags: Tag[] = [];
  const dropped = new Set<number>();
  let opened: number | undefined;
  for (const tag of all) {
    const name = nameOf(tag);
    if (name === 'endraw' && opened !== undefined) {
      tags.length = opened + 1;
      dropped.add(tags[opened]?.start ?? -1).add(tag.start);
      opened = undefined;
    } else if (name === 'raw') opened ??= tags.length;
    tags.push(tag);
  }
  return { tags, dropped };
}

/** Makes one tag of block tags that only spaces part, so that a line of several is alone too. */
export function joinNeighbours(source: string, tags: Tag[], dropped: ReadonlySet<number>): Tag[] {
  const joined: Tag[] = [];
  const isBlock = (tag: Tag): boolean => !tag.prints && !dropped.has(tag.start);
  for (const tag of tags) {
    const last = joined.at(-1);
    if (last && isBlock(last) && isBlock(tag) && /^[ \t]*$/.test(source.slice(last.end, tag.start)))
      last.end = tag.end;
    else joined.push({ ...tag });
  }
  return joined;
}
