import * as fs from 'node:fs';
import { statOf } from '../site/files';
import { hash, hashPieces } from '../text/hash';

/** What `stat` said of a file when it was hashed, and the hash. */
export type Digest = readonly [signature: number, digest: string];

const PIECE = 1024 * 1024;

/**
 * Size and modification time can be kept by whoever swaps a file; the change time and the inode
 * cannot. A signature only spares reading the file: when it differs, the bytes decide.
 */
export function signatureOf({ size, mtimeMs, ctimeMs, ino }: fs.Stats): number {
  // Folded into one number, which is several times quicker to make, store and compare than text.
  return [size, mtimeMs * 1000, ctimeMs * 1000, ino].reduce(mix, 1);
}

function mix(sum: number, part: number): number {
  const high = Math.imul((sum / 2 ** 26) ^ part ^ (part / 2 ** 32), 0x9e3779b1);
  const low = Math.imul(sum ^ (high >>> 15) ^ part, 0x85ebca6b) ^ (part / 2 ** 26);
  return (high >>> 6) * 2 ** 26 + ((low ^ (low >>> 26)) & (2 ** 26 - 1));
}

/** Whether a write in the same tick of the file system's clock could still leave the signature alone. */
export function isTooFresh(stats: fs.Stats): boolean {
  const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 20;
  return Date.now() - stats.ctimeMs < tick;
}

/** The hashes of files on disk, outputs and copied sources alike. */
export class Digests {
  /** Only what this build asked about, so that the table does not grow. */
  readonly current = new Map<string, Digest>();

  constructor(private readonly before: ReadonlyMap<string, Digest>) {}

  /** `undefined` if there is no file to read. */
  of(path: string): string | undefined {
    const stats = statOf(path);
    if (!stats?.isFile()) return undefined;
    const signature = signatureOf(stats);
    const known = this.current.get(path) ?? this.before.get(path);
    if (known?.[0] === signature) {
      this.current.set(path, known);
      return known[1];
    }
    try {
      const trusted = !isTooFresh(stats);
      const digest = stats.size <= PIECE ? hash(fs.readFileSync(path)) : hashPieces(piecesOf(path));
      if (trusted) this.current.set(path, [signature, digest]);
      return digest;
    } catch {
      return undefined;
    }
  }

  /** Takes note of a file that was just written. */
  wrote(path: string, digest: string): void {
    const stats = statOf(path);
    if (stats) this.current.set(path, [signatureOf(stats), digest]);
  }
}

function* piecesOf(path: string): Generator<Uint8Array> {
  const file = fs.openSync(path, 'r');
  const buffer = Buffer.allocUnsafe(PIECE);
  try {
    for (let got; (got = fs.readSync(file, buffer)) > 0;) yield buffer.subarray(0, got);
  } finally {
    fs.closeSync(file);
  }
}
