/** Finds `![[photo.png]]` among the files that no entry copies, for a later step that publishes images. */
import { posix } from 'node:path';
import type { Context, Site } from '../../../../component';
import { RASTER_NAME } from '../../../../kit/images/files';
import { groupBy } from '../../../../util/lists';
import { folderOf, join, splitName, within } from '../../../../util/paths';
import { encodePath } from '../../../../util/urls';
import type { Target } from './targets';

const ALL_STEPS = Object.freeze({});
const fold = (path: string): string => path.normalize().toLowerCase();

/** Beside the page, or else anywhere below the entry's `cwd`. `undefined` if there is none. */
export function findUncopied(typed: string, page: Context, site: Site): Target | undefined {
  const [, name = '', fragment = ''] = /^(.*?)(#[^#.]*)?$/.exec(typed) ?? [];
  const isResized = site.laterSteps.some(({ traits }) => traits.resizesImages);
  if (!isResized || !RASTER_NAME.test(name)) return undefined;
  const folder = folderOf(page.srcPath ?? '.');
  if (site.exists(join(folder, name))) return { url: encodePath(name) + fragment };
  const [file, rival] = site.ask('wikiImage', [name, site.entry.cwd ?? folder]) as string[];
  if (file === undefined) return undefined;
  if (rival === undefined) return { url: encodePath(posix.relative(folder, file)) + fragment };
  const message = `"${name}" could be ${file} or ${rival}.`;
  return { problem: { message, remedy: 'Write more of the path.' } };
}

/** The images below a folder whose paths end in `name`, in any letter case. */
export function imagesNamed([name, folder]: [string, string], site: Site): string[] {
  const { siteRoot } = site.entry;
  const byName = site.once(ALL_STEPS, `${siteRoot}\n${folder}`, () => {
    const literal = folder.replace(/[*?[(]/g, '[$&]');
    const files = site
      .glob([join(literal, '**/*'), '!**/node_modules/**'])
      .filter((path) => RASTER_NAME.test(path))
      .filter((path) => within(siteRoot, folder) !== undefined || !within(siteRoot, path));
    return groupBy(files, (path) => [fold(splitName(path).join(''))]);
  });
  const namesakes = byName.get(fold(splitName(name).join(''))) ?? [];
  return namesakes.filter((path) => fold(`/${path}`).endsWith(fold(name.replace(/^\/?/, '/'))));
}
