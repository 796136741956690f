/** Photos that would tell every visitor where they were taken. */
import type { Content } from '../component';
import type { Output } from '../output/stage';
import { contentOf } from '../pages/content';
import type { Problems } from '../report/problems';
import type { Cache } from '../store/cache';
import { readStart } from '../util/disk';

const PHOTO_NAME = /\.(?:jpe?g|jpe|jfif|a?png|webp|avif|hei[cf]|tiff?|dng|arw|cr2|nef|mpo)$/i;
/** A JPEG has its metadata at the start. Other kinds may have it anywhere. */
const JPEG_START = 256 * 1024;
const MOST_BYTES = 256 * 1024 * 1024;

/** Warns of each that an entry with `copy` publishes. A photo is read once: the cache keeps the verdict. */
export function warnOfPositions(
  outputs: readonly Output[],
  cache: Cache,
  problems: Problems,
): void {
  for (const { page, dest, digest } of outputs) {
    if (!page.entry.copy || !PHOTO_NAME.test(dest)) continue;
    const look = (): string => {
      const { holdsPosition } = require('../formats/gps') as typeof import('../formats/gps');
      return holdsPosition(bytesOf(contentOf(page.content), dest)) ? 'yes' : '';
    };
    if (!cache.finding(`position ${digest}`, look)) continue;
    problems.warn({
      path: page.source ?? dest,
      message: 'This photo holds a GPS position, which is published with it.',
      remedy:
        'Remove the position, or do not copy the file: the formatter "images" shows a photo without it.',
    });
  }
}

function bytesOf(content: Content, name: string): Buffer {
  if (typeof content === 'string' || content instanceof Uint8Array) return Buffer.from(content);
  return readStart(content.file, /\.jpe?g$/i.test(name) ? JPEG_START : MOST_BYTES);
}
