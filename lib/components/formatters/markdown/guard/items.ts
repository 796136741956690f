/**
 * Loops and conditions around the items of a list or the rows of a table. A tag on a line of its own
 * would end the list, so it rides through marked inside an item, and is then put beside its element.
 */
import { applyEdits, parseHtml, type Edit, type Element } from '../../../../formats/html';
import { DEEPEST, NestingError } from '../../../../formats/markdown';
import { BRANCH } from '../../../../kit/tags';
import { indentOf, Margins } from './margins';

const ITEM = /^( *)(?:([-+*])|\d{1,9}([.)])) +(?!```|~~~)\S|^( *)(\|).*\|/;
const DELIMITER_ROW = /^[ |:-]+$/;

/** The same for the items of one list or table; `undefined` for any other line. */
function kindOf(line = ''): string | undefined {
  return ITEM.exec(line)?.slice(1).join('');
}

/** Where the text of a list item starts. */
function textColumn(line = ''): number {
  return /^ *(?:[-+*]|\d+[.)]) /.exec(line)?.[0].length ?? Infinity;
}

/**
 * `markdown` has each lone tag as a comment that holds `word` and a number. `namesOf` gives the names
 * of the tags with that number.
 */
export function tuckTags(
  markdown: string,
  word: string,
  namesOf: (tag: number) => string[],
): string {
  const lone = new RegExp(`^ *<!--${word}(\\d+)b${word}--> *$`);
  const tagOn = (line = ''): string | undefined => lone.exec(line)?.[1];
  const lines: string[] = [];
  const open: { start: number; needsTuck: boolean; isCode?: boolean }[] = [];
  const source = markdown.split('\n');
  const margins = new Margins();

  source.forEach((line, index) => {
    const tag = tagOn(line);
    if (tag === undefined) {
      const isCode = margins.line(indentOf(line), line.trim());
      // What only looks like an item, in indented code, gets no element to carry a tag.
      if (line.trim())
        for (let at = open.length - 1, one; (one = open[at]) && one.isCode === undefined; at--)
          one.isCode = isCode;
      return void lines.push(line);
    }
    margins.tag(indentOf(line));
    if (open.length > DEEPEST) throw new NestingError(line);
    // Indented under another tag it would be taken for code, and under a paragraph for more of that.
    const above = lines.at(-1) ?? '';
    const alignsWithAbove = tagOn(above) !== undefined || (/^\S/.test(above) && !kindOf(above));
    lines.push(alignsWithAbove ? above.replace(/\S.*/, line.trim()) : line);
    for (const name of namesOf(Number(tag))) {
      if (name === 'for' || name === 'if')
        open.push({ start: lines.length - 1, needsTuck: name === 'for' });
      const group = name === 'endfor' || name === 'endif' ? open.pop() : undefined;
      const outer = open.at(-1);
      if (!group || group.isCode || outer?.start === group.start || group.start >= lines.length - 1)
        continue;
      const above = lines.slice(Math.max(0, group.start - DEEPEST), group.start);
      const before = above.findLast((one) => tagOn(one) === undefined);
      const after = source.slice(index + 1, index + 20).find((one) => tagOn(one) === undefined);
      // A condition around a whole list stays outside it, and so leaves no empty one behind.
      if (!group.needsTuck && !outer && !kindOf(before) && !kindOf(after)) continue;
      const inside = lines.slice(group.start);
      // Deeper text after the block would join its last item, and be repeated or left out with it.
      const isText = (one: string): boolean => one.trim() !== '' && tagOn(one) === undefined;
      const next = source.slice(index + 1, index + DEEPEST).find(isText) ?? '';
      if (indentOf(next) >= textColumn(inside.find(isText))) continue;
      const isBalanced = inside.slice(1, -1).every((one) => {
        const inner = tagOn(one);
        return (
          inner === undefined ||
          namesOf(Number(inner)).every((other) => BRANCH.test(other) || other === 'set')
        );
      });
      const tucked = isBalanced && tuck(inside, before, tagOn, word);
      if (!tucked) continue;
      // Without the tag between them, the text that follows would join the last item.
      lines.splice(
        group.start,
        Infinity,
        ...tucked,
        ...(after?.trim() && !kindOf(after) ? [''] : []),
      );
      if (outer) outer.needsTuck = true;
      return;
    }
  });
  return lines.join('\n');
}

/** The lines with each tag moved into an item; `undefined` unless they hold items of one kind and no more. */
function tuck(
  lines: string[],
  before: string | undefined,
  tagOn: (line: string) => string | undefined,
  word: string,
): string[] | undefined {
  const first = lines.find((line) => line.trim() && tagOn(line) === undefined);
  const kind = kindOf(first);
  const isTable = kind?.endsWith('|');
  if (kind === undefined || (isTable && !before?.includes('|'))) return undefined;

  const result: string[] = [];
  let item = -1;
  let waiting: string[] = [];
  const carry = (side: 'p' | 'a'): void => {
    const riders = waiting.map((tag) => ` ${word}${tag}${side}${word}`).join('');
    result[item] =
      result[item]?.replace(isTable ? /(?<=\|.*?)(?= *(?<!\\)\|)/ : /(?=\\? *$)/, riders) ?? '';
    waiting = [];
  };
  for (const line of lines) {
    const tag = tagOn(line);
    if (tag !== undefined) waiting.push(tag);
    else if (kindOf(line) === kind && !(isTable && DELIMITER_ROW.test(line))) {
      item = result.push(line) - 1;
      carry('p');
    } else {
      // Left of an item's text, only more of its paragraph is still in it.
      const isMore = result.at(-1)?.trim() && !/^ *(?:[#><]|[-+*] |\d+[.)] |```|~~~)/.test(line);
      const least = isMore ? kind.length : textColumn(result[item]);
      const goesOn = line.trim() === '' || (waiting.length === 0 && indentOf(line) >= least);
      if (isTable || !goesOn) return undefined;
      result.push(line);
    }
  }
  carry('a');
  return result;
}

/** What a tag goes around if its item turned out to be code. */
function lineOfCode(html: string, at: number, pre: Element): Pick<Element, 'start' | 'end'> {
  const first = pre.start + (/^(?:<[^>]*>)*/.exec(html.slice(pre.start, at))?.[0].length ?? 0);
  const start = Math.max(first, html.lastIndexOf('\n', at) + 1);
  // Deeper lines would have been more of the item.
  const lines = /( *)(?! ).*\n(?:\1 .*\n)*/y;
  lines.lastIndex = start;
  return { start, end: lines.test(html) ? lines.lastIndex : at };
}

/** Turns each tag that rode in an item back into a comment, before or after the item's element. */
export function untuckTags(html: string, word: string): string {
  const riders = [...html.matchAll(new RegExp(` ?${word}(\\d+)([pa])${word}`, 'g'))];
  if (riders.length === 0) return html;
  const items = parseHtml(html).elements.filter(({ name }) => /^(?:li|tr|pre)$/.test(name));
  const itemOf = new Map<number, Element | undefined>();
  const around: Element[] = [];
  let next = 0;
  for (const { index } of riders) {
    for (let item; (item = items[next]) && item.start <= index; next++) around.push(item);
    while ((around.at(-1)?.end ?? Infinity) <= index) around.pop();
    itemOf.set(index, around.at(-1));
  }
  // An indented tag that follows a block lands in its last item, and must still come after it.
  const endFor = (tag: number, { start, end }: Pick<Element, 'start' | 'end'>): number => {
    const inside = html.slice(start, end).matchAll(new RegExp(`(?:<|&lt;)!--${word}(\\d+)b`, 'g'));
    const later = [...inside].find(([, number]) => Number(number) > tag);
    return later ? start + later.index : end;
  };
  const edits = riders
    .sort((a, b) => Number(a[1]) - Number(b[1]))
    .flatMap(({ 0: rider, 1: tag, 2: side, index }): Edit[] => {
      const item = itemOf.get(index);
      const place = item?.name === 'pre' ? lineOfCode(html, index, item) : item;
      const at = place ? (side === 'p' ? place.start : endFor(Number(tag), place)) : index;
      return [
        { start: at, end: at, text: `<!--${word}${tag}b${word}-->` },
        { start: index, end: index + rider.length, text: '' },
      ];
    });
  return applyEdits(html, edits);
}
