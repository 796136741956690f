/**
 * Long texts, kept end to end in pack files. A build adds at most one pack and never changes one,
 * so an edit writes little, and builds that run at once cannot damage each other's.
 */
import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { statOf } from '../site/files';
import { hash } from '../text/hash';
import { getOrMake } from '../text/values';

export type Slot = readonly [pack: string, offset: number, length: number, checksum: string];

const BUFFERED = 1024 * 1024;
const MOST_PACKS = 8;

export class Packs {
  private readonly name = randomBytes(4).toString('hex');
  private readonly open = new Map<string, number>();
  private waiting: Buffer[] = [];
  private written = 0;
  private size = 0;

  constructor(
    private readonly folder: string,
    /** Gives the folder in which the new pack is made. */
    private readonly scratch: () => string,
  ) {}

  add(text: string | Buffer): Slot {
    const bytes = typeof text === 'string' ? Buffer.from(text) : text;
    const slot = [this.name, this.size, bytes.length, checksumOf(bytes)] as const;
    this.waiting.push(bytes);
    this.size += bytes.length;
    if (this.size - this.written > BUFFERED) this.flush();
    return slot;
  }

  /** `undefined` if the pack is missing or damaged. */
  get([pack, offset, length, checksum]: Slot): Buffer | undefined {
    try {
      if (pack === this.name && offset >= this.written) this.flush();
      const bytes = Buffer.allocUnsafe(length);
      const file = getOrMake(this.open, pack, () =>
        fs.openSync(`${this.folder}/${pack}.pack`, 'r'),
      );
      fs.readSync(file, bytes, 0, length, offset);
      return checksumOf(bytes) === checksum ? bytes : undefined;
    } catch {
      return undefined;
    }
  }

  private flush(): void {
    const file = getOrMake(this.open, this.name, () =>
      fs.openSync(`${this.scratch()}/${this.name}.pack`, 'a+'),
    );
    fs.writeFileSync(file, Buffer.concat(this.waiting));
    this.waiting = [];
    this.written = this.size;
  }

  /** The packs that are mostly dead, or one too many, and whose texts should move to the new one. */
  sparse(slots: readonly Slot[]): Set<string> {
    const sizes = liveSizes(slots);
    sizes.delete(this.name);
    const packs = Array.from(sizes, ([pack, live]) => ({ pack, live })).sort(
      (a, b) => b.live - a.live,
    );
    const most = packs.length > MOST_PACKS ? MOST_PACKS / 2 : MOST_PACKS;
    const isSparse = ({ pack, live }: (typeof packs)[number], rank: number): boolean =>
      rank >= most || live * 2 < (statOf(`${this.folder}/${pack}.pack`)?.size ?? Infinity);
    return new Set(packs.filter(isSparse).map(({ pack }) => pack));
  }

  /** Puts the new pack in place, and removes those that none of `slots` is in. */
  save(slots: readonly Slot[]): void {
    if (this.size > 0) this.flush();
    this.close();
    if (this.size > 0)
      fs.renameSync(`${this.scratch()}/${this.name}.pack`, `${this.folder}/${this.name}.pack`);
    const used = liveSizes(slots);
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

function liveSizes(slots: readonly Slot[]): Map<string, number> {
  const sizes = new Map<string, number>();
  slots.forEach((slot) => sizes.set(slot[0], (sizes.get(slot[0]) ?? 0) + slot[2]));
  return sizes;
}

function checksumOf(bytes: Buffer): string {
  return hash(bytes).slice(0, 8);
}
