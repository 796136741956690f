/** The filters that Nunjucks gets from us. */
import type { Where } from '../../../../component';
import type { TemplateText } from '../../../../kit/template-files';
import { toText } from '../../../../util/values';
import type { Options, Setting } from '../adapter';
import { whereIs } from '../errors';
import { ourFilters, SAFE_FILTERS } from '../filters';

/** Those of ours that it has its own of. */
const BUILT_IN = ['reverse', 'sort', 'truncate'];

interface Context {
  env: { getFilter(name: string): (text: unknown) => unknown };
}

/**
 * Ours, then a `random` that tells the cache, as Nunjucks's own does not, and then the user's.
 * `sources` gives the templates that may be running. Nunjucks keeps only an error's message, so
 * `onError` gets the whole of it.
 */
export function filtersOf(
  { options, site }: Setting,
  sources: () => readonly TemplateText[],
  onError: (error: unknown) => void,
): Options {
  const filters: Options = {};
  for (const [name, filter] of ourFilters(site)) {
    if (BUILT_IN.includes(name)) continue;
    filters[name] = function (this: Context, ...args: unknown[]): unknown {
      try {
        const result = filter(args, () => placeOf(name, args, sources()));
        return SAFE_FILTERS.includes(name) ? this.env.getFilter('safe')(result) : result;
      } catch (error) {
        onError(error);
        throw error;
      }
    };
  }
  const random = (items: ArrayLike<unknown>): unknown => {
    site.uncacheable('uses the Nunjucks filter random');
    return items[Math.trunc(items.length * Math.random())];
  };
  return { ...filters, random, ...(options.filters as Options | undefined) };
}

/** Nunjucks does not tell a filter its line. This is the first that calls it, with most of these values. */
function placeOf(name: string, args: readonly unknown[], sources: readonly TemplateText[]): Where {
  const call = new RegExp(`(?:\\||\\bfilter )\\s*${name}\\b`);
  const typed = args.filter((arg) => typeof arg !== 'object').map(toText);
  const [best] = sources
    .flatMap((source) =>
      source.text.split('\n').flatMap((text, index) => {
        const score = typed.filter((value) => text.includes(value)).length;
        return call.test(text) ? { source, line: index + 1, score } : [];
      }),
    )
    .sort((a, b) => b.score - a.score);
  return best ? whereIs(best.source, undefined, best.line) : {};
}
