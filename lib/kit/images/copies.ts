/** Deciding which copies of an image go out, and adding them to the site. */
import type { Awaitable, Site } from '../../component';
import { andThen, isPromise } from '../../util/awaitable';
import { join, splitName } from '../../util/paths';
import { shortHash, slugify } from '../../util/slug';
import { fromRoot } from '../../util/urls';
import {
  encoded,
  originalAt,
  publishable,
  type Format,
  type Original,
  type Recipe,
} from './encoder';

/** The most pixels that a side of a WebP image can have. AVIF's limit is one more. */
const LONGEST_WEBP = 16_383;
const LONGEST_JPEG = 65_500;

interface Order {
  path: string;
  /** Where the copies go. */
  folder: string;
  quality?: number;
}

/** Copies in several widths, for a browser to choose from. */
export interface SetsOrder extends Order {
  widths: number[];
  formats: Format[];
}

/** One copy. With both sides it is cropped to their ratio. */
export interface CopyOrder extends Order {
  width?: number;
  height?: number;
  format: Format;
  /** Whether nothing but `format` will do. */
  isExact: boolean;
}

export interface Published {
  link: string;
  width: number;
  height: number;
  format: string;
}

interface Copy {
  /** Unset for the original. */
  recipe?: Recipe;
  size: number;
  bytes(): Uint8Array;
}

/** For each format its copies, the narrowest first. */
export function publishSets(order: SetsOrder, site: Site): Awaitable<Published[][]> {
  return andThen(originalAt(order.path, site), (original) => {
    const { quality } = order;
    const { width, height, animation } = original;
    const widths = [...new Set(order.widths.map((one) => Math.min(one, width)))];
    const sizes = widths.map((one) => fitted(original, one, undefined));
    const widest = sizes.at(-1) ?? { width, height };
    const give = (sets: Copy[][]): Published[][] =>
      sets.map((set) => set.map((copy) => publish(copy, original, order, site)));

    if (animation === 'fixed' || Math.max(widest.width, widest.height) > LONGEST_WEBP)
      return andThen(whole(original, quality, site), (copy) => give([[copy]]));
    const formats = new Set(order.formats.map((one) => formatFor(original, one, widest)));
    const recipes = [...formats].map((format) => sizes.map((one) => ({ ...one, format, quality })));
    const sets = recipes.map((set) => all(set.map((recipe) => copyOf(original, recipe, site))));
    return andThen(all(sets), (made) => give(worthwhile(made, original)));
  });
}

export function publishCopy(order: CopyOrder, site: Site): Awaitable<Published> {
  return andThen(originalAt(order.path, site), (original) => {
    const { isExact, quality } = order;
    const give = (copy: Copy): Published => publish(copy, original, order, site);
    if (original.animation === 'fixed' && !isExact)
      return andThen(whole(original, quality, site), give);

    const size = fitted(original, order.width, order.height);
    const format = formatFor(
      isExact ? { ...original, animation: undefined } : original,
      order.format,
      size,
    );
    const isWhole = size.width === original.width && size.height === original.height;
    const own = isWhole && !isExact ? asItIs(original) : undefined;
    return andThen(copyOf(original, { ...size, format, quality }, site), (copy) =>
      give(own && own.size <= copy.size ? own : copy),
    );
  });
}

type Size = Pick<Recipe, 'width' | 'height'>;

/** The size that was asked for or, if the original is too small for that, the largest of the same shape. */
function fitted(original: Size, width: number | undefined, height: number | undefined): Size {
  const ratio = original.width / original.height;
  const wide = width ?? (height ?? original.height) * ratio;
  const high = height ?? wide / ratio;
  const scale = Math.min(1, original.width / wide, original.height / high);
  const side = (length: number): number => Math.max(1, Math.round(length * scale));
  return { width: side(wide), height: side(high) };
}

/** `wanted`, unless that would lose the animation or the transparency, or cannot be so large. */
function formatFor({ animation, hasAlpha }: Original, wanted: Format, size: Size): Format {
  const longest = Math.max(size.width, size.height);
  const isModern = (wanted === 'avif' || wanted === 'webp') && longest <= LONGEST_WEBP;
  if (animation === 'resizable') return isModern ? 'webp' : 'gif';
  if (isModern) return wanted;
  return wanted === 'png' || hasAlpha || longest > LONGEST_JPEG ? 'png' : 'jpeg';
}

/** Leaves out copies that weigh as much as the original, which then serves as the widest if it may. */
function worthwhile(sets: Copy[][], original: Original): Copy[][] {
  const own = asItIs(original);
  const isLighter = ({ size }: Copy): boolean => size < original.size;
  if (!sets.some((set) => set.some(isLighter)))
    return [own ? [own] : (sets.at(-1) ?? []).slice(-1)];
  if (!own) return sets;
  return sets.map((set) => {
    const heavy = set.findIndex((copy) => !isLighter(copy));
    return heavy === -1 ? set : [...set.slice(0, heavy), own];
  });
}

/** An image that cannot be resized, at its own size. */
function whole(original: Original, quality: number | undefined, site: Site): Awaitable<Copy> {
  const own = asItIs(original);
  // Only decoding it shows that it is not cut short.
  const probe: Recipe = { width: 1, height: 1, format: 'png', quality: undefined };
  if (own) return andThen(encoded(original, probe, site), () => own);
  const { width, height } = original;
  const format = formatFor(original, original.format === 'png' ? 'png' : 'jpeg', original);
  return copyOf(original, { width, height, format, quality }, site);
}

function asItIs(original: Original): Copy | undefined {
  const { size, isPublishable } = original;
  return isPublishable ? { size, bytes: () => publishable(original) } : undefined;
}

function copyOf(original: Original, recipe: Recipe, site: Site): Awaitable<Copy> {
  return andThen(encoded(original, recipe, site), (bytes) => ({
    recipe,
    size: bytes.length,
    bytes: () => bytes,
  }));
}

/** Waits for all even if one fails, so that no work outlives the build. */
function all<T>(items: Awaitable<T>[]): Awaitable<T[]> {
  if (!items.some(isPromise)) return items as T[];
  const promises = items.map(async (item) => item);
  return Promise.allSettled(promises).then(() => Promise.all(promises));
}

/** Must agree with `COPY_NAME`. */
function publish(copy: Copy, original: Original, { folder }: Order, site: Site): Published {
  const { width, height, format } = copy.recipe ?? original;
  const stem = Array.from(slugify(splitName(original.path)[0]))
    .slice(0, 40)
    .join('');
  const digest = shortHash(JSON.stringify([original.digest, copy.recipe]));
  const name = `${stem}-${width}x${height}-${digest}.${format === 'jpeg' ? 'jpg' : format}`;
  const link = fromRoot(site.addOutput(join(folder, name), copy.bytes()));
  return { link, width, height, format };
}
