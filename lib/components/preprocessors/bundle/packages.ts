/** Finding packages through `site`, so that one which is installed, upgraded or shadowed is noticed. */
import { dirname, resolve } from 'node:path';
import type { Site } from '../../../component';
import { dependOn } from '../../../kit/dependencies';
import { folderOf, fromProject, join } from '../../../util/paths';
import { valueAt } from '../../../util/values';
import { realPath } from './job';

/** A folder and all those above it, nearest first. */
export function foldersUp(folder: string): string[] {
  const full = resolve(folder);
  return [fromProject(full), ...(dirname(full) === full ? [] : foldersUp(dirname(full)))];
}

/** The folder of the package that an import names, and the path that it asks for in there. */
export function packageFor(
  specifier: string,
  from: string,
  site: Site,
): { folder: string; subpath: string } | undefined {
  const [, name, subpath = ''] = /^((?:@[^/]+\/)?[^./][^/]*)(?:\/(.*))?$/.exec(specifier) ?? [];
  if (name === undefined) return undefined;
  const folder = foldersUp(from)
    .map((above) => join(above, 'node_modules', name))
    .find((one) => dependOn(`${one}/package.json`, site) || site.list(one).length > 0);
  return folder === undefined ? undefined : { folder: realPath(folder, site), subpath };
}

/** The folder of the package that holds a file, if a link in the `node_modules` of `from` leads there. */
export function linkedPackageOf(file: string, from: string, site: Site): string | undefined {
  return foldersUp(folderOf(file)).find((folder) => {
    const manifest = join(folder, 'package.json');
    const name = site.exists(manifest) ? valueAt(site.readData(manifest), 'name') : undefined;
    return typeof name === 'string' && packageFor(name, from, site)?.folder === folder;
  });
}

/** What the `*` of a pattern in `exports` or `paths` stands for; `undefined` if it does not match. */
export function starIn(pattern: string, name: string): string | undefined {
  const [head = '', tail] = pattern.split('*');
  if (tail === undefined) return pattern === name ? '' : undefined;
  const rest = name.slice(head.length);
  return name.startsWith(head) && rest.endsWith(tail)
    ? rest.slice(0, rest.length - tail.length)
    : undefined;
}
