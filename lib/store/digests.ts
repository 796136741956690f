import * as fs from 'node:fs';
import { statOf } from '../util/disk';
import { hash, hashPieces } from '../util/hash';
import { NO_DEPENDENCIES } from './graph';
import type { Result } from './records';
import { hasSignature, isTooFresh, signatureOf } from './signature';
import type { Records } from './tables';

/** The kinds of record: for the pages' sources; and for the outputs, and the files that are copied or hashed. */
export const SOURCES = 'source';
export const FILES = 'file';

const PIECE = 1024 * 1024;
/** Matches no file's signature, so the next build reads the file again. */
const UNSURE = -1;

/** The hashes of files on disk. A file is read only if `stat` says that it may have changed. */
export class Digests {
  constructor(private readonly records: Records) {}

  /** `undefined` if there is no file to read. */
  of(path: string): string | undefined {
    const known = this.ifUnchanged(path);
    if (known !== undefined) return known;
    const fresh = readDigest(path);
    if (fresh) this.note(path, fresh.digest, fresh.signature);
    return fresh?.digest;
  }

  /** The digest, if it is known without reading the file. */
  ifUnchanged(path: string): string | undefined {
    const { records } = this;
    const last = records.last(path);
    const known = records.current(last?.name ?? path) ?? last;
    if (!known || !hasSignature(path, known.answer)) return undefined;
    records.keep(known);
    return known.value as string;
  }

  /** The digest that the last build was sure of, without a `stat`. */
  asLastSeen(path: string): string | undefined {
    const known = this.records.last(path);
    if (!known || known.answer === UNSURE) return undefined;
    this.records.keep(known);
    return known.value as string;
  }

  /** Whether the last build saw another file there, or none. */
  isNew(path: string, digest: string): boolean {
    return this.records.last(path)?.value !== digest;
  }

  /** Call this for a file that was just removed. */
  forget(path: string): void {
    this.records.remove(path);
  }

  /** Call this for a file that was just read or written. */
  note(path: string, digest: string, signature = UNSURE): void {
    this.records.put(path, { answer: signature, value: digest }, NO_DEPENDENCIES);
  }
}

export function isAsRecorded(path: string, { answer, value }: Result): boolean {
  return hasSignature(path, answer) || readDigest(path)?.digest === value;
}

function readDigest(path: string): { digest: string; signature?: number } | undefined {
  const stats = statOf(path);
  if (!stats?.isFile()) return undefined;
  try {
    const signature = isTooFresh(stats) ? undefined : signatureOf(stats);
    const digest = stats.size <= PIECE ? hash(fs.readFileSync(path)) : hashPieces(piecesOf(path));
    return { digest, signature };
  } catch {
    return undefined;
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
