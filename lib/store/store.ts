/** A target's cache on disk. It is disposable: whatever is wrong with it costs only a full build. */
import * as fs from 'node:fs';
import { statOf, rename } from '../util/disk';
import { fileNameFor } from '../util/slug';
import { compact, copyOf } from './compact';
import { FILES, isAsRecorded, SOURCES } from './digests';
import { readIndex, writeIndex } from './index-file';
import { KeptBytes } from './kept-bytes';
import { Packs } from './packs';
import { STAMP } from './stamp';
import { eachRecord, StoredRecord, type Index } from './tables';

export const CACHE_FOLDER = '.grunt/jstatic';
const BYTES = 'bytes';
const UNUSED_FOR = 30 * 86_400_000;

export class Store {
  private readonly folder: string;
  private latest?: Index;
  private savedSize = 0;

  constructor(target: string) {
    this.folder = `${CACHE_FOLDER}/${fileNameFor(target)}`;
  }

  /** Whether a file that the last build knew is no longer as it saw it. */
  filesChanged(): boolean {
    if (!this.latest) return false;
    const { graph } = this.latest;
    let hasChanged = false;
    eachRecord(this.latest, (offset, name, kind) => {
      if (kind === SOURCES || kind === FILES)
        hasChanged ||= !isAsRecorded(graph.names.get(name), new StoredRecord(graph, offset, name));
    });
    return hasChanged;
  }

  packs(scratch: () => string): Packs {
    return new Packs(this.folder, scratch);
  }

  keptBytes(use: { reads: boolean; saves: boolean }, scratch: () => string): KeptBytes {
    return new KeptBytes(`${this.folder}/${BYTES}`, use, scratch);
  }

  load(): Index | undefined {
    // A build that fails or is stopped adds to the graph too, and saves nothing.
    if (this.latest && this.latest.graph.size > this.savedSize * 2)
      this.latest = copyOf(this.latest);
    return this.latest ?? readIndex(`${this.folder}/index`, STAMP);
  }

  save(given: Index, packs: Packs, scratch: string): void {
    if (statOf(this.folder)?.isFile()) fs.rmSync(this.folder);
    fs.mkdirSync(this.folder, { recursive: true });
    this.removeStrays();
    const [index, live] = compact(given, packs);
    packs.save(live);
    this.latest = index;
    this.savedSize = index.graph.size;
    writeIndex(`${scratch}/index`, STAMP, index);
    rename(`${scratch}/index`, `${this.folder}/index`);
    removeUnused();
  }

  /** Removes what another version has left, and any folder that has the name of one of our files. */
  private removeStrays(): void {
    for (const item of fs.readdirSync(this.folder, { withFileTypes: true })) {
      const { name } = item;
      const isOurs =
        name === BYTES || (item.isFile() && (name === 'index' || name.endsWith('.pack')));
      if (!isOurs) fs.rmSync(`${this.folder}/${name}`, { recursive: true, force: true });
    }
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
