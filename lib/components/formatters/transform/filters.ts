/** Our filters, for the adapters that can give them to their engine. */
import type { Context, Site, Where } from '../../../component';
import { dateFilters } from '../../../kit/date-filters';
import { listFilters, type Filter } from '../../../kit/list-filters';
import { zoneOf } from '../../../kit/options';
import { pageFilters } from '../../../kit/page-filters';
import { hasPlace } from '../../../kit/template-files';
import { jsonStringify, truncate } from '../../../kit/text-filters';
import { BuildError } from '../../../util/error';
import { getOrMake } from '../../../util/values';

/** `place` gives the place of the call, for a message. */
export type PlacedFilter = (args: unknown[], place: () => Where) => unknown;

/** Those whose result must not be escaped. */
export const SAFE_FILTERS = ['jsonStringify'];

/** By `site.rendering`, since a compiled layout serves many pages. */
const pages = new WeakMap<object, Context>();

/** Tells the filters which page is about to be rendered. */
export function setPage(context: Context, site: Site): void {
  pages.set(site.rendering, context);
}

const made = new WeakMap<Site, ReadonlyMap<string, PlacedFilter>>();

export function ourFilters(site: Site): ReadonlyMap<string, PlacedFilter> {
  return getOrMake(made, site, () => makeFilters(site));
}

function makeFilters(site: Site): Map<string, PlacedFilter> {
  let here = (): Where => ({});
  const filters: Record<string, Filter> = {
    ...listFilters(site),
    ...pageFilters(() => pages.get(site.rendering) as Context, site),
    ...dateFilters(zoneOf(site), site, (message, remedy) =>
      site.warn(message, { ...here(), remedy }),
    ),
    truncate,
    jsonStringify,
  };
  const placing =
    (filter: Filter): PlacedFilter =>
    ([input, ...args], place) => {
      here = place;
      try {
        return filter(input, ...args);
      } catch (error) {
        if (!(error instanceof BuildError) || hasPlace(error)) throw error;
        throw new BuildError(error.message, { ...error.where, ...place() });
      }
    };
  return new Map(Object.entries(filters).map(([name, filter]) => [name, placing(filter)]));
}
