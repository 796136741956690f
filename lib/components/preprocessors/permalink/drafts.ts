/** A draft's own folder holds its images, which must not be published before it is. */
import type { Context, Site } from '../../../component';
import { folderOwners } from '../../../kit/folder-owners';
import { folderOf, within } from '../../../util/paths';
import { getOrMake } from '../../../util/values';

/** Gives a test of whether a copied file is in the folder of a page that the build leaves out. */
export function draftFolders(site: Site): (file: Context) => boolean {
  const { cwd = '.' } = site.entry;
  const published = new Set<string>();
  const copied = new Set<string>();
  for (const context of site.outputs.concat(site.fileContexts)) {
    if (context.srcPath !== undefined) (context.copied ? copied : published).add(context.srcPath);
  }
  // With the folders that hold them: a section may have a draft for its front page.
  for (const path of published) published.add(folderOf(path));

  const ownersOf = folderOwners(
    (folder) => site.list(folder).filter((name) => !name.endsWith('/')),
    (path) => !copied.has(path) && site.isPage(path),
    site.options.indexNames,
  );

  const known = new Map<string, boolean>();
  const isLeftOut = (folder: string): boolean =>
    getOrMake(known, folder, () => {
      if (published.has(folder) || !within(cwd, folder)) return false;
      const owners = ownersOf(folder).flat();
      if (owners.length === 0) return isLeftOut(folderOf(folder));
      return !owners.some((path) => published.has(path));
    });
  return ({ srcPath }) => srcPath !== undefined && isLeftOut(folderOf(srcPath));
}
