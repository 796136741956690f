/**
 * Finds the file that a Sass import means. Sass would do so itself, but it tells neither where it
 * looked first nor, after an error, what it had read.
 */
import { posix } from 'node:path';
import type { Site } from '../../../component';
import { BuildError } from '../../../util/error';
import { folderOf, fromProject, join } from '../../../util/paths';
import { isPlainObject, toList, valueAt } from '../../../util/values';
import { sassPaths, type Job } from './job';
import { isStylesheet } from './kinds';
import { packageFor, starIn } from './packages';

/** By Sass's rules for partials, endings and index files. `isImport` tells `@import` from `@use`. */
export function sassFileAt(path: string, isImport: boolean, site: Site): string | undefined {
  const groupsFor = (stem: string, endings: string[][]): string[][] =>
    (isImport ? [`${stem}.import`, stem] : [stem]).flatMap((name) =>
      endings.map((group) => group.map((ending) => name + ending)),
    );
  const ending = isStylesheet(path) ? posix.extname(path) : undefined;
  const groups = ending
    ? groupsFor(path.slice(0, -ending.length), [[ending]])
    : [path, `${path}/index`].flatMap((stem) => groupsFor(stem, [['.sass', '.scss'], ['.css']]));
  for (const group of groups) {
    const found = group
      .flatMap((file) => [join(folderOf(file), `_${posix.basename(file)}`), file])
      .filter((file) => site.exists(file));
    if (found.length > 1) throw new BuildError(`This import could be ${found.join(' or ')}.`);
    if (found[0] !== undefined) return fromProject(found[0]);
  }
  return undefined;
}

/** For an import that is not beside its stylesheet: looks in `loadPaths`, among packages, and in `SASS_PATH`. */
export function sassFileFor(
  name: string,
  from: string,
  isImport: boolean,
  { params, site }: Job,
): string | undefined {
  const firstOf = (paths: string[]): string | undefined =>
    paths.reduce<string | undefined>(
      (found, path) => found ?? sassFileAt(path, isImport, site),
      undefined,
    );
  const bare = name.replace(/^(?:pkg:|~)/, '');
  const below = (folders: readonly string[]): string[] =>
    bare === name ? folders.map((folder) => join(folder, name)) : [];
  return (
    firstOf(below(toList(params.loadPaths))) ??
    firstOf(inPackage(bare.replace(/^node_modules\//, ''), from, site)) ??
    firstOf(below(sassPaths()))
  );
}

/** What an import of a package may mean, the likeliest first. */
function inPackage(name: string, from: string, site: Site): string[] {
  const found = packageFor(name, folderOf(from), site);
  if (!found) return [];
  const { folder, subpath } = found;
  const manifest = site.exists(`${folder}/package.json`)
    ? site.readData(`${folder}/package.json`)
    : {};
  const exported = (path: string): string[] => exportedAs(path, valueAt(manifest, 'exports'));
  const fields = subpath === '' ? ['sass', 'style'].map((key) => valueAt(manifest, key)) : [];
  const offers = [
    ...(subpath === '' ? exported('.') : spellingsOf(subpath).flatMap(exported)),
    ...forSass(fields),
    ...spellingsOf(posix.join(subpath, 'index')).flatMap(exported),
  ];
  return [...offers.filter(isStylesheet), subpath || 'index'].map((path) => join(folder, path));
}

/** A package may export a file under its full name, of which an import leaves out the `_` and the ending. */
function spellingsOf(subpath: string): string[] {
  const endings = isStylesheet(subpath) ? [''] : ['', '.scss', '.sass', '.css'];
  const partial = subpath.replace(/[^/]*$/, '_$&');
  return endings.flatMap((ending) => [`./${subpath}${ending}`, `./${partial}${ending}`]);
}

/** The files that the `exports` of a manifest give for a path. */
function exportedAs(wanted: string, exported: unknown): string[] {
  const hasPaths = isPlainObject(exported) && Object.keys(exported)[0]?.startsWith('.');
  return Object.entries(hasPaths ? exported : { '.': exported })
    .sort(([a], [b]) => Number(b === wanted) - Number(a === wanted) || b.length - a.length)
    .flatMap(([key, value]) => {
      const star = starIn(key, wanted);
      return star === undefined ? [] : forSass(value).map((path) => path.replaceAll('*', star));
    });
}

function forSass(target: unknown): string[] {
  if (typeof target === 'string') return [target];
  if (Array.isArray(target)) return target.flatMap(forSass);
  return isPlainObject(target) ? forSass([target.sass, target.style, target.default]) : [];
}
