/**
 * Costly bytes, each in a file that is named by their key. One is saved as soon as it is made, and needs
 * no index and no stamp. So it outlives a failed or killed build, a new Gruntfile and an upgrade.
 */
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Awaitable } from '../component';
import { rename, statOf } from '../util/disk';
import { getOrMake } from '../util/values';

/** A file starts with a checksum of the rest. */
const CHECKSUM = 4;

export class KeptBytes {
  private readonly used = new Set<string>();
  private readonly saved = new Set<string>();
  private readonly making = new Map<string, Promise<Uint8Array>>();

  constructor(
    private readonly folder: string,
    private readonly use: { reads: boolean; saves: boolean },
    /** Gives the folder for unfinished files. */
    private readonly scratch: () => string,
  ) {}

  /** `name` must be fit for a file. Bytes are held in memory only while they are made. */
  get(name: string, make: () => Promise<Uint8Array>): Awaitable<Uint8Array> {
    this.noteUsed(name);
    const kept = this.use.reads || this.saved.has(name) ? this.read(name) : undefined;
    return (
      kept ??
      getOrMake(this.making, name, () =>
        make()
          .then((bytes) => (this.save(name, bytes), bytes))
          .finally(() => this.making.delete(name)),
      )
    );
  }

  /** For bytes that a skipped page was made from. */
  noteUsed(name: string): void {
    this.used.add(name);
  }

  removeUnused(): void {
    if (!statOf(this.folder)?.isDirectory()) return;
    for (const name of fs.readdirSync(this.folder)) {
      if (!this.used.has(name))
        fs.rmSync(`${this.folder}/${name}`, { recursive: true, force: true });
    }
  }

  /** `undefined` if the file is missing or damaged. */
  private read(name: string): Uint8Array | undefined {
    try {
      const file = fs.readFileSync(`${this.folder}/${name}`);
      const bytes = file.subarray(CHECKSUM);
      return file.readUInt32LE() === crc32(bytes) && bytes.length > 0 ? bytes : undefined;
    } catch {
      return undefined;
    }
  }

  private save(name: string, bytes: Uint8Array): void {
    if (!this.use.saves) return;
    const checksum = Buffer.alloc(CHECKSUM);
    checksum.writeUInt32LE(crc32(bytes));
    try {
      const unfinished = `${this.scratch()}/${name}`;
      fs.writeFileSync(unfinished, checksum);
      fs.appendFileSync(unfinished, bytes);
      for (const folder of [dirname(this.folder), this.folder])
        if (statOf(folder)?.isFile()) fs.rmSync(folder);
      fs.mkdirSync(this.folder, { recursive: true });
      fs.rmSync(`${this.folder}/${name}`, { recursive: true, force: true });
      rename(unfinished, `${this.folder}/${name}`);
      this.saved.add(name);
    } catch {
      // The build can do without. If the disk is at fault, saving the index says so.
    }
  }
}
