/** The dotfiles that a host reads. Patterns pass over them, and the site then fails with no sign of why. */
import { statOf } from '../util/disk';
import { folderOf, fromFolder, join, normalise, splitName, within } from '../util/paths';
import type { Checker } from './check';
import type { RequestedEntry } from './request';
import type { Sources } from './sources';

interface FoundEntry extends Sources {
  cwd?: string;
  patterns: string[];
  copy: boolean;
  check: Checker;
}

const AT_TOP = ['.well-known', '.nojekyll', '.htaccess'];
const IN_ANY_FOLDER = '.htaccess';

/** `requested` has the entries as they were given, in the same order. */
export function warnOfDotfiles(
  entries: readonly FoundEntry[],
  requested: readonly RequestedEntry[],
): void {
  let taken: Set<string | undefined> | undefined;
  const isTaken = (path: string): boolean =>
    (taken ??= new Set(entries.flatMap(({ sources }) => sources.map(({ src }) => src)))).has(path);
  const isMissed = (path: string): boolean => {
    const stats = statOf(path);
    if (!stats?.isDirectory()) return stats !== undefined && !isTaken(path);
    return !entries.some(({ sources }) => sources.some(({ src }) => src?.startsWith(`${path}/`)));
  };

  entries.forEach((entry, index) => {
    const given = requested[index];
    if (!given || !entry.copy || entry.dest === undefined || 'dot' in given.config) return;
    const missed = placesIn(entry).filter(isMissed);
    if (missed.length === 0) return;
    const hidden = given
      .matches({ dot: true })
      .map(({ src }) => normalise(src))
      .filter((path) => !isTaken(path));
    for (const path of missed) {
      const isInside = (one: string): boolean => one === path || one.startsWith(`${path}/`);
      if (!hidden.some((one) => isInside(one) && statOf(one)?.isFile())) continue;
      const name = within(entry.cwd ?? '.', path) ?? path;
      const pattern = statOf(path)?.isDirectory() ? `${name}/**` : name;
      entry.check.warn(
        `"${path}" is not copied: patterns pass over names that start with a dot.`,
        `Add "${pattern}" to "src", or "!${pattern}" to leave it out.`,
      );
    }
  });
}

/** Where an entry's patterns may have passed over one. */
function placesIn({ cwd = '.', patterns, sources }: FoundEntry): string[] {
  const tops = patterns.flatMap((pattern) => {
    const [, base] = /^(?!!)((?:[^*{/]*\/)*)[^/]*[*{]/.exec(pattern) ?? [];
    if (base === undefined) return [];
    return fromFolder(cwd, base);
  });
  if (tops.length === 0) return [];
  const folders = new Set<string>();
  // What has no extension may be a folder that holds nothing else.
  for (const { src = '' } of sources) folders.add(splitName(src)[1] === '' ? src : folderOf(src));
  return [
    ...new Set([
      ...tops.flatMap((top) => AT_TOP.map((name) => join(top, name))),
      ...[...folders].map((folder) => join(folder, IN_ANY_FOLDER)),
    ]),
  ];
}
