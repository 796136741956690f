import { folderOwners } from '../kit/folder-owners';
import type { Plan } from '../plan/plan';
import { groupBy } from '../util/lists';
import { folderOf, join, splitName } from '../util/paths';
import { getOrMake } from '../util/values';

/** Gives the function that finds the hidden page in whose folder a page or a copied file is. */
export function hiddenOwners(
  hidden: ReadonlySet<string>,
  shown: ReadonlySet<string>,
  plan: Plan,
): (source: string, isPage: boolean) => string | undefined {
  const sections = sectionsOf(plan);
  const mayBeOwned = new Set([...hidden].flatMap(foldersFor));
  /** A quick test, which nearly all folders fail. */
  const isNear = (folder: string): boolean =>
    !sections.has(folder) &&
    folderOf(folder) !== folder &&
    (mayBeOwned.has(folder) || isNear(folderOf(folder)));

  let byFolder: Map<string, string[]> | undefined;
  const namesIn = (folder: string): string[] => {
    byFolder ??= groupBy([...hidden, ...shown], (source) => [folderOf(source)]);
    return (byFolder.get(folder) ?? []).map((source) => splitName(source).join(''));
  };
  // A "readme.md" is no index page, but its author may well have meant it as one.
  const spellings = [...hidden].map((source) => splitName(source)[0].replace(/\..*/, ''));
  const indexNames = [...plan.settings.indexNames, 'index'];
  const meant = new Set(indexNames.map((name) => name.toLowerCase()));
  const lookalikes = new Set(spellings.filter((name) => meant.has(name.toLowerCase())));
  const ownersOf = folderOwners(namesIn, () => true, [...indexNames, ...lookalikes]);
  const known = new Map<string, string[]>();

  return (source, isPage) => {
    for (let folder = folderOf(source); isNear(folder); folder = folderOf(folder)) {
      const owners = getOrMake(known, folder, () => ownersOf(folder)[0] ?? []);
      if (owners.length === 0 || (isPage && owners.includes(source))) continue;
      return owners.every((one) => hidden.has(one)) ? owners[0] : undefined;
    }
    return undefined;
  };
}

/** A page's own folder, and one beside it that has its name, with or without a language. */
function foldersFor(source: string): string[] {
  const [stem] = splitName(source);
  return ['.', stem, stem.replace(/\..*/, '')].map((name) => join(folderOf(source), name));
}

/** The folders that the Gruntfile names. They hold sections, which may well have no front page yet. */
function sectionsOf({ entries }: Plan): Set<string> {
  const BEFORE_WILDCARD = /^[^!*?[{(]*\/(?=[^/]*[*?[{(])/;
  return new Set(
    entries.flatMap(({ cwd = '.', patterns, copy }) => {
      const bases = (copy ? [] : patterns).flatMap((one) => BEFORE_WILDCARD.exec(one) ?? []);
      return [cwd, ...bases.map((base) => join(cwd, base))];
    }),
  );
}
