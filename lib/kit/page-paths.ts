/** The page that a path means as other generators read it: without its extension, or from the sources' folder. */
import type { Site } from '../component';
import { folderOf, isOutside, join } from '../util/paths';

const EXTENSIONS = ['.md', '.markdown', '.html'];

/**
 * `path` counts from `folder`. With a `/` first, it counts from the entry's `cwd`, or else from a folder
 * above that. A component that calls this declares `LINK_QUERIES`.
 */
export function linkOfPath(
  path: string,
  folder: string,
  language: unknown,
  site: Site,
): string | undefined {
  const homes = [path.startsWith('/') ? (site.entry.cwd ?? folder) : folder];
  for (let home = homes[0] ?? '.'; path.startsWith('/') && home !== '.' && !isOutside(home);)
    homes.push((home = folderOf(home)));

  const stem = path.replace(/\.html?$|\/$/, '');
  const indexes = [...new Set([...site.options.indexNames, 'index', '_index'])].map(
    (name) => `${stem}/${name}`,
  );
  const stems = path.endsWith('/') ? [...indexes, stem] : [stem, ...indexes];
  const names = [path, ...stems.flatMap((one) => EXTENSIONS.map((ext) => one + ext))];
  const sources = homes.flatMap((home) => names.map((name) => join(home, name)));
  return site.ask('firstSourceLink', [sources, language]) as string | undefined;
}
