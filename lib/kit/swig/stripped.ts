/**
 * What `striptags` leaves is still HTML: `&lt;` in it stands for one character. It stays so, to be
 * safe with `raw`, and is remembered, so that printing and the text filters can decode it first.
 */
import { parseHtml } from '../../formats/html';
import { escapeHtml } from '../../util/escape';
import { getOrMake, mapLeaves } from '../../util/values';
import type { AnyFilter } from './library';
import { isLate } from './waiting';

const ENTITY = /&(?:#\d+|#x[\da-f]+|[a-z][a-z\d]*);/gi;
const ENTITY_OR_CHARACTER = new RegExp(`${ENTITY.source}|[^]`, 'gi');
const decoded = new Map<string, string>();

export function decodeEntities(html: string): string {
  return html.replace(ENTITY, (entity) => getOrMake(decoded, entity, () => parseHtml(entity).text));
}

/** The results of `striptags` that have an entity, and that one page's templates may still hold. */
export class StrippedTexts {
  private readonly texts: string[] = [];

  get size(): number {
    return this.texts.length;
  }

  add<T>(value: T): T {
    mapLeaves(value, (leaf) => hasEntity(leaf) && this.texts.push(leaf));
    return value;
  }

  /** Whether a value is one of them, or was put together from one. The HTML that one came from is not. */
  isIn(value: unknown): value is string {
    if (this.texts.length === 0 || !hasEntity(value)) return false;
    if (this.texts.includes(value)) return true;
    return !/<[^<>]+>/.test(value) && this.texts.some((text) => value.includes(text));
  }

  /** Forgets all but the first `size`. */
  trim(size: number): void {
    this.texts.length = size;
  }
}

function hasEntity(value: unknown): value is string {
  return typeof value === 'string' && value.search(ENTITY) !== -1;
}

/** These make something else of the text that a reader sees. */
const READ = ['length', 'slug', 'url_encode', 'jsonStringify'];
/** These pick or change characters, and would break an entity. */
const EDIT = ['upper', 'lower', 'title', 'capitalize', 'first', 'last', 'head', 'tail', 'reverse'];

/** A filter that allows for stripped input. `name` is absent for one of the user's. */
export function allowingForStripped(
  filter: AnyFilter,
  name: string | undefined,
  current: () => StrippedTexts | undefined,
): AnyFilter {
  const apply = (html: string, args: unknown[], stripped: StrippedTexts): unknown => {
    if (name === undefined) {
      const note = (result: unknown): unknown =>
        typeof result === 'string' ? stripped.add(result) : result;
      const result = filter(html, ...args);
      return isLate(result) ? result.then(note) : note(result);
    }
    const text = decodeEntities(html);
    if (READ.includes(name)) return filter(text, ...args);
    if (name === 'e' || name === 'escape')
      return args[0] === 'js' ? filter(text, ...args) : stripped.add(escapeHtml(text));
    if (name === 'truncate') {
      const kept = filter(text, args[0], '') as string;
      if (kept === text) return html;
      // All that truncating to nothing leaves is the tail.
      return stripped.add(startOf(html, kept.length) + (filter('x', 0, args[1]) as string));
    }
    const result = filter(html, ...args);
    if (!EDIT.includes(name)) return stripped.add(result);
    const right = filter(text, ...args) as string;
    return stripped.add(decodeEntities(result as string) === right ? result : escapeHtml(right));
  };
  const call: AnyFilter = (input, ...args) => {
    const stripped = current();
    return stripped?.isIn(input) ? apply(input, args, stripped) : filter(input, ...args);
  };
  return Object.assign(call, { safe: filter.safe, mayWait: filter.mayWait });
}

/** The start of `html` that decodes to `length` characters. */
function startOf(html: string, length: number): string {
  let seen = 0;
  for (const { 0: part, index } of html.matchAll(ENTITY_OR_CHARACTER)) {
    if (seen >= length) return html.slice(0, index);
    seen += decodeEntities(part).length;
  }
  return html;
}
