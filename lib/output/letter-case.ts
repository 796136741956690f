/** Where a disk ignores letter case, a file or folder keeps its old name when it is written under a new one. */
import { readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { changing, isSameFile, rename, statOf } from '../util/disk';
import { groupBy } from '../util/lists';
import { folderOf, join, within } from '../util/paths';
import { foldCase } from './clashes';

/**
 * Gives the wanted names to the folders and the stale files that have them in other letter case.
 * Returns the files that are still stale. Call it when the wanted files are in place.
 */
export function renameLookalikes(
  stale: readonly string[],
  wanted: ReadonlySet<string>,
  siteRoot: string,
): string[] {
  if (ignoresCase(wanted)) respellFolders(wanted, siteRoot);
  if (stale.length === 0) return [];
  const heirs = new Map([...wanted].map((path) => [foldCase(path), path]));
  return stale.filter((path) => {
    const heir = heirs.get(foldCase(path));
    if (heir === undefined || !isSameFile(heir, path)) return true;
    if (posix.basename(path) !== posix.basename(heir))
      changing('write', heir, () => respell(path, heir));
    return false;
  });
}

function ignoresCase(files: Iterable<string>): boolean {
  for (const path of files) {
    const upper = join(folderOf(path), posix.basename(path).toUpperCase());
    if (upper !== path) return isSameFile(path, upper);
  }
  return false;
}

/** Goes by the disk, since the list of written files does not show how a folder is spelt there. */
function respellFolders(files: Iterable<string>, siteRoot: string): void {
  const folders = new Set(Array.from(files, folderOf));
  for (const folder of folders) {
    if (within(siteRoot, folder)) folders.add(folderOf(folder));
  }
  const inside = [...folders].filter((folder) => within(siteRoot, folder));
  for (const [parent, children] of groupBy(inside, (folder) => [folderOf(folder)])) {
    const names = statOf(parent)?.isDirectory() ? readdirSync(parent) : [];
    const others = names.map((name) => join(parent, name)).filter((path) => !folders.has(path));
    const lookalikes = new Map(others.map((path) => [foldCase(path), path]));
    for (const folder of children) {
      const old = lookalikes.get(foldCase(folder));
      // Some disks store an accent in a form of their own, which no rename changes.
      if (old && old.normalize() !== folder.normalize() && isSameFile(old, folder))
        changing('write', folder, () => respell(old, folder));
    }
  }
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
