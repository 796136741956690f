/** An HTML element with the attribute `markdown`, whose inside is Markdown. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { withoutIndent } from '../../../../formats/indent';
import { FENCED_CODE } from '../../../../formats/markdown';
import { getOrMake } from '../../../../util/values';
import { trace, warning } from '../syntax/notes';
import { blocksOf, type Token } from '../syntax/tree';
import { container, line } from './container';

const OTHERS = `(?:\\s+[^\\s<>="'/]+(?:\\s*=\\s*(?:"[^"<]*"|'[^'<]*'|[^\\s<>"']+))?)`;
const ATTRIBUTE = `\\s+markdown(?:=(?<quote>["']?)(?<mode>1|block|span|)\\k<quote>)?(?=[\\s>])`;
export const MARKED_TAG = new RegExp(
  `(?<before><(?<name>[a-z][\\w-]*)${OTHERS}*?)${ATTRIBUTE}(?<after>${OTHERS}*\\s*>)`,
  'iy',
);
const TAG_OR_CODE = new RegExp(
  `${FENCED_CODE}|(?<!\`)(?<ticks>\`+)[^\`\\n]+\\k<ticks>|<!--[^]*?(?:-->|(?![^]))|<(?<slash>/?)(?<name>[a-z][\\w-]*)(?=[\\s>])`,
  'gim',
);
/** These cannot hold a paragraph. */
const HOLDS_TEXT = /^(?:p|h[1-6]|a|b|i|em|strong|small|span|label|button|summary|legend|dt)$/;
/** These get none for a single line. */
const HOLDS_EITHER = /^(?:li|dd|td|th|caption|figcaption)$/;

/**
 * For each start tag of a text, where its end tag is, or -1. Both count from the text's end, since marked
 * cuts off its start as it goes. One search serves all tags, however many are never closed.
 */
export type Closers = Map<number, number>;

export function withoutAttribute(tag: string): string {
  MARKED_TAG.lastIndex = 0;
  return tag.replace(MARKED_TAG, '$<before>$<after>');
}

/** The element whose start tag is at `start`. One that is never closed gives only that tag, as HTML. */
export function elementAt(
  lexer: marked.Lexer,
  source: string,
  start: number,
  closers: Closers,
): Token | undefined {
  MARKED_TAG.lastIndex = start;
  const { 0: typed, groups = {} } = MARKED_TAG.exec(source) ?? { 0: undefined };
  if (typed === undefined) return undefined;
  const name = groups.name?.toLowerCase() ?? '';
  const open = trace(typed) + withoutAttribute(typed);

  if (!closers.has(source.length - start)) findClosers(source, start, closers);
  const end = source.length - (closers.get(source.length - start) ?? -1);
  const [close] = new RegExp(`^</${name}\\s*>`, 'i').exec(source.slice(end)) ?? [];
  if (close === undefined) {
    const message = `This <${name}> is never closed, so its inside is not read as Markdown.`;
    const text = warning({ typed, message, remedy: `End it with </${name}>.` }) + open;
    return { type: 'html', block: true, raw: typed, text };
  }

  const raw = source.slice(start, end + close.length);
  const inside = source.slice(start + typed.length, end);
  const isText = HOLDS_TEXT.test(name) || (HOLDS_EITHER.test(name) && !inside.includes('\n'));
  if (groups.mode === 'span' || (groups.mode !== 'block' && isText))
    return { ...line(open, inside, lexer.inline(inside.trim()), close), raw };
  return container(`${open}\n`, blocksOf(lexer, withoutIndent(inside)), close, raw);
}

function findClosers(source: string, from: number, closers: Closers): void {
  const open = new Map<string, number[]>();
  for (const { index, groups: { slash, name } = {} } of source.slice(from).matchAll(TAG_OR_CODE)) {
    if (name === undefined) continue;
    const fromEnd = source.length - from - index;
    const starts = getOrMake(open, name.toLowerCase(), () => []);
    if (slash) closers.set(starts.pop() ?? 0, fromEnd);
    else {
      starts.push(fromEnd);
      closers.set(fromEnd, -1);
    }
  }
}
