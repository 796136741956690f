/** A schema's result lacks the keys that it does not know, at any depth. They stay, each with its own item. */
import { isDeepStrictEqual } from 'node:util';
import { entriesOf, objectOf } from '../../../util/key-order';
import { isList, isPlainObject, valueAt } from '../../../util/values';
import { keepsOrder, orderByValues } from './order';

export type Values = Record<string, unknown>;
type Change = [key: string, value: unknown];

/** A list whose items have keys to keep, and whose values do not show whether they have moved. */
interface Doubt {
  path: string[];
  given: unknown[];
  result: unknown[];
}

/** Decides whether such a list is taken to be in its old order. */
type Trust = (doubt: Doubt) => boolean;

/** The values to set in `page`. `tryOut` gives the schema's result for the page with some values replaced. */
export async function changesFor(
  page: Values,
  output: Values,
  tryOut: (changed: Values) => Promise<unknown>,
): Promise<Change[]> {
  const doubts: Doubt[] = [];
  const changes = changesTo(page, output, [], (doubt) => doubts.push(doubt) > 0);
  const moved = new Set<unknown[]>();
  for (const { path, given, result } of doubts) {
    const [key = '', ...rest] = path;
    const resultFor = (list: unknown[]): Promise<unknown> =>
      tryOut({ [key]: replaced(page[key], rest, list) }).then(
        (trial) => path.reduce(valueAt, trial),
        () => undefined, // The page's own values have passed, so this is no error of the page.
      );
    if (!(await keepsOrder(given, result, resultFor))) moved.add(result);
  }
  return moved.size > 0 ? changesTo(page, output, [], ({ result }) => !moved.has(result)) : changes;
}

function changesTo(given: Values, result: Values, path: string[], trust: Trust): Change[] {
  const own = Object.values(given);
  const isFromSibling = (key: string, value: unknown): boolean =>
    own.includes(value) ||
    (!agree(given[key], value) &&
      Object.keys(given).some(
        (one) => agree(given[one], value) && !agree(given[one], result[one]),
      ));
  return entriesOf(result)
    .filter(([key]) => key !== '__proto__')
    .map(([key, value]) => [
      key,
      value === given[key] || !isContainer(value) || isFromSibling(key, value)
        ? value
        : merged(given[key], value, [...path, key], trust),
    ]);
}

function merged(given: unknown, result: unknown, path: string[], trust: Trust): unknown {
  if (given === result) return result;
  if (isList(given) && isList(result)) {
    const order = orderByValues(given, result);
    if (order === 'moved') return result;
    const items = result.map((item, at) => merged(given[at], item, [...path, `${at}`], trust));
    const isSafe =
      order === 'kept' || isDeepStrictEqual(items, result) || trust({ path, given, result });
    return isSafe ? items : result;
  }
  if (!isPlainObject(given) || !isPlainObject(result)) return result;
  // A copy, since the result may hold `given` in another place.
  return objectOf([...entriesOf(given), ...changesTo(given, result, path, trust)]);
}

function isContainer(value: unknown): boolean {
  return isList(value) || isPlainObject(value);
}

/** Whether two objects have texts under the same keys, and all of those are equal. */
function agree(one: unknown, other: unknown): boolean {
  if (!isPlainObject(one) || !isPlainObject(other)) return false;
  const keys = Object.keys(other).filter((key) => typeof other[key] === 'string' && key in one);
  return keys.length > 0 && keys.every((key) => one[key] === other[key]);
}

/** A copy of `value` that has `list` at `path`. */
function replaced(value: unknown, [key, ...rest]: string[], list: unknown[]): unknown {
  if (key === undefined) return list;
  const inner = replaced(valueAt(value, key), rest, list);
  return isList(value) ? value.with(Number(key), inner) : { ...(value as Values), [key]: inner };
}
