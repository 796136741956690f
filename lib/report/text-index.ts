/** Looking for many strings in one text. A page may have thousands of mistakes, and each needs its line. */
import { sortedIndex } from '../util/lists';
import { getOrMake } from '../util/values';

/** The length of the pieces that are indexed. */
const GRAM = 4;
/** About as many searches of the whole text as it costs to index it. */
const SCANS = 300;

export class TextIndex {
  private lineStarts?: number[];
  private grams?: Map<string, number[]>;
  private readonly found = new Map<string, number[]>();
  private scans = 0;

  constructor(readonly text: string) {}

  /** The line, from 1, that `offset` is on. */
  lineAt(offset: number): number {
    return sortedIndex(this.starts(), offset + 1);
  }

  /** The text of a line, without its end. */
  line(number: number): string {
    const { [number - 1]: start, [number]: next = Infinity } = this.starts();
    return start === undefined ? '' : this.text.slice(start, next - 1);
  }

  /** Each offset at which the text has `needle`, in order. */
  placesOf(needle: string): readonly number[] {
    const places = this.found.get(needle) ?? this.search(needle);
    if (places.length > 0) this.found.set(needle, places);
    return places;
  }

  /** The first line that has `needle` between `before`, a lookbehind, and `after`. Both must be sticky. */
  lineWith(before: RegExp, needle: string, after: RegExp): number | undefined {
    const holds = (pattern: RegExp, offset: number): boolean => {
      pattern.lastIndex = offset;
      return pattern.test(this.text);
    };
    const at = this.placesOf(needle).find(
      (place) => holds(after, place + needle.length) && holds(before, place),
    );
    return at === undefined ? undefined : this.lineAt(at);
  }

  private starts(): number[] {
    return (this.lineStarts ??= [0, ...this.scan('\n').map((at) => at + 1)]);
  }

  private search(needle: string): number[] {
    if (needle === '') return [];
    if (needle.length < GRAM || this.scans++ < SCANS) return this.scan(needle);
    const grams = (this.grams ??= gramsOf(this.text));
    // Only the places of the needle's rarest piece need a look.
    const [rarest, shift] = [...gramsOf(needle)]
      .map(([gram, [at = 0]]) => [grams.get(gram) ?? [], at] as const)
      .reduce((best, one) => (one[0].length < best[0].length ? one : best));
    return rarest
      .map((at) => at - shift)
      .filter((at) => at >= 0 && this.text.startsWith(needle, at));
  }

  private scan(needle: string): number[] {
    const { text } = this;
    const places = [];
    for (let at = text.indexOf(needle); at !== -1; at = text.indexOf(needle, at + 1))
      places.push(at);
    return places;
  }
}

function gramsOf(text: string): Map<string, number[]> {
  const grams = new Map<string, number[]>();
  for (let at = 0; at + GRAM <= text.length; at++)
    getOrMake(grams, text.slice(at, at + GRAM), () => []).push(at);
  return grams;
}

/** `make`, run again only when its arguments differ from the last call's. A page's mistakes come together. */
export function keepingLast<Args extends string[], T>(
  make: (...args: Args) => T,
): (...args: Args) => T {
  let last: { args: Args; value: T } | undefined;
  return (...args) => {
    const value = last?.args.every((one, at) => one === args[at]) ? last.value : make(...args);
    // Strings that are one object compare at once, and equal ones only letter by letter.
    last = { args, value };
    return value;
  };
}
