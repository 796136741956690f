/** Finding the file that an image's URL means, whether or not an entry copies it. */
import { posix } from 'node:path';
import type { Context, QueryDefinition, Site } from '../../component';
import { BuildError } from '../../util/error';
import { folderOf, isOutside, join, within } from '../../util/paths';
import { suggest } from '../../util/suggest';
import { decodePath, isExternal, splitPrefix, splitUrl } from '../../util/urls';
import { toText } from '../../util/values';
import { whyForbidden } from '../confine';
import { lookup } from '../outputs';

/** A quick test of a whole page, to spare most the parser. */
export const MAY_NAME_RASTER = /\.(?:jpe?g|jpe|jfif|a?png|gif|webp|avif|tiff?|hei[cf])/i;
export const RASTER_NAME = new RegExp(`${MAY_NAME_RASTER.source}$`, 'i');
export const SVG_NAME = /\.svgz?$/i;
/** The end of the name of a copy that we made, with its width and height. */
export const COPY_NAME = /-(\d+)x(\d+)-[\da-f]{8}\.[a-z]+$/;

/** A component that calls `findImage` declares these. */
export const FILE_QUERIES: Record<string, QueryDefinition<object>> = {
  copiedTo: {
    answer(dest: string, _, site) {
      const placesOf = ({ destPath, unhashedPath }: Context): string[] =>
        [destPath, unhashedPath]
          .map(toText)
          .filter((path) => RASTER_NAME.test(path) || SVG_NAME.test(path));
      const [found] = lookup(site, 'image', placesOf)(dest);
      return found && (found.copied ? toText(found.srcPath) : '');
    },
    describe: (dest: string) => `what is copied to ${dest}`,
  },
};

/** A URL's path as on disk, if it is that of a raster image of this site. */
export function localImagePath(url: string, site: Site): string | undefined {
  const [origin, prefix] = splitPrefix(site.options.linkPrefix);
  const local = origin !== '' && url.startsWith(origin + prefix) ? url.slice(origin.length) : url;
  const path = decodePath(splitUrl(local)[0]);
  return !isExternal(local) && RASTER_NAME.test(path) ? path : undefined;
}

/** A copy's link, with the fragment of the URL that it stands for: styles select by one, as in `a.png#dark-only`. */
export function withFragmentOf(url: string, link: string): string {
  return link && link + url.slice(url.search(/#|$/));
}

/** The file for a path in `page`. It is `''` for an image that a step makes, which so has none. */
export function findImage(path: string, page: Context, site: Site): string | undefined {
  const { siteRoot } = site.entry;
  const folder = folderOf(page.srcPath ?? '.');
  const onDisk = (file: string): string | undefined => existing(file, page, site);

  if (!path.startsWith('/')) return onDisk(join(folder, path)) ?? builtAt(path, page, site);
  const here = destFolderOf(page, site);
  const prefix = decodePath(splitPrefix(site.options.linkPrefix)[1]);
  const paths = new Set([path.startsWith(prefix) ? path.slice(prefix.length - 1) : path, path]);
  for (const inSite of [...paths].map((one) => posix.normalize(one))) {
    const dest = join(siteRoot, inSite);
    // The last is for a URL beside the page that an earlier step has counted from the root.
    const files = [...sourcesFor(inSite, folder, site), join(folder, posix.relative(here, dest))];
    const found = files.reduce((known, file) => known ?? onDisk(file), copiedTo(dest, site));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** Whether a relative path in `page` leads to no file, neither beside its source nor in the site. */
export function leadsNowhere(path: string, page: Context, site: Site): boolean {
  const beside = spellingOf(join(folderOf(page.srcPath ?? '.'), path), site);
  return (beside ?? builtAt(path, page, site)) === undefined;
}

/** For a relative path that is written as the built site has it. */
function builtAt(path: string, page: Context, site: Site): string | undefined {
  const found = copiedTo(join(destFolderOf(page, site), path), site);
  if (found !== undefined || site.options.linkPrefix !== '') return found;
  // With no prefix, a link is counted from the site root with no slash to say so.
  return copiedTo(join(site.entry.siteRoot, path), site);
}

function copiedTo(dest: string, site: Site): string | undefined {
  return site.ask('copiedTo', dest) as string | undefined;
}

function destFolderOf({ destPath }: Context, site: Site): string {
  return destPath === undefined ? site.entry.siteRoot : folderOf(destPath);
}

/** The error for a path that `findImage` does not find. `remedy` is for when no file has nearly that name. */
export function noImage(path: string, page: Context, site: Site, remedy: string): BuildError {
  const folder = folderOf(join(folderOf(page.srcPath ?? '.'), path));
  const names = path.startsWith('/')
    ? []
    : site.list(folder).filter((one) => (SVG_NAME.test(path) ? SVG_NAME : RASTER_NAME).test(one));
  return new BuildError(`There is no image "${path}".`, {
    typed: path,
    remedy: suggest(posix.basename(path), names) ?? remedy,
  });
}

/** Where a path from the site root may be among the sources: below `cwd`, or a folder above that. */
function sourcesFor(inSite: string, folder: string, site: Site): string[] {
  const { cwd = folder, siteRoot, dest = siteRoot } = site.entry;
  const homes = [cwd];
  for (let home = cwd; home !== '.' && !isOutside(home); home = folderOf(home))
    homes.push(folderOf(home));
  // If "src/posts" goes to "site/posts", then "src" is the likeliest to stand for the root.
  const depth = within(siteRoot, dest)?.split('/').filter(Boolean).length ?? 0;
  const inEntry = within(dest, join(siteRoot, inSite));
  return [
    ...(inEntry === undefined ? [] : [join(cwd, inEntry)]),
    ...[...homes.slice(depth), ...homes.slice(0, depth)].map((home) => join(home, inSite)),
  ];
}

/** An accent may be stored as a character of its own, as on macOS, or as part of its letter. */
function spellingOf(file: string, site: Site): string | undefined {
  return [file, file.normalize('NFC'), file.normalize('NFD')].find((one) => site.exists(one));
}

function existing(file: string, page: Context, site: Site): string | undefined {
  if (COPY_NAME.test(file) && within(site.entry.siteRoot, file)) return undefined;
  const found = spellingOf(file, site);
  if (found === undefined) return undefined;
  const roots = [site.entry.cwd ?? folderOf(page.srcPath ?? '.')];
  const why = whyForbidden(found, site, { roots });
  if (why === undefined || site.isPage(found)) return found;
  throw new BuildError(`The image ${found} ${why}.`, {
    remedy: 'Move it, or publish it with an entry that has copy: true.',
  });
}
