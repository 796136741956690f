/** Groups that each get a page, and so need a name and an address of their own. */
import type { Context, Site } from '../component';
import { formatMoment } from '../formats/moment';
import { cellNumbers, groupBy, labelsOf, sortBy } from '../util/lists';
import { shortHash, slugify } from '../util/slug';
import { getOrMake, isMissing, toList, valueAt } from '../util/values';
import { checkDateParam, zoneOf } from './options';

export interface Grouping {
  /** A key, whose value may be a list; or a function that gives an item's group or groups. */
  groupBy?: string | ((item: Context) => unknown);
  /** The moment format by which dates are grouped. Default: `"YYYY"`. */
  date?: string;
}

export interface Group {
  /** As it was first spelt. */
  name: string;
  slug: string;
  items: unknown[];
}

interface Found extends Group {
  rank: unknown;
  /** The place of its latest item, which may name it twice. */
  lastAt: number;
}

/** The groups in the order of their names, or of their dates. */
export function groupsOf(
  items: readonly unknown[],
  { groupBy: key = '', date = 'YYYY' }: Grouping,
  site: Site,
): Group[] {
  const zone = zoneOf(site);
  checkDateParam(date, site);
  if (typeof key === 'string') warnOfCommas(items, key, site);
  const numbers = typeof key === 'string' ? numbersByCell(items, key) : undefined;
  const found = new Map<string, Found>();
  const groupsFor = (value: unknown): Found[] => {
    const isDate = value instanceof Date;
    const labels = labelsOf(isDate ? formatMoment(value, date, zone) : value);
    return Array.from(labels, ([label, name]) =>
      getOrMake(found, label, () => ({
        name,
        rank: isDate ? value : (numbers?.get(value) ?? name),
        slug: isDate
          ? name
              .split('/')
              .map((part) => slugify(part))
              .join('/')
          : slugOf(name),
        items: [],
        lastAt: -1,
      })),
    );
  };
  // Thousands of items share a few names.
  const known = new Map<unknown, Found[]>();
  items.forEach((item, at) => {
    const values = toList(typeof key === 'function' ? key(item as Context) : valueAt(item, key));
    for (const value of values) {
      for (const group of getOrMake(known, value, () => groupsFor(value))) {
        if (group.lastAt !== at) group.items.push(item);
        group.lastAt = at;
      }
    }
  });

  // Of the names that would share a slug, only the one that is spelt like it keeps it.
  const rivals = groupBy([...found.values()], ({ slug }) => [slug]);
  const groups = [...found].map(([label, { name, rank, slug, items }]) => {
    const isFree = label === slug || rivals.get(slug)?.length === 1;
    return {
      name,
      rank,
      slug: isFree ? slug : `${slug}-${shortHash(label)}`,
      items,
    };
  });
  return sortBy(groups, 'rank');
}

/** For a table's column of numbers. */
function numbersByCell(items: readonly unknown[], key: string): Map<unknown, unknown> | undefined {
  const filled = items.filter((item) => !isMissing(valueAt(item, key)));
  const numbers = cellNumbers(filled, key);
  return numbers && new Map(filled.map((item, at) => [valueAt(item, key), numbers[at]]));
}

/** `tags: travel, food` is one tag. Under other keys, such as `author`, a comma may well be meant. */
export function warnOfCommas(items: readonly unknown[], key: string, site: Site): void {
  if (!/(?:^|\.)(?:tags|categories)$/.test(key)) return;
  for (const item of items) {
    const value = valueAt(item, key);
    if (typeof value !== 'string' || !value.includes(',')) continue;
    const names = value.split(',').map((name) => name.trim());
    const list = names
      .filter(Boolean)
      .map((name) => (/^[\p{L}\p{N}][\p{L}\p{N} .+-]*$/u.test(name) ? name : JSON.stringify(name)));
    const isPage = valueAt(item, 'srcPath') !== undefined;
    site.warn(`${key}: "${value}" is one name, and not a list.`, {
      ...(isPage && { context: item as Context, key: key.split('.') }),
      remedy: `Write ${key}: [${list.join(', ')}]. If one name is meant, write [${JSON.stringify(value)}].`,
    });
  }
}

function slugOf(name: string): string {
  return slugify(name.replace(/\+/g, ' plus ').replace(/(?<=\w)#/g, ' sharp '));
}
