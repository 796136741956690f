/** A target's cache on disk. It is disposable: whatever is wrong with it costs only a full build. */
import * as fs from 'node:fs';
import { statOf } from '../site/files';
import { fileNameFor } from '../text/slug';
import { codeStamp, emptyIndex, readIndex, serialiseIndex, type Index } from './index-file';
import { Packs, type Slot } from './packs';

export const CACHE_FOLDER = '.grunt/jstatic';
const UNUSED_FOR = 30 * 86_400_000;

export class Store {
  readonly packs: Packs;
  private readonly folder: string;
  private readonly stamp = codeStamp();

  constructor(
    target: string,
    private readonly scratch: () => string,
  ) {
    this.folder = `${CACHE_FOLDER}/${fileNameFor(target)}`;
    this.packs = new Packs(this.folder, scratch);
  }

  load(): Index {
    return readIndex(`${this.folder}/index`, this.stamp) ?? emptyIndex();
  }

  save(index: Index): void {
    const slotsOf = (): Slot[] =>
      [...index.remembered.values()].flatMap(({ value }) =>
        typeof value === 'string' ? [] : [value],
      );
    const sparse = this.packs.sparse(slotsOf());
    for (const [key, { value, facts }] of sparse.size > 0 ? index.remembered : []) {
      if (typeof value === 'string' || !sparse.has(value[0])) continue;
      const bytes = this.packs.get(value);
      if (bytes) index.remembered.set(key, { value: this.packs.add(bytes), facts });
      else index.remembered.delete(key);
    }

    for (const [path, isRight] of [
      [this.folder, 'isDirectory'],
      [`${this.folder}/index`, 'isFile'],
    ] as const) {
      if (statOf(path)?.[isRight]() === false) fs.rmSync(path, { recursive: true });
    }
    fs.mkdirSync(this.folder, { recursive: true });
    this.packs.save(slotsOf());
    fs.writeFileSync(`${this.scratch()}/index`, serialiseIndex(index, this.stamp));
    fs.renameSync(`${this.scratch()}/index`, `${this.folder}/index`);
    removeUnused();
  }
}

/** A target that was renamed or removed leaves a cache that nothing would ever clear. */
function removeUnused(): void {
  for (const name of fs.readdirSync(CACHE_FOLDER)) {
    const path = `${CACHE_FOLDER}/${name}`;
    if (Date.now() - (statOf(path)?.mtimeMs ?? Infinity) > UNUSED_FOR) {
      fs.rmSync(path, { recursive: true, force: true });
    }
  }
}
