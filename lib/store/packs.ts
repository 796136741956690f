/**
 * Long texts and bytes, kept end to end in pack files. A build adds at most one pack and never changes one,
 * so an edit writes little, and builds that run at once cannot damage each other's.
 */
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { crc32 } from 'node:zlib';
import { statOf, rename } from '../util/disk';
import { getOrMake } from '../util/values';

export type Slot = readonly [
  pack: string,
  offset: number,
  length: number,
  checksum: number,
  isBytes: boolean,
];

const BUFFERED = 1024 * 1024;
const MOST_PACKS = 8;

export class Packs {
  private readonly name = randomBytes(4).toString('hex');
  private readonly open = new Map<string, number>();
  private readonly waiting = Buffer.allocUnsafe(BUFFERED);
  private written = 0;
  private size = 0;

  constructor(
    private readonly folder: string,
    /** Gives the folder in which the new pack is made. */
    private readonly scratch: () => string,
  ) {}

  add(value: string | Uint8Array): Slot {
    const isBytes = typeof value !== 'string';
    const isLarge = isBytes || value.length * 3 > BUFFERED;
    if (isLarge || value.length * 3 > BUFFERED - (this.size - this.written)) this.flush();
    const at = this.size - this.written;
    const bytes = isLarge
      ? Buffer.from(value)
      : this.waiting.subarray(at, at + this.waiting.write(value, at));
    const slot = [this.name, this.size, bytes.length, crc32(bytes), isBytes] as const;
    this.size += bytes.length;
    if (isLarge) this.flush(bytes);
    return slot;
  }

  /** `undefined` if the pack is missing or damaged. */
  get([pack, offset, length, checksum, isBytes]: Slot): string | Uint8Array | undefined {
    try {
      const at = offset - this.written;
      if (pack === this.name && at >= 0 && !isBytes)
        return this.waiting.toString('utf8', at, at + length);
      const bytes = Buffer.allocUnsafe(length);
      const file = getOrMake(this.open, pack, () =>
        fs.openSync(`${this.folder}/${pack}.pack`, 'r'),
      );
      fs.readSync(file, bytes, 0, length, offset);
      if (crc32(bytes) !== checksum) return undefined;
      return isBytes ? bytes : bytes.toString();
    } catch {
      return undefined;
    }
  }

  private flush(bytes: Buffer = this.waiting.subarray(0, this.size - this.written)): void {
    const file = getOrMake(this.open, this.name, () =>
      fs.openSync(`${this.scratch()}/${this.name}.pack`, 'a+'),
    );
    fs.writeFileSync(file, bytes);
    this.written = this.size;
  }

  /** The packs whose live data should move to the new one: those that are mostly garbage, and any over the limit. */
  sparse(liveBytes: ReadonlyMap<string, number>): Set<string> {
    const packs = Array.from(liveBytes, ([pack, live]) => ({ pack, live }))
      .filter(({ pack }) => pack !== this.name)
      .sort((a, b) => b.live - a.live);
    const most = packs.length > MOST_PACKS ? MOST_PACKS / 2 : MOST_PACKS;
    const isSparse = ({ pack, live }: (typeof packs)[number], rank: number): boolean =>
      rank >= most || live * 2 < (statOf(`${this.folder}/${pack}.pack`)?.size ?? Infinity);
    return new Set(packs.filter(isSparse).map(({ pack }) => pack));
  }

  /** Puts the new pack in place, and removes those that are not in use. */
  save(used: { has(pack: string): boolean }): void {
    if (this.size > 0) this.flush();
    this.close();
    if (this.size > 0)
      rename(`${this.scratch()}/${this.name}.pack`, `${this.folder}/${this.name}.pack`);
    for (const name of fs.readdirSync(this.folder)) {
      if (name.endsWith('.pack') && !used.has(name.slice(0, -5)))
        fs.rmSync(`${this.folder}/${name}`, { force: true });
    }
  }

  close(): void {
    for (const file of this.open.values()) fs.closeSync(file);
    this.open.clear();
  }
}
