import type { Component, Context } from '../../component';
import { warnOfCommas } from '../../kit/groups';
import { checkCount } from '../../kit/options';
import { canonicalPagesByLanguage } from '../../kit/variants';
import { groupBy, labelsOf, sortBy } from '../../util/lists';
import { getOrMake, toList, valueAt } from '../../util/values';

export interface RelatedParams {
  /** The keys whose values are compared. Default: `"tags"`. */
  by?: string | string[];
  /** Default: 5. */
  count?: number;
}

/** A value on more pages than this is common: its pages are too many to compare with each other. */
const RARE = 32;
/** Each page is filed under every combination of this many of its common values, the rarest ones. */
const MOST_COMMON = 6;

/** Sets `related` to the pages of the entry that share most values with this one, newest first. */
export const related: Component<RelatedParams> = {
  params: { by: ['string', 'list'], count: 'number' },

  finish(pages, { by = 'tags', count = 5 }, site) {
    checkCount('count', count, site);
    for (const contexts of canonicalPagesByLanguage(pages.map((page) => page.context)).values()) {
      for (const key of toList(by)) warnOfCommas(contexts, key, site);
      const ordered = sortBy(contexts, 'date', true);
      const valuesOf = (context: Context): string[] =>
        toList(by).flatMap((key) =>
          [...labelsOf(valueAt(context, key)).keys()].map((label) => `${key}\n${label}`),
        );
      nearest(ordered.map(valuesOf), count).forEach((others, index) => {
        site.infer(
          ordered[index] as Context,
          'related',
          others.map((other) => ordered[other]),
        );
      });
    }
  },
};

/**
 * For each set of values, the indexes of the sets that share most with it. Only the first few sets
 * with a given combination of common values can win by those alone, so only they are candidates.
 */
function nearest(sets: string[][], count: number): number[][] {
  const holders = groupBy([...sets.keys()], (index) => sets[index] ?? []);
  const ranks = new Map(
    [...holders].sort((a, b) => a[1].length - b[1].length).map(([value], rank) => [value, rank]),
  );
  const isRare = (value: string): boolean => (holders.get(value)?.length ?? 0) <= RARE;

  const firsts = new Map<string, number[]>();
  const shelves = sets.map((values, index) => {
    const common = values.filter((value) => !isRare(value)).map((value) => ranks.get(value) ?? 0);
    const combinations = common
      .sort((a, b) => a - b)
      .slice(0, MOST_COMMON)
      .reduce((all, rank) => all.concat(all.map((start) => `${start} ${rank}`)), ['']);
    const own = combinations
      .slice(1)
      .map((combination) => getOrMake(firsts, combination, () => []));
    for (const shelf of own) if (shelf.length <= count) shelf.push(index);
    return own;
  });

  return sets.map((values, index) => {
    const candidates = new Set(
      [
        ...(shelves[index] ?? []),
        ...values.filter(isRare).map((value) => holders.get(value) ?? []),
      ].flat(),
    );
    candidates.delete(index);
    const scored = Array.from(candidates, (other) => ({
      other,
      shared: values.filter((value) => sets[other]?.includes(value)).length,
    }));
    return scored
      .sort((a, b) => b.shared - a.shared || a.other - b.other)
      .slice(0, count)
      .map(({ other }) => other);
  });
}
