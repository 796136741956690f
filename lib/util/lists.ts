/** Selecting, sorting and grouping, for template filters and components alike. */
import type { ParamKinds } from '../component';
import { numberColumnsOf, numberIn, type DecimalSign } from './number-columns';
import { isTextKey } from './text-keys';
import { getOrMake, isList, isMissing, isPlainObject, toList, toText, valueAt } from './values';

/** Items that have `key`. */
export function havingKey<T>(items: readonly T[], key: string): T[] {
  return items.filter((item) => (valueAt(item, key) ?? null) !== null);
}

/** Items whose value at `key` equals `wanted` loosely or, being a list, contains it. */
export function having<T>(items: readonly T[], key: string, wanted: unknown): T[] {
  const isText = isTextKey(key);
  const fits = (value: unknown): boolean => isSame(value, wanted, isText);
  return items.filter((item) => {
    const value = valueAt(item, key);
    return isList(value) ? value.some(fits) : fits(value);
  });
}

/** With `isText`, the tag 3.1 is not the tag "3.10". */
function isSame(a: unknown, b: unknown, isText: boolean): boolean {
  if (a === b) return true;
  if (a === undefined || a === null || b === undefined || b === null) return false;
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime();
  if (typeof a === 'object' || typeof b === 'object') return false;
  if (toText(a) === toText(b)) return true;
  const isFlag = typeof a === 'boolean' || typeof b === 'boolean';
  return (isFlag || !isText) && a !== '' && b !== '' && a == b;
}

interface Keyed<T> {
  item: T;
  /** 0 for a number, 1 for a date and 2 for text. */
  rank: number;
  value: number | bigint | string;
}

/**
 * A stable sort by `key`, or by the items themselves. Numbers come before dates and dates before
 * text, and a table's column of numbers counts as numbers. Items without the key come last, with `reverse` too.
 */
export function sortBy<T>(items: readonly T[], key?: string, reverse = false): T[] {
  const direction = reverse ? -1 : 1;
  const keyed: Keyed<T>[] = [];
  const lacking: T[] = [];
  for (const item of items) {
    const value = key === undefined ? item : valueAt(item, key);
    if (isMissing(value) || Number.isNaN(value)) lacking.push(item);
    else if (typeof value === 'number' || typeof value === 'bigint')
      keyed.push({ item, rank: 0, value });
    else if (value instanceof Date) keyed.push({ item, rank: 1, value: value.getTime() });
    else keyed.push({ item, rank: 2, value: toText(value) });
  }
  const texts = keyed.filter(({ rank }) => rank === 2);
  const numbers =
    key === undefined
      ? undefined
      : cellNumbers(
          texts.map(({ item }) => item),
          key,
        );
  numbers?.forEach((value, at) => Object.assign(texts[at] as object, { rank: 0, value }));
  if (keyed.some(({ rank }) => rank === 0)) rankNumeralsAlike(keyed, isTextKey(key ?? ''));
  const compareText = keyed.some(({ rank }) => rank === 2) ? textOrder() : undefined;
  keyed.sort((a, b) => {
    if (a.rank !== b.rank) return direction * (a.rank - b.rank);
    if (compareText && a.rank === 2) return direction * compareText(`${a.value}`, `${b.value}`);
    return a.value < b.value ? -direction : a.value > b.value ? direction : 0;
  });
  return [...keyed.map(({ item }) => item), ...lacking];
}

/** The items' values at `key` as numbers, if each is a cell of a table's column of numbers. */
export function cellNumbers(
  items: readonly unknown[],
  key: string,
): (number | bigint)[] | undefined {
  const tables = new Map<string, Record<string, DecimalSign>>();
  const signIn = (row: unknown, name: string): DecimalSign | undefined => {
    const json = isPlainObject(row) ? numberColumnsOf(row) : undefined;
    const columns = json && getOrMake(tables, json, () => JSON.parse(json) as never);
    return valueAt(columns, name) as DecimalSign | undefined;
  };
  const dot = key.lastIndexOf('.');
  const numbers = [];
  for (const item of items) {
    const cell = valueAt(item, key);
    if (typeof cell !== 'string') return undefined;
    const isNested = dot !== -1 && !Object.hasOwn(item as object, key);
    const [row, name] = isNested
      ? [valueAt(item, key.slice(0, dot)), key.slice(dot + 1)]
      : [item, key];
    // A page that `paginate` has made of a row has the row's cells, and the row as `item`.
    const sign = signIn(row, name) ?? signIn(valueAt(row, 'item'), name);
    const number = sign && numberIn(cell, sign);
    if (number === undefined) return undefined;
    numbers.push(number);
  }
  return numbers;
}

/** A number that was kept as typed, like the slug 007 or an id of 19 digits, sorts among the others. */
function rankNumeralsAlike(keyed: Keyed<unknown>[], isText: boolean): void {
  const numeral = isText ? /^\d[\d.]*$/ : /^-?\d{16,}$/;
  const numerals = keyed.filter(({ value }) => typeof value === 'string' && numeral.test(value));
  if (!isText) {
    for (const one of numerals) [one.rank, one.value] = [0, BigInt(one.value)];
  } else if (numerals.length > 0) {
    for (const one of keyed) if (one.rank === 0) one.rank = 2;
  }
}

/** Dictionary order with "part 2" before "part 10". The locale is fixed, for equal builds anywhere. */
function textOrder(): (a: string, b: string) => number {
  const collator = new Intl.Collator('en', { numeric: true });
  return (a, b) => collator.compare(a, b);
}

/** Puts each item in the groups that `keysOf` names, which are in order of first appearance. */
export function groupBy<T, K>(items: readonly T[], keysOf: (item: T) => Iterable<K>): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (group) group.push(item);
      else groups.set(key, [item]);
    }
  }
  return groups;
}

/** Which items to take, and in what order. */
export interface Selection {
  /** Keeps the items that have each of these values, as the filter `having` does. */
  where?: Record<string, unknown>;
  /** The key to order by. Default: the order that they are in. */
  sortBy?: string;
  reverse?: boolean;
}

export const SELECTION_KINDS: ParamKinds<Selection> = {
  where: 'object',
  sortBy: 'string',
  reverse: 'boolean',
};

export function select<T>(
  items: readonly T[],
  { where = {}, sortBy: key, reverse }: Selection,
): readonly T[] {
  const kept = Object.entries(where).reduce(
    (rest, [name, value]) => having(rest, name, value),
    items,
  );
  if (key !== undefined) return sortBy(kept, key, reverse);
  return reverse ? kept.toReversed() : kept;
}

/** The distinct values of a key that may hold a list. Values that differ only in letter case are one. */
export function labelsOf(value: unknown): Map<string, string> {
  const labels = new Map<string, string>();
  for (const one of toList(value)) {
    const name = toText(one).trim();
    if (name !== '') getOrMake(labels, name.normalize('NFC').toLowerCase(), () => name);
  }
  return labels;
}

/** How many of some numbers, which must be in rising order, are less than `value`. */
export function sortedIndex(numbers: readonly number[], value: number): number {
  let [low, high] = [0, numbers.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((numbers[middle] as number) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first answer that is not `undefined`. Later items are not asked about. */
export function firstOf<T, U>(items: Iterable<T>, ask: (item: T) => U | undefined): U | undefined {
  for (const item of items) {
    const answer = ask(item);
    if (answer !== undefined) return answer;
  }
  return undefined;
}
