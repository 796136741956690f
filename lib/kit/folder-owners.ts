/** Which page a source folder belongs to, as the folder that holds a post's images does. */
import { groupBy } from '../util/lists';
import { folderOf, join, splitName } from '../util/paths';
import { getOrMake } from '../util/values';

/**
 * Gives a function that finds the sources which may own a folder `trip/`, in groups of one page's
 * languages. The strongest claim is first: the index page, then `trip/trip.md`, then a `trip.md` beside it.
 */
export function folderOwners(
  namesIn: (folder: string) => readonly string[],
  isPage: (path: string) => boolean,
  indexNames: readonly string[],
): (folder: string) => string[][] {
  const byStem = new Map<string, Map<string, string[]>>();
  /** The pages in a folder that have this name before any language and extension. */
  const pagesNamed = (folder: string, stem: string): string[] => {
    const names = getOrMake(byStem, folder, () =>
      groupBy(namesIn(folder), (name) => [
        ...new Set([splitName(name)[0], name.replace(/\..*/, '')]),
      ]),
    );
    return (names.get(stem) ?? []).map((name) => join(folder, name)).filter(isPage);
  };

  /** In each language, the first of the names counts. */
  const indexesOf = (folder: string): string[] => {
    const byLanguage = new Map<string, string>();
    return [...new Set([...indexNames, 'index'])].flatMap((stem) =>
      pagesNamed(folder, stem).filter(
        (path) => getOrMake(byLanguage, splitName(path)[0].slice(stem.length), () => stem) === stem,
      ),
    );
  };

  return (folder) => {
    const name = folder.slice(folder.lastIndexOf('/') + 1);
    const groups = [
      indexesOf(folder),
      pagesNamed(folder, name),
      pagesNamed(folderOf(folder), name),
    ];
    return groups.filter((group) => group.length > 0);
  };
}
