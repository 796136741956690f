/** What the formatter `images` and the filter `image` share: params, and asking for copies. */
import type { QueryDefinition, Site } from '../../component';
import { andThen } from '../../util/awaitable';
import { AT_STEP } from '../../util/error';
import { join, within } from '../../util/paths';
import type { CopyOrder, Published, SetsOrder } from './copies';
import { FILE_QUERIES } from './files';

/** The lightest first, since a browser takes the first that it knows. */
const FORMATS = ['avif', 'webp', 'jpeg', 'png'] as const;

export type ImageFormat = (typeof FORMATS)[number];

export interface ImagesParams {
  /** The widths of the copies, in pixels. Default: 480, 960, 1440 and 1920. */
  widths?: number[];
  /** More than one gives a `<picture>`. Default: `webp`. */
  formats?: ImageFormat[];
  /** How wide the layout shows an image, as the HTML attribute. Default: `100vw`. */
  sizes?: string;
  /** From 1 to 100. Default: sharp's for each format. */
  quality?: number;
  /** The folder of the copies, below the site root. Default: `images`. */
  dest?: string;
}

const copies = (): typeof import('./copies') => require('./copies') as typeof import('./copies');
const describe = ({ path }: { path: string }): string => `the image ${path}`;

/** A component that calls this file's functions declares these. A kept answer must be text. */
export const IMAGE_QUERIES: Record<string, QueryDefinition<object>> = {
  ...FILE_QUERIES,
  imageSets: {
    keep: true,
    sync: true,
    answer: (order: SetsOrder, _, site) =>
      andThen(copies().publishSets(order, site), JSON.stringify),
    describe,
  },
  imageCopy: {
    keep: true,
    sync: true,
    answer: (order: CopyOrder, _, site) =>
      andThen(copies().publishCopy(order, site), ({ link }) => link),
    describe,
  },
};

/** None while they are being made. The page is rendered again once they are. */
export function askForSets(order: SetsOrder, site: Site): Published[][] {
  return JSON.parse((site.ask('imageSets', order) as string) || '[]') as Published[][];
}

/** What is asked of one copy. By default it has the original's size, and the best known of `formats`. */
export interface Wish {
  width?: number;
  height?: number;
  format?: ImageFormat;
}

/** Likewise, it is empty while the copy is being made. */
export function linkOfCopy(path: string, wish: Wish, params: ImagesParams, site: Site): string {
  const { folder, quality, formats } = settingsOf(params, site);
  const format = wish.format ?? formats.at(-1) ?? 'webp';
  const order: CopyOrder = { ...wish, path, folder, quality, format, isExact: !!wish.format };
  return site.ask('imageCopy', order) as string;
}

export const isPixels = (value: unknown): value is number =>
  Number.isInteger(value) && Number(value) > 0;

export function formatNamed(name: unknown): ImageFormat | undefined {
  return FORMATS.find((format) => format === (name === 'jpg' ? 'jpeg' : name));
}

/** The params, checked and with their defaults. */
export function settingsOf(params: ImagesParams, site: Site): Omit<SetsOrder, 'path'> {
  const { widths = [480, 960, 1440, 1920], formats = ['webp'], quality, dest = 'images' } = params;
  const wrong = (param: string, should: string): Error =>
    site.error(`"${param}" must be ${should}.`, { param });
  if (widths.length === 0 || !widths.every(isPixels))
    throw wrong('widths', 'a list of whole numbers above 0');
  const named = formats.map(formatNamed);
  if (named.length === 0 || named.includes(undefined))
    throw wrong('formats', 'a list of "avif", "webp", "jpeg" or "png"');
  if (quality !== undefined && !(isPixels(quality) && quality <= 100))
    throw wrong('quality', 'a whole number from 1 to 100');

  const { siteRoot, dest: pages } = site.entry;
  if (pages === undefined && siteRoot === '.') {
    throw site.error('This entry has no "dest", so it is not known where its images go.', {
      ...AT_STEP,
      remedy: 'Set the option siteRoot to the folder that you publish, like "site".',
    });
  }
  const folder = join(siteRoot, dest);
  if (within(siteRoot, folder) === undefined) throw wrong('dest', 'a folder below the site root');
  return {
    folder,
    quality,
    widths: widths.toSorted((a, b) => a - b),
    formats: FORMATS.filter((format) => named.includes(format)),
  };
}
