import * as fs from 'node:fs';
import { decode } from '../formats/decode';
import type { Problem } from '../report/problems';
import type { Cache } from '../store/cache';
import { isTooFresh, signatureOf } from '../store/signature';
import { attempt } from '../util/awaitable';
import { BuildError, codeOf, reasonOf } from '../util/error';
import { hash } from '../util/hash';

const MAX_SOURCE_BYTES = 32 * 1024 * 1024;

export interface Text {
  text: string;
  warning?: Problem;
}

export function decodeText(bytes: Buffer, path: string): Text {
  const { text, warning } = decode(bytes, path);
  return warning ? { text, warning: { path, ...warning } } : { text };
}

/** A page's source. One that the cache knows is not read until its text is needed. */
export class SourceFile {
  constructor(
    readonly path: string,
    readonly digest: string,
    private loaded?: Text,
  ) {}

  get text(): string {
    const loaded = this.load();
    if (loaded) return loaded.text;
    throw new BuildError('This file changed during the build.', {
      path: this.path,
      remedy: 'Build again.',
    });
  }

  /** `undefined` if the file no longer has this digest. */
  load(): Text | undefined {
    const fresh = this.loaded ? undefined : read(this.path);
    if (fresh?.digest === this.digest) this.loaded = fresh.text;
    return this.loaded;
  }

  get warning(): Problem | undefined {
    return this.loaded?.warning;
  }
}

/** Reads the sources that are not in memory yet. One that cannot be read is left for a build to report. */
export function loadAll(sources: Iterable<SourceFile>): void {
  for (const source of sources)
    void attempt(
      () => source.load(),
      () => undefined,
    );
}

/** Opens a build's sources, and reads only those that may have changed. */
export class SourceFiles {
  readonly opened = new Map<string, SourceFile>();
  private readonly buffer = Buffer.allocUnsafe(256 * 1024);

  constructor(
    private readonly cache: Cache,
    /** Those of the last build in this process, which may hold their text already. */
    private readonly earlier?: ReadonlyMap<string, SourceFile>,
  ) {}

  /** `undefined` for a folder, or a file that has gone. */
  open(path: string): SourceFile | undefined {
    const file = this.opened.get(path) ?? this.known(path) ?? this.read(path);
    if (file) this.opened.set(path, file);
    return file;
  }

  /** Whether it is new, or not as the last build saw it. */
  isEdited({ path, digest }: SourceFile): boolean {
    return this.cache.sources.isNew(path, digest);
  }

  private known(path: string): SourceFile | undefined {
    const digest = this.cache.sourceAt(path);
    if (digest === undefined) return undefined;
    const earlier = this.earlier?.get(path);
    return earlier?.digest === digest ? earlier : new SourceFile(path, digest);
  }

  private read(path: string): SourceFile | undefined {
    const fresh = read(path, this.buffer);
    if (!fresh) return undefined;
    const { digest, text, signature } = fresh;
    // With no signature the file is read again next time, and gives its warning again.
    this.cache.sources.note(path, digest, text.warning ? undefined : signature);
    return new SourceFile(path, digest, text);
  }
}

/** A source that fits `buffer` is read into it. */
function read(
  path: string,
  buffer?: Buffer,
): { digest: string; text: Text; signature?: number } | undefined {
  let file;
  try {
    file = fs.openSync(path, 'r');
    const stats = fs.fstatSync(file);
    if (!stats.isFile()) return undefined;
    if (stats.size > MAX_SOURCE_BYTES) {
      throw new BuildError('This source is over the limit of 32 MB for a page.', {
        path,
        remedy: 'Large files belong in an entry with copy: true.',
      });
    }
    const signature = isTooFresh(stats) ? undefined : signatureOf(stats);
    const fits =
      buffer &&
      stats.size < buffer.length &&
      fs.readSync(file, buffer, 0, buffer.length, 0) === stats.size;
    const bytes = fits ? buffer.subarray(0, stats.size) : fs.readFileSync(file);
    return { digest: hash(bytes), text: decodeText(bytes, path), signature };
  } catch (error) {
    if (codeOf(error) === 'EISDIR' || codeOf(error) === 'ENOENT') return undefined;
    if (error instanceof BuildError) throw error;
    throw new BuildError(`Cannot read this file: ${reasonOf(error)}.`, { path, cause: error });
  } finally {
    if (file !== undefined) fs.closeSync(file);
  }
}
