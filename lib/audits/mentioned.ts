/** Which copied files a page's source names. */
import { mentionsIn, type Mention } from '../formats/mentions';
import type { Project } from '../pages/project';
import type { IndexedPage } from '../pages/site-index';
import { fileText } from '../report/locate';
import type { Cache } from '../store/cache';
import { groupBy } from '../util/lists';
import { folderOf, join, splitName, within } from '../util/paths';
import { decodePath, isExternal, publishedAt, splitPrefix } from '../util/urls';
import { getOrMake, toText } from '../util/values';

export type Written = IndexedPage & { source: string; dest: string };

const nameIn = (path: string): string => splitName(path).join('').normalize();

/** A file that a source names at a line. It is not sure if other files have that name too. */
type Named = [file: Written, line: number, isSure: boolean];

/** Gives the function that finds those of `copies` which a source names. */
export function mentionFinder(
  copies: readonly Written[],
  { plan, files }: Project,
  cache: Cache,
): (source: string) => Named[] {
  const byName = groupBy(copies, ({ source }) => [nameIn(source)]);
  const byPath = new Map<Written[], Map<string, Written[]>>();
  const starts = [publishedAt(plan.settings), splitPrefix(plan.settings.linkPrefix)[1]];

  const meantBy = (url: string, from: string): Written[] => {
    const start = starts.find((one) => one !== undefined && url.startsWith(one));
    const path = decodePath(start === undefined ? url : `/${url.slice(start.length)}`).normalize();
    const namesakes = isExternal(path) ? undefined : byName.get(nameIn(path));
    if (!namesakes) return [];
    const known = getOrMake(byPath, namesakes, () => groupBy(namesakes, pathsOf));
    if (path.startsWith('/')) return known.get(path) ?? [];
    const beside = join(folderOf(from), path);
    const exact = known.get(beside.normalize());
    if (exact ?? files.exists(beside)) return exact ?? [];
    // The filter `link` and wiki links take the end of a path.
    return known.get(`/${path.replace(/^(?:\.\.?\/)+/, '')}`) ?? [];
  };

  return (source) => {
    const look = (): string => JSON.stringify(mentionsIn(fileText(source)));
    const digest = cache.sourceAt(source);
    const json = digest === undefined ? look() : cache.finding(`mentions ${digest}`, look);
    return (JSON.parse(json ?? '[]') as Mention[]).flatMap(([url, line]) =>
      meantBy(url, source).map((copy, _, all): Named => [
        copy,
        line,
        all.length === 1 || url.startsWith('/'),
      ]),
    );
  };
}

/** A file's source; and with a slash first, each ending of that, and its place in the site. */
function pathsOf({ source, dest, context, entry }: Written): string[] {
  const endings = source.split('/').map((_, at, parts) => `/${parts.slice(at).join('/')}`);
  const place = `/${within(entry.siteRoot, toText(context.unhashedPath ?? dest)) ?? ''}`;
  return [...new Set([source, ...endings, place].map((path) => path.normalize()))];
}
