/** The param `unique`: numbering the pages that would share an address. */
import type { Context, Site } from '../../../component';
import { folderOf, isIndex, join, splitName, withExt, within } from '../../../util/paths';
import { getOrMake } from '../../../util/values';
import type { Rules } from './params';

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** How far the numbers for one destination have got. */
interface Count {
  last: number;
  /** The places that were passed over, since other pages had them. */
  passed: Set<string>;
}

/** Gives the function that finds each of a step's pages a free place. A page that `stays` holds its own. */
export function numberer(
  stays: (context: Context) => boolean,
  site: Site,
): (dest: string, rules: Rules) => string {
  // An entry goes on counting where the last one stopped, since thousands may want one address.
  const counts = site.once(ALL_STEPS, 'counts', () => new Map<string, Count>());
  const resumed = new Set<Count>();
  const own = new Set<string>();
  const isTaken = (dest: string): boolean => {
    if (own.has(dest)) return true;
    for (const context of site.outputsAt(dest)) if (stays(context)) return true;
    return false;
  };

  const numbered = (dest: string, rules: Rules): string => {
    const nth = placesAfter(dest, rules, site);
    // Each step has its own copy of a function, so a way of numbering is known by its first result.
    const count = getOrMake(counts, nth(1), () => ({ last: 0, passed: new Set<string>() }));
    // Steps that ran in between may have moved or dropped pages, and so freed a number.
    if (!resumed.has(count) && count.last > 0 && ![nth(count.last), ...count.passed].every(isTaken))
      Object.assign(count, { last: 0, passed: new Set() });
    resumed.add(count);
    for (;;) {
      const place = nth(++count.last);
      if (!isTaken(place)) return place;
      if (count.passed.has(place) && count.last > site.outputs.length)
        throw site.error('The function "unique" gives no free address.', { param: 'unique' });
      count.passed.add(place);
    }
  };

  return (dest, rules) => {
    const place = rules.unique && isTaken(dest) ? numbered(dest, rules) : dest;
    own.add(place);
    return place;
  };
}

/** Gives the function that makes the nth other destination for `dest`. */
function placesAfter(
  dest: string,
  { unique, indexFile }: Rules,
  site: Site,
): (attempt: number) => string {
  const [name, ext] = splitName(dest);
  const isFolder = isIndex(dest) || name + ext === indexFile;
  const [stem, ending] = isFolder ? [folderOf(dest), `/${name}${ext}`] : [withExt(dest, ''), ext];
  const { siteRoot } = site.entry;
  const address = within(siteRoot, stem) ?? '';
  const nameOf = typeof unique === 'function' ? unique : (one: string, n: number) => `${one}-${n}`;
  return (attempt) => join(siteRoot, nameOf(address, attempt)) + ending;
}
