/** All that is asked of sharp, and every guard against its defaults. */
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Metadata, Sharp, SharpOptions } from 'sharp';
import type { Awaitable, Site } from '../../component';
import { isCutShort } from '../../formats/gif';
import { holdsPosition } from '../../formats/gps';
import { strippedPng } from '../../formats/png';
import { andThen } from '../../util/awaitable';
import { AT_STEP, BuildError, codeOf, reasonOf } from '../../util/error';
import { hash, toHex } from '../../util/hash';

interface Library {
  (bytes: Buffer, options: SharpOptions): Sharp;
  versions: { sharp: string };
  cache(isOn: boolean): unknown;
  concurrency(threads: number): unknown;
}

/** The largest pictures that cameras give, by shifting their sensor, have about 400 million. */
const MOST_PIXELS = 500e6;

const UPGRADE = 'Run: npm install --save-dev sharp@latest';

export type Format = 'avif' | 'webp' | 'jpeg' | 'png' | 'gif';

export interface Original {
  path: string;
  digest: string;
  /** Upright, and of one frame. */
  width: number;
  height: number;
  format: string;
  hasAlpha: boolean;
  /** `fixed` is an animation of which sharp reads only one frame. */
  animation?: 'resizable' | 'fixed';
  /** Whether its EXIF says to turn or flip it in a way that the frames of an animation cannot follow. */
  isTurned: boolean;
  /** Set if this version of sharp gives it the wrong colours. */
  discolouredBy?: string;
  /** In bytes. */
  size: number;
  /** False if it must be encoded: to be turned, say, or to lose its EXIF. */
  isPublishable: boolean;
  /** The versions of sharp and of its libraries. */
  encoder: string;
}

/** All that decides what a copy looks like. */
export interface Recipe {
  width: number;
  height: number;
  format: Format;
  quality: number | undefined;
}

/** What is known of an image. sharp is loaded only for one that the cache has not seen. */
export function originalAt(path: string, site: Site): Awaitable<Original> {
  const digest = site.hash(path);
  const json = site.remember(digest, () =>
    withSharp({ path, digest }, site, async (sharp, bytes) => {
      const metadata = await sharp(bytes, { limitInputPixels: false }).metadata();
      const encoder = hash(JSON.stringify(sharp.versions));
      // Before this version, such an image is converted to Display P3, and then passes for sRGB.
      const isDiscoloured = metadata.space === 'rgb16' && metadata.icc && isBefore('0.35.6', sharp);
      const discolouredBy = isDiscoloured ? sharp.versions.sharp : undefined;
      return JSON.stringify({ ...examine(path, bytes, metadata), encoder, discolouredBy });
    }),
  );
  return andThen(json, (text) => ({ ...(JSON.parse(text) as Original), path, digest }));
}

function isBefore(version: string, { versions }: Library): boolean {
  return versions.sharp.localeCompare(version, 'en', { numeric: true }) < 0;
}

function examine(path: string, bytes: Buffer, metadata: Metadata): Partial<Original> {
  const { autoOrient, hasAlpha, pages = 1, orientation = 1, space, icc } = metadata;
  const { width, height } = autoOrient;
  const format: string = metadata.compression === 'av1' ? 'avif' : metadata.format;
  if (format === 'svg')
    throw new BuildError(`The image ${path} is an SVG file.`, { remedy: 'End its name in .svg.' });
  const frames = format === 'gif' || format === 'webp' ? pages : 1;
  if (width * height * frames > MOST_PIXELS) {
    const size = `${width} by ${height} pixels${frames > 1 ? ` in each of ${frames} frames` : ''}`;
    throw new BuildError(
      `The image ${path} has ${size}, which is over the limit of ${MOST_PIXELS / 1e6} million in all.`,
      { remedy: 'Make it smaller in an image editor.' },
    );
  }

  if (format === 'gif' && isCutShort(bytes)) throw new Error('The GIF file has no end.');
  const png = format === 'png' ? strippedPng(bytes) : undefined;
  const isPrivate = !png && Boolean(metadata.exif ?? metadata.xmp ?? metadata.iptc);
  const isFixed = png?.isAnimated ?? (bytes.toString('latin1', 4, 12) === 'ftypavis' && !isPrivate);
  // A profile has its name in ASCII or in UTF-16.
  const isSrgb = space !== 'cmyk' && (!icc || icc.includes('sRGB') || icc.includes('s\0R\0G\0B'));
  const isFit = /^(?:avif|gif|jpeg|png|webp)$/.test(format) && isSrgb && orientation === 1;
  const isPublishable = isFixed || (isFit && !isPrivate && !holdsPosition(png?.bytes ?? bytes));
  return {
    width,
    height,
    format,
    hasAlpha,
    animation: isFixed ? 'fixed' : frames > 1 ? 'resizable' : undefined,
    isTurned: orientation > (isFixed ? 1 : 2),
    size: (png?.bytes ?? bytes).length,
    isPublishable,
  };
}

/** The original, for when no copy is better. */
export function publishable(original: Original): Buffer {
  // Only an animation gets here unturned, and it loses the EXIF by which a browser would turn it.
  if (original.isTurned) throw cannotTurn(original);
  const bytes = bytesOf(original);
  return original.format === 'png' ? strippedPng(bytes).bytes : bytes;
}

/** A copy's bytes, from the cache if it has them. */
export function encoded(original: Original, recipe: Recipe, site: Site): Awaitable<Uint8Array> {
  const { path, isTurned, discolouredBy } = original;
  // sharp refuses a quarter turn, and for a half turn puts the frames in reverse order.
  if (isTurned && original.animation === 'resizable' && /webp|gif/.test(recipe.format))
    throw cannotTurn(original);
  if (discolouredBy !== undefined) {
    const message = `sharp ${discolouredBy} dulls the colours of this image, which has 16 bits a channel and a colour profile.`;
    site.warn(message, { path, remedy: UPGRADE });
  }
  const key = JSON.stringify([original.digest, original.encoder, recipe, ENCODING]);
  const make = (): Promise<Buffer> =>
    withSharp(original, site, (sharp, bytes) => encode(sharp, bytes, original, recipe));
  return site.cacheBytes(key, make, 'images');
}

function cannotTurn({ path }: Original): BuildError {
  return new BuildError(
    `The image ${path} is an animation with an EXIF rotation, which cannot be applied to its frames.`,
    { remedy: 'Turn it in an image editor, and save it without EXIF.' },
  );
}

/** Copies outlive an upgrade of jstatic. Raise this when `encode` comes to give other bytes. */
const ENCODING = 1;

/** Unless told otherwise, sharp converts to sRGB and drops all metadata. */
function encode(
  sharp: Library,
  bytes: Buffer,
  original: Original,
  recipe: Recipe,
): Promise<Buffer> {
  const { width, height, format, quality } = recipe;
  const options: SharpOptions = {
    // Else a photo loses its EXIF without being turned.
    autoOrient: true,
    // In other formats the frames would become one tall strip.
    animated: original.animation === 'resizable' && (format === 'webp' || format === 'gif'),
    // By default it also refuses the small faults that some phones' files have.
    failOn: 'error',
    limitInputPixels: false,
  };
  // AVIF's default effort takes several times as long. A quality would cut a PNG down to a palette.
  const settings = { avif: { quality, effort: 2 }, webp: { quality }, jpeg: { quality } };
  return sharp(bytes, options)
    .resize(width, height, { fit: 'cover' })
    .toFormat(format, format === 'png' || format === 'gif' ? {} : settings[format])
    .toBuffer();
}

type Source = Pick<Original, 'path' | 'digest'>;

/** Copies are kept by the digest, so those of a file that was saved in between must not be. */
function bytesOf({ path, digest }: Source): Buffer {
  const bytes = readFileSync(path);
  if (toHex(hash(bytes)) === digest) return bytes;
  throw new BuildError(`The image ${path} changed during the build.`, { remedy: 'Build again.' });
}

/** Runs `work` once a core is free. Only then is the file read, so memory does not grow with the queue. */
async function withSharp<T>(
  source: Source,
  site: Site,
  work: (sharp: Library, bytes: Buffer) => Promise<T>,
): Promise<T> {
  const sharp = load(site);
  const { signal } = site;
  if (freeCores > 0) freeCores--;
  else await new Promise<void>((resolve) => queue.push(resolve));
  try {
    signal.throwIfAborted();
    return await work(sharp, bytesOf(source));
  } catch (cause) {
    throw cause instanceof BuildError ? cause : unreadable(source.path, cause);
  } finally {
    const next = queue.shift();
    if (next) next();
    else freeCores++;
  }
}

const CORES = availableParallelism();
const queue: (() => void)[] = [];
let freeCores = CORES;

function load(site: Site): Library {
  // sharp works in Node's pool of threads, which has four unless this is set before its first use.
  if (CORES > 4) process.env.UV_THREADPOOL_SIZE ??= `${CORES}`;
  const sharp = site.require('sharp') as Library;
  // It could read no image, since it does not tell the size of one that is turned.
  if (isBefore('0.34.0', sharp))
    throw site.error(`sharp ${sharp.versions.sharp} is too old.`, { ...AT_STEP, remedy: UPGRADE });
  // Its cache would only hold memory. With one thread to an image, AVIF's bytes are the same on any machine.
  sharp.cache(false);
  sharp.concurrency(1);
  return sharp;
}

/** libvips has one error text for all threads, so its reason may be lost, or be that of another image. */
function unreadable(path: string, cause: unknown): BuildError {
  const remedy = /\.hei[cf]$/i.test(path)
    ? 'sharp as npm installs it cannot read HEIC. Save the photo as a JPEG file.'
    : 'It may be cut short, damaged, or no image at all. Save or download it again.';
  const reason = codeOf(cause) === undefined ? '' : `: ${reasonOf(cause)}`;
  return new BuildError(`The image ${path} cannot be read${reason}.`, { remedy, cause });
}
