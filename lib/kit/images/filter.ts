/** The filter `image`. */
import type { Context, Site } from '../../component';
import { BuildError } from '../../util/error';
import { isExternal } from '../../util/urls';
import { describe, getOrMake, isMissing, isPlainObject } from '../../util/values';
import { linkByName, resolveReference } from '../targets';
import { findImage, localImagePath, noImage, RASTER_NAME, withFragmentOf } from './files';
import { formatNamed, isPixels, linkOfCopy, type Wish } from './orders';

/** The original of each copy that a page has got, by its link: a layout may set `image` to a copy. */
const originals = new WeakMap<object, Map<string, string>>();

/** The link of one resized or cropped copy. After the two sides may come a format, and the page that `input` is from. */
export function image(input: unknown, args: unknown[], reader: Context, site: Site): string {
  if (isMissing(input) || input === false) return '';
  if (typeof input !== 'string')
    throw new BuildError(`The filter "image" needs a path, but got ${describe(input)}.`);
  const { page = reader, ...wish } = readArguments(args);
  const url = input.trim();
  // A file's name may hold a "#" or a "?", which in a URL would end the path.
  const isFileName = RASTER_NAME.test(url) && !isExternal(url);
  const local = localImagePath(url, site);
  const path = local ?? (isFileName ? url : undefined);
  const known = getOrMake(originals, site.rendering, () => new Map<string, string>());
  const file = known.get(url) ?? (path === undefined ? '' : fileOf(path, page, site));
  if (file === undefined && !isExternal(url)) {
    const remedy =
      'If the path is from another page, name that page last, as in post.cover|image(300, 200, post).';
    throw noImage(url, page, site, remedy);
  }
  if (!file) return resolveReference(url, page, site) ?? linkByName(url, page, site);

  const step = site.laterSteps.find(({ traits }) => traits.resizesImages);
  const copy = linkOfCopy(file, wish, step?.traits.resizesImages ?? {}, site);
  const link = local === undefined ? copy : withFragmentOf(url, copy);
  if (link !== '') known.set(link, file);
  return link;
}

function readArguments(args: unknown[]): Wish & { page?: Context } {
  const page = args.find(isPlainObject);
  const format = args.map(formatNamed).find(Boolean);
  const sides = args.filter((one) => one !== page && !formatNamed(one));
  const [width, height] = sides.map((side, index) => {
    if (isMissing(side) || side === 0) return undefined;
    const pixels = typeof side === 'string' ? Number(side) : side;
    if (index < 2 && isPixels(pixels)) return pixels;
    throw new BuildError(`The filter "image" cannot use ${describe(side)}.`, {
      remedy:
        'It takes a width and a height in whole pixels, and then "avif", "webp", "jpeg" or "png".',
    });
  });
  return { width, height, format, page };
}

/** As in an `<img>`; or else by a name that the filter `link` takes, or from the site root. */
function fileOf(path: string, page: Context, site: Site): string | undefined {
  const found = findImage(path, page, site);
  if (found !== undefined || path.startsWith('/')) return found;
  const link = site.ask('link', [path, page.lang]) as string | undefined;
  const copied = link === undefined ? undefined : localImagePath(link, site);
  return findImage((copied ?? path).replace(/^\/?/, '/'), page, site);
}
