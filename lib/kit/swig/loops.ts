/** What a `for` tag goes through. */
import { keysOf } from '../../util/key-order';
import { isList } from '../../util/values';
import { formerKeys } from '../list-filters';

export function itemsOf(list: unknown): { keys?: readonly unknown[]; items: ArrayLike<unknown> } {
  if (isList(list)) return { keys: formerKeys.get(list), items: list };
  if (typeof list === 'string' || list instanceof Set) return { items: Array.from<unknown>(list) };
  if (list instanceof Map) return { keys: [...list.keys()], items: [...list.values()] };
  if (typeof list !== 'object' || list === null) return { items: [] };
  const keys = keysOf(list);
  return { keys, items: keys.map((key) => (list as Record<string, unknown>)[key]) };
}

/** The value of `loop` in one round. */
export function loopValue(index: number, length: number, key: unknown): object {
  return {
    index: index + 1,
    index0: index,
    revindex: length - index,
    revindex0: length - index - 1,
    first: index === 0,
    last: index === length - 1,
    length,
    key,
    cycle: (...values: unknown[]) => values[index % values.length],
  };
}
