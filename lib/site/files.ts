/** The file system as one build sees it: each question is asked of the disk once. */
import * as fs from 'node:fs';
import type { Problem } from '../report/problems';
import { parseData } from '../text/data';
import { decode } from '../text/decode';
import { BuildError, codeOf, reasonOf } from '../text/error';
import { normalise } from '../text/paths';
import { getOrMake } from '../text/values';
import type { Zone } from '../text/zone';

const MAX_SOURCE_BYTES = 32 * 1024 * 1024;

export interface Text {
  text: string;
  warning?: Problem;
}

export function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path, { throwIfNoEntry: false });
  } catch {
    // A file where a folder should be, a name that is too long: nothing is there either.
    return undefined;
  }
}

function toText(bytes: Buffer, path: string): Text {
  const { text, legacyLine: line } = decode(bytes, path);
  if (line === undefined) return { text };
  const message = 'This file is not UTF-8, so it was read as Windows-1252.';
  return { text, warning: { path, line, message, remedy: 'Save it as UTF-8.' } };
}

export class Files {
  /** The paths of the target's sources. */
  readonly sources = new Set<string>();
  private readonly texts = new Map<string, Text>();
  private readonly values = new Map<string, unknown>();
  private readonly stats = new Map<string, fs.Stats | undefined>();
  private readonly lists = new Map<string, string[]>();
  private readonly realPaths = new Map<string, string>();
  private readonly globs = new Map<string, string[]>();
  private readonly buffer = Buffer.allocUnsafe(256 * 1024);

  constructor(
    private readonly expand: (patterns: string[]) => string[],
    private readonly zone: Zone,
  ) {}

  /** The files that were read as text, other than as sources. */
  get read(): string[] {
    return [...this.texts.keys()];
  }

  /** Every path that was asked about, whether or not anything was there, and every pattern. */
  get asked(): { paths: string[]; patterns: string[] } {
    const paths = [...this.texts.keys(), ...this.stats.keys(), ...this.lists.keys()];
    return { paths, patterns: [...this.globs.keys()].flatMap((key) => key.split('\n')) };
  }

  /** A source's text; `undefined` for a folder, or a file that has gone. */
  source(path: string): Text | undefined {
    let bytes;
    try {
      bytes = this.bytesOf(path);
    } catch (error) {
      if (codeOf(error) === 'EISDIR' || codeOf(error) === 'ENOENT') return undefined;
      this.sources.add(path);
      if (error instanceof BuildError) throw error;
      throw new BuildError(`Cannot read this file: ${reasonOf(error)}.`, { path, cause: error });
    }
    this.sources.add(path);
    return toText(bytes, path);
  }

  /** Most sources fit the one buffer, which spares an allocation and a stat for each. */
  private bytesOf(path: string): Buffer {
    const file = fs.openSync(path, 'r');
    try {
      let length = 0;
      while (length < this.buffer.length) {
        const got = fs.readSync(file, this.buffer, length, this.buffer.length - length, length);
        if (got === 0) return this.buffer.subarray(0, length);
        length += got;
      }
      if (fs.fstatSync(file).size <= MAX_SOURCE_BYTES) return fs.readFileSync(file);
      throw new BuildError('This source is over the limit of 32 MB for a page.', {
        path,
        remedy: 'Large files belong in an entry with copy: true.',
      });
    } finally {
      fs.closeSync(file);
    }
  }

  text(path: string): Text {
    return getOrMake(this.texts, path, () => {
      this.stat(path);
      let bytes;
      try {
        bytes = fs.readFileSync(path);
      } catch (cause) {
        throw new BuildError(`Cannot read "${path}": ${reasonOf(cause)}.`, { cause });
      }
      return toText(bytes, path);
    });
  }

  data(path: string): unknown {
    return getOrMake(this.values, path, () => parseData(this.text(path).text, path, this.zone));
  }

  stat(path: string): fs.Stats | undefined {
    return getOrMake(this.stats, path, () => statOf(path));
  }

  exists(path: string): boolean {
    return this.stat(path)?.isFile() ?? false;
  }

  list(folder: string): string[] {
    return getOrMake(this.lists, folder, () => {
      if (!statOf(folder)?.isDirectory()) return [];
      const names = fs.readdirSync(folder, { withFileTypes: true }).map((item) => {
        const target = item.isSymbolicLink() ? statOf(`${folder}/${item.name}`) : item;
        return target?.isDirectory() ? `${item.name}/` : item.name;
      });
      return names.sort();
    });
  }

  /** The files that match patterns, given one to a line. */
  glob(patterns: string): string[] {
    return getOrMake(this.globs, patterns, () =>
      this.expand(patterns.split('\n'))
        .map(normalise)
        .filter((path) => this.exists(path)),
    );
  }

  realPath(path: string): string {
    return getOrMake(this.realPaths, path, () =>
      statOf(path) ? normalise(fs.realpathSync.native(path)) : path,
    );
  }
}
