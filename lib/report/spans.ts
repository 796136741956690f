/** From a stretch of a page's content, as a step has it, to its line in the source. */
import type { Where } from '../component';
import type { Assembly, Origin } from '../kit/assemblies';
import { unescapeHtml } from '../util/escape';
import { sortedIndex } from '../util/lists';
import { keepingLast, TextIndex } from './text-index';

type Finder = (offset: number, length: number) => number | undefined;

const ENTITY = /&(?:amp;)?#?\w+;/g;

/**
 * Earlier steps may have rewritten the content, so the stretch is found in the source by its text,
 * and among equal ones by its rank. Markdown escapes and shields the copies of a template tag that
 * are in code: entities and the first character are left out so that those count too.
 */
export function spanLine(
  source: string,
  { content, offset, length }: NonNullable<Where['span']>,
): number | undefined {
  return finderFor(source, content)(offset, length);
}

/** Likewise for a page that was put together from several files. */
export function spanOrigin(
  { content, markdown, typed, origins }: Assembly,
  span: NonNullable<Where['span']>,
): Origin | undefined {
  if (span.content === content) return undefined;
  const line = spanLine(span.content === markdown ? markdown : typed, span);
  return line === undefined ? undefined : origins[line - 1];
}

const finderFor = keepingLast((source: string, content: string): Finder => {
  const start = source.lastIndexOf(content);
  if (start !== -1) {
    const whole = new TextIndex(source);
    return (offset) => whole.lineAt(start + offset);
  }

  const inSource = new TextIndex(plain(source));
  const inContent = new TextIndex(plain(content));
  const plainOffset = plainOffsetsIn(content);
  return (offset, length) => {
    const needle = plain(content.slice(offset + 1, offset + length)).split('\n')[0] ?? '';
    const places = inContent.placesOf(needle);
    // Ranked from the end, since the source has front matter that the content has not.
    const rank = places.length - sortedIndex(places, plainOffset(offset));
    const found = inSource.placesOf(needle);
    const at = found.at(-rank) ?? found[0];
    return at === undefined ? undefined : inSource.lineAt(at);
  };
});

function plain(text: string): string {
  return unescapeHtml(unescapeHtml(text));
}

/** Tells where an offset in `text` is in its plain form. */
function plainOffsetsIn(text: string): (offset: number) => number {
  const entities = [...text.matchAll(ENTITY)];
  const starts = entities.map(({ index }) => index);
  let sum = 0;
  const lost = entities.map(([entity]) => (sum += entity.length - plain(entity).length));
  return (offset) => offset - (lost[sortedIndex(starts, offset) - 1] ?? 0);
}
