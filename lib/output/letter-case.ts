/** Where a disk ignores letter case, a file or folder keeps its old name when it is written under a new one. */
import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { changing, isSameFile, rename } from '../util/disk';
import { folderOf, within } from '../util/paths';
import { foldCase } from './clashes';

/**
 * Gives their new names to the stale files, and their folders, that are wanted in other letter case.
 * Returns the files that are still stale. Call it when the wanted files are in place.
 */
export function renameLookalikes(
  stale: readonly string[],
  wanted: ReadonlySet<string>,
  siteRoot: string,
): string[] {
  if (stale.length === 0) return [];
  const kept = withFolders(wanted, siteRoot);
  const heirs = new Map([...kept].map((path) => [foldCase(path), path]));
  const inherited = new Set<string>();
  for (const path of withFolders(stale, siteRoot)) {
    const heir = heirs.get(foldCase(path));
    if (heir === undefined || kept.has(path) || !isSameFile(heir, path)) continue;
    inherited.add(path);
    if (posix.basename(path) !== posix.basename(heir))
      changing('write', heir, () => respell(path, heir));
  }
  return stale.filter((path) => !inherited.has(path));
}

/** The paths, and the folders between them and the site root. */
function withFolders(paths: Iterable<string>, siteRoot: string): Set<string> {
  const all = new Set(paths);
  for (const path of all) if (within(siteRoot, folderOf(path))) all.add(folderOf(path));
  return all;
}

function respell(from: string, to: string): void {
  const isDone = (): boolean => readdirSync(folderOf(to)).includes(posix.basename(to));
  if (!isDone()) rename(from, to);
  if (isDone()) return;
  // Some file systems do nothing when both names lead to one file.
  const between = `${folderOf(to)}/.jstatic-renaming`;
  rename(from, between);
  rename(between, to);
}
