/** Whether each item of a schema's list was made from the one in its place, which a schema does not say. */
import { slugify } from '../../../util/slug';
import { getOrMake, isList, isMissing, isPlainObject, toText } from '../../../util/values';

type Column = Map<number, string>;

/** An item may be a page, which leads on to all others. */
const DEPTH_COMPARED = 3;

/**
 * Items have moved if one lacks a field that it had and that others have, or if a field's values are all
 * still there, but in other places. They are in place if a field that tells them apart is as it was.
 */
export function orderByValues(given: unknown[], result: unknown[]): 'kept' | 'moved' | 'unknown' {
  if (given.length !== result.length) return 'moved';
  if (given.length < 2) return 'kept';
  const after = columnsOf(result);
  let isKept = false;
  for (const [path, was] of columnsOf(given)) {
    const now = after.get(path);
    if (!now) continue;
    if ([...was.keys()].some((at) => !now.has(at))) return 'moved';
    const values = new Set(now.values());
    if ([...was].every(([at, value]) => now.get(at) === value))
      isKept ||= new Set(was.values()).size === given.length;
    else if ([...was.values()].every((value) => values.has(value))) return 'moved';
  }
  return isKept ? 'kept' : 'unknown';
}

/**
 * Finds out by trial. If the schema works item by item, a list that is shifted by one place gives its
 * result shifted too. A trial that the schema refuses, as it may for a tuple, shows no move.
 */
export async function keepsOrder(
  given: unknown[],
  result: unknown[],
  resultFor: (list: unknown[]) => Promise<unknown>,
): Promise<boolean> {
  // To swap two items would not show a reversal.
  const shifted = (list: unknown[]): unknown[] => [...list.slice(1), list[list.length > 2 ? 0 : 1]];
  const trial = await resultFor(shifted(given));
  if (!isList(trial)) return true;
  const [expected, found] = [columnsOf(shifted(result)), columnsOf(trial)];
  const telling = [...columnsOf(result)].filter(([, column]) => varies(column, result.length));
  // One field is enough, since another may hold an item's number or a random id.
  return (
    telling.length === 0 ||
    telling.some(([path]) =>
      result.every((_, at) => expected.get(path)?.get(at) === found.get(path)?.get(at)),
    )
  );
}

function varies(column: Column, length: number): boolean {
  return column.size < length || new Set(column.values()).size > 1;
}

/** For each key path, the items' values by their places, spelt so that a trim or a change of case does not show. */
function columnsOf(items: unknown[]): Map<string, Column> {
  const columns = new Map<string, Column>();
  const add = (value: unknown, path: string, at: number, depth: number): void => {
    if (isPlainObject(value)) {
      if (depth < DEPTH_COMPARED)
        for (const key of Object.keys(value)) add(value[key], `${path}.${key}`, at, depth + 1);
    } else if (!isMissing(value)) {
      const text =
        value instanceof Date ? toText(value).replace('T00:00:00.000Z', '') : toText(value);
      getOrMake(columns, path, () => new Map()).set(at, slugify(text));
    }
  };
  items.forEach((item, at) => add(item, '', at, 0));
  return columns;
}
