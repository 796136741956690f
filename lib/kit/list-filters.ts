/** `sortBy`, `having`, `head` and the other filters of lists, for any template engine. */
import { types } from 'node:util';
import type { QueryDefinition, Site } from '../component';
import { BuildError } from '../util/error';
import { keysOf, valuesOf } from '../util/key-order';
import { groupBy, having, havingKey, sortBy } from '../util/lists';
import {
  describe,
  getOrMake,
  isList,
  isMissing,
  isPlainObject,
  toText,
  valueAt,
} from '../util/values';

export type Filter = (input: unknown, ...args: unknown[]) => unknown;

/** For a list that a filter made from an object: the key that each item had there. */
export const formerKeys = new WeakMap<object, readonly unknown[]>();

type ListFilter = (items: readonly unknown[], ...args: unknown[]) => unknown;

const FILTERS: Record<string, ListFilter> = {
  having: (items, key, ...value) =>
    value.length === 0 ? havingKey(items, toText(key)) : having(items, toText(key), value[0]),
  sortBy: (items, key, reverse) =>
    sortBy(items, isMissing(key) ? undefined : toText(key), Boolean(reverse)),
  sort: (items, reverse) => sortBy(items, undefined, Boolean(reverse)),
  // Swig's sorts as text, descending.
  reverse: (items) => items.toReversed(),
  head: (items, amount = 1) => items.slice(0, amountOf(amount)),
  tail: (items, amount = 1) => items.slice(Math.max(0, items.length - amountOf(amount))),
  uniq: (items) => [...new Set(items)],
  // Swig's takes the key out of a copy of each item.
  groupBy(items, key) {
    const groupsOf = (item: unknown): string[] => {
      const value = valueAt(item, toText(key));
      return value === undefined || value === null ? [] : [toText(value)];
    };
    const groups = groupBy(items, groupsOf);
    // An object by itself would put keys such as years in ascending order.
    const ownKeys = (all: object): string[] => [
      ...new Set([...groups.keys(), ...Object.keys(all)]),
    ];
    return new Proxy(Object.fromEntries(groups), { ownKeys });
  },
};

const BY_PLACE = ['reverse', 'head', 'tail'];
const TAKE_TEXT = ['sort', ...BY_PLACE];

export function amountOf(given: unknown): number {
  const amount = isMissing(given) ? NaN : Number(given);
  if (amount >= 0) return Math.floor(amount);
  throw new BuildError(`The filter needs a number, 0 or more, but got ${describe(given)}.`);
}

const ON_SHARED: Record<string, ListFilter | undefined> = {
  ...FILTERS,
  add: (items, other) => items.concat(other),
  first: (items) => items[0],
  last: (items) => items.at(-1),
};

type Filtering = [name: string, items: readonly unknown[], ...args: unknown[]];

/** A chain of filters over a shared list is worked out once a build, and a page depends on its end alone. */
export const LIST_QUERIES: Record<string, QueryDefinition<object>> = {
  filter: {
    answer([name, items, ...args]: Filtering, _, site) {
      const filter = (): unknown => ON_SHARED[name]?.(items, ...args);
      const keys = args.map((arg) => (arg instanceof Date ? `\0${arg.getTime()}` : arg));
      // Each step has queries of its own, and a site may have a step for every page. A memo's result
      // is shared, though, and of a shared object a page would depend on all, not on the groups it shows.
      return name === 'groupBy' || keys.some((arg) => typeof arg === 'object')
        ? filter()
        : site.once(items, name + JSON.stringify(keys), filter);
    },
    describe([name, list, ...args]: [string, string, ...unknown[]]) {
      const given = args.map((arg) => (name === 'add' ? arg : JSON.stringify(arg))).join(', ');
      return `${list}|${name}${args.length > 0 ? `(${given})` : ''}`;
    },
  },
};

/** Whether a value is a list that pages share, which comes as a view, and not one that a template made. */
export function isShared(value: unknown): value is unknown[] {
  return isList(value) && types.isProxy(value);
}

export function filterShared(name: string, items: unknown[], args: unknown[], site: Site): unknown {
  return site.ask('filter', [name, items, ...args]);
}

/** Filters items that have keys. The result is a list, and a loop over it gets the keys of those left. */
function filterKeyed(
  name: string,
  filter: ListFilter,
  items: readonly unknown[],
  keys: readonly unknown[],
  args: unknown[],
): unknown {
  const result = filter(items, ...args);
  if (!isList(result)) return result;
  if (BY_PLACE.includes(name)) formerKeys.set(result, filter(keys, ...args) as unknown[]);
  else {
    // The other filters keep equal items in their order.
    const waiting = new Map<unknown, unknown[]>();
    items.forEach((item, index) => getOrMake(waiting, item, () => []).push(keys[index]));
    formerKeys.set(
      result,
      result.map((item) => waiting.get(item)?.shift()),
    );
  }
  return result;
}

/** A component that calls these declares `LIST_QUERIES`. */
export function listFilters(site: Site): Record<string, Filter> {
  const entries = Object.entries(FILTERS).map(([name, filter]): [string, Filter] => [
    name,
    (input, ...args) => {
      if (isPlainObject(input)) {
        return name === 'sort'
          ? filter(Object.keys(input), ...args)
          : filterKeyed(name, filter, valuesOf(input), keysOf(input), args);
      }
      if (!isList(input)) {
        if (isMissing(input)) return filter([], ...args);
        if (!TAKE_TEXT.includes(name)) return filter([input], ...args);
        return (filter(Array.from(toText(input)), ...args) as string[]).join('');
      }
      const keys = formerKeys.get(input);
      if (keys) return filterKeyed(name, filter, input, keys, args);
      const isSimple = (arg: unknown): boolean => Object(arg) !== arg || arg instanceof Date;
      return isShared(input) && args.every(isSimple)
        ? filterShared(name, input, args, site)
        : filter(input, ...args);
    },
  ]);
  return Object.fromEntries(entries);
}
