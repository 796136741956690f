/** Pages and files that are published although they seem to be part of a page that is hidden. */
import { mentionsIn, type Mention } from '../formats/mentions';
import { folderOwners } from '../kit/folder-owners';
import type { Finished } from '../output/stage';
import type { IndexedPage } from '../pages/site-index';
import type { Plan } from '../plan/plan';
import { fileText } from '../report/locate';
import type { Problem } from '../report/problems';
import type { Cache } from '../store/cache';
import { groupBy } from '../util/lists';
import { folderOf, join, splitName, within } from '../util/paths';
import { decodePath, isExternal, publishedAt, splitPrefix } from '../util/urls';
import { getOrMake, isOff, toText } from '../util/values';

type Copy = IndexedPage & { source: string; dest: string };

const nameIn = (path: string): string => splitName(path).join('').normalize();
const REMEDY = `Give its entry copy: 'linked', which publishes only what the site refers to.`;

export function warnOfExposed(build: Finished, cache: Cache): void {
  const { project, index } = build;
  const { plan, problems } = project;
  const written = index.pages.filter(
    (page): page is Copy => page.source !== undefined && page.dest !== undefined,
  );
  const pages = written.filter(({ entry }) => !entry.copy);
  const copies = written.filter(({ entry }) => entry.copy && !entry.onlyLinked);
  const shown = new Set(
    index.pages.flatMap(({ source, entry }) => (entry.copy ? [] : (source ?? []))),
  );
  // One source may give both kinds of page.
  const whollyHidden = new Set([...index.hidden].filter((source) => !shown.has(source)));
  const ownerOf = hiddenOwners(whollyHidden, shown, plan);

  for (const { source, context } of pages) {
    const owner = ownerOf(source, true);
    if (owner === undefined || isOff(context.draft)) continue;
    problems.warn({
      path: source,
      message: `This page is published, though it is in the folder of ${owner}, which is hidden.`,
      remedy:
        'To hide it too, give it draft: true. If it is meant to be public, give it draft: false.',
    });
  }
  if (copies.length === 0) return;

  const suspects = new Map<Copy, Problem>();
  const mentioned = mentionFinder(copies, build, cache);
  for (const path of [...index.hidden].sort()) {
    for (const [copy, line] of mentioned(path)) {
      const message = `${copy.source} is published, though only a hidden page refers to it.`;
      getOrMake(suspects, copy, () => ({ path, line, message, remedy: REMEDY }));
    }
  }
  const byStem = new Map([...whollyHidden].map((source) => [stemOf(source), source]));
  for (const copy of copies) {
    const owner = byStem.get(stemOf(copy.source)) ?? ownerOf(copy.source, false);
    if (owner === undefined) continue;
    const message = `This file is published, though it seems to belong to ${owner}, which is hidden.`;
    getOrMake(suspects, copy, () => ({ path: copy.source, message, remedy: REMEDY }));
  }
  if (suspects.size === 0) return;

  const { findReferred, keyOf } =
    require('../output/references') as typeof import('../output/references');
  const referred = findReferred(
    [...suspects.keys()].map(({ dest }) => dest),
    build,
    cache,
  );
  for (const copy of suspects.keys()) if (referred.has(keyOf(copy.dest))) suspects.delete(copy);
  // A page may show a file under another address, as it does a resized image.
  for (const source of suspects.size > 0 ? shown : []) {
    if (!index.hidden.has(source)) for (const [copy] of mentioned(source)) suspects.delete(copy);
  }
  for (const problem of suspects.values()) problems.warn(problem);
}

/** `a/trip` for both `a/trip.md` and `a/trip.md.pdf`, while `a/v1.2.md` keeps its number. */
function stemOf(path: string): string {
  return path.replace(/(?<=[^/])(?:\.(?:md|markdown|html?))?(?:\.[^./]*)?$/i, '');
}

/** Gives the function that finds the hidden page in whose folder a page or a copied file is. */
function hiddenOwners(
  hidden: ReadonlySet<string>,
  shown: ReadonlySet<string>,
  { entries, settings }: Plan,
): (source: string, isPage: boolean) => string | undefined {
  // Most hidden pages have no folder, and this spares a look at all the others.
  const folders = new Set(
    [...hidden].flatMap((source) => [
      folderOf(source),
      ...[splitName(source)[0], nameIn(source).replace(/\..*/, '')].map((name) =>
        join(folderOf(source), name),
      ),
    ]),
  );
  const byFolder = groupBy([...hidden, ...shown], (source) => [folderOf(source)]);
  const findOwners = folderOwners(
    (folder) => (byFolder.get(folder) ?? []).map((source) => splitName(source).join('')),
    () => true,
    settings.indexNames,
  );
  const known = new Map<string, string[]>();
  const ownersOf = (folder: string): string[] =>
    getOrMake(known, folder, () => findOwners(folder)[0] ?? []);
  /** The folders that the Gruntfile names hold sections, which may well have no front page yet. */
  const sections = new Set(
    entries.flatMap(({ cwd = '.', patterns, copy }) => [
      cwd,
      ...(copy ? [] : patterns).flatMap((pattern) => {
        const [base] = /^[^!*?[{(]*\/(?=[^/]*[*?[{(])/.exec(pattern) ?? [];
        return base === undefined ? [] : join(cwd, base);
      }),
    ]),
  );
  const isNear = (folder: string): boolean =>
    folders.has(folder) || (folderOf(folder) !== folder && isNear(folderOf(folder)));

  return (source, isPage) => {
    for (let folder = folderOf(source); isNear(folder); folder = folderOf(folder)) {
      if (sections.has(folder) || folderOf(folder) === folder) break;
      const owners = ownersOf(folder);
      if (owners.length === 0 || (isPage && owners.includes(source))) continue;
      return owners.every((one) => hidden.has(one)) ? owners[0] : undefined;
    }
    return undefined;
  };
}

/** Gives the function that finds the copied files which a source names, each with the line. */
function mentionFinder(
  copies: readonly Copy[],
  { project: { plan, files } }: Finished,
  cache: Cache,
): (source: string) => [Copy, number][] {
  const byName = groupBy(copies, ({ source }) => [nameIn(source)]);
  const starts = [publishedAt(plan.settings), splitPrefix(plan.settings.linkPrefix)[1]];

  const meantBy = (url: string, from: string): Copy[] => {
    const start = starts.find((one) => one !== undefined && url.startsWith(one));
    const path = decodePath(start === undefined ? url : `/${url.slice(start.length)}`).normalize();
    const namesakes = isExternal(path) ? [] : (byName.get(nameIn(path)) ?? []);
    if (namesakes.length === 0) return [];
    if (path.startsWith('/')) {
      const placeOf = ({ context, dest, entry }: Copy): string =>
        `/${within(entry.siteRoot, toText(context.unhashedPath ?? dest))}`.normalize();
      return namesakes.filter(
        (copy) => placeOf(copy) === path || `/${copy.source}`.normalize().endsWith(path),
      );
    }
    const beside = join(folderOf(from), path);
    const exact = namesakes.filter(({ source }) => source.normalize() === beside.normalize());
    if (exact.length > 0 || files.exists(beside)) return exact;
    // The filter `link` and wiki links take the end of a path.
    const ending = `/${path.replace(/^(?:\.\.?\/)+/, '')}`;
    return namesakes.filter(({ source }) => `/${source}`.normalize().endsWith(ending));
  };

  return (source) => {
    const look = (): string => JSON.stringify(mentionsIn(fileText(source)));
    const digest = cache.sourceAt(source);
    const json = digest === undefined ? look() : cache.finding(`mentions ${digest}`, look);
    return (JSON.parse(json ?? '[]') as Mention[]).flatMap(([url, line]) =>
      meantBy(url, source).map((copy): [Copy, number] => [copy, line]),
    );
  };
}
