import type { Context, Site } from '../../component';
import type { Zone } from '../../formats/zone';
import { BuildError, messageOf } from '../../util/error';
import { entriesOf, objectOf } from '../../util/key-order';
import { isList, isPlainObject, mapLeaves, toText } from '../../util/values';
import { dateFilters } from '../date-filters';
import { filterShared, isShared, listFilters } from '../list-filters';
import { pageFilters } from '../page-filters';
import { convertValue } from '../page-markdown';
import { jsonStringify, truncate } from '../text-filters';
import { swigFilters, type AnyFilter } from './library';
import type { SwigParams } from './params';
import { allowingForStripped, type StrippedTexts } from './stripped';
import { isLate } from './waiting';

/** Swig's filters that fail on a number or a date, which `title: 1984` is. */
const TEXT_FILTERS =
  'addslashes capitalize e escape length lower replace upper url_decode url_encode';

/** The page and the tag that a filter is running for. */
interface Caller {
  /** The page that a path counts from. */
  pageFor(path: unknown): Context;
  warn(message: string, remedy?: string): void;
  /** What `striptags` has given on this page, if it has run. */
  stripped(): StrippedTexts | undefined;
  noteStripped(value: unknown): unknown;
}

/** A step's filters: swig's, ours and the user's, later winning. Dates are printed in `zone`. */
export function makeFilters(
  params: SwigParams,
  zone: Zone,
  site: Site,
  caller: Caller,
): Record<string, AnyFilter> {
  const asText = (input: unknown): unknown =>
    isList(input) || isPlainObject(input) ? input : toText(input);
  const text = TEXT_FILTERS.split(' ').map((name): [string, AnyFilter] => [
    name,
    (input, ...args) => swigFilters[name]?.(asText(input), ...args),
  ]);

  // Of a shared list, so that a page depends on that one item and not on how many there are.
  const ends = ['first', 'last'].map((name): [string, AnyFilter] => [
    name,
    (input) =>
      isShared(input) ? filterShared(name, input, [], site) : swigFilters[name]?.(asText(input)),
  ]);

  const ours: Record<string, AnyFilter> = {
    ...pageFilters((path) => caller.pageFor(path), site),
    striptags: (input) => caller.noteStripped(swigFilters.striptags?.(asText(input))),
    markdown: Object.assign((input: unknown) => convertValue(toText(input), site), {
      safe: true,
      mayWait: true,
    }),
    truncate,
    jsonStringify: Object.assign(jsonStringify.bind(null), { safe: true }),
    title,
    add: (input, other) =>
      isShared(input) && isShared(other)
        ? filterShared('add', input, [other], site)
        : add(input, other),
  };
  const builtIn = {
    ...swigFilters,
    ...Object.fromEntries([...text, ...ends]),
    ...listFilters(site),
    ...dateFilters(zone, site, (message, remedy) => caller.warn(message, remedy)),
    ...ours,
  };
  const stripped = (): StrippedTexts | undefined => caller.stripped();
  const filters: Record<string, AnyFilter> = {};
  for (const [name, filter] of Object.entries(builtIn))
    filters[name] = allowingForStripped(filter, name, stripped);
  for (const [name, filter] of Object.entries(params.filters ?? {}))
    filters[name] = allowingForStripped(
      named(name, filter as AnyFilter, site),
      undefined,
      stripped,
    );
  return filters;
}

/** The user's filter, with its name on whatever it throws. */
function named(name: string, filter: AnyFilter, site: Site): AnyFilter {
  if (typeof filter !== 'function')
    throw site.error(`The filter "${name}" is not a function.`, { param: name });
  const fail = (cause: unknown): never => {
    if (cause instanceof BuildError) throw cause;
    throw new BuildError(`The filter "${name}" failed: ${messageOf(cause)}`, { cause });
  };
  const call: AnyFilter = (input, ...args) => {
    try {
      const result = filter(input, ...args);
      return isLate(result) ? Promise.resolve(result).catch(fail) : result;
    } catch (cause) {
      return fail(cause);
    }
  };
  return Object.assign(call, { safe: filter.safe, mayWait: true });
}

/** Swig's knows only the letters of ASCII. */
function title(input: unknown): unknown {
  const change = (word: string, first: string): string =>
    first.toUpperCase() + word.slice(first.length).toLowerCase();
  return mapLeaves(input, (leaf) => toText(leaf).replace(/([\p{L}\p{N}])\S*/gu, change));
}

/** As in the swig of 2013: joins lists, merges objects, adds numbers, and otherwise appends. */
function add(input: unknown, other: unknown): unknown {
  if (isList(input)) return input.concat(other);
  if (isPlainObject(input) && isPlainObject(other))
    return objectOf([...entriesOf(input), ...entriesOf(other)]);
  const sum = Number(input) + Number(other);
  return Number.isNaN(sum) || (input === '' && typeof other === 'string')
    ? toText(input) + toText(other)
    : sum;
}
