/** Writes the files of new folders. Past the first few, a thread of its own does, while pages render. */
import { once } from 'node:events';
import * as fs from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { signatureOf } from '../store/signature';
import { statOf } from '../util/disk';
import { folderOf } from '../util/paths';

/** The thread starts once so many files are written, in a site of so many pages. For fewer it costs more than it saves. */
const FIRST_FILES = 32;
const FEWEST_PAGES = 400;
/** The thread is given files in batches, each in one slot of a ring of shared memory. */
export const SLOT_BYTES = 256 * 1024;
export const SLOTS = 16;

/** The path of each file in a slot, and where its bytes end. */
export type Batch = [path: string, end: number][];

export interface Shared {
  ring: Uint8Array;
  /** How many batches the thread has finished. */
  finished: Int32Array;
}

/** A file's signature; or its bytes, if it could not be written. */
export type Written = number | Uint8Array;

export function writeBytes(path: string, bytes: Uint8Array): fs.Stats {
  const file = fs.openSync(path, 'w');
  try {
    for (let done = 0; done < bytes.length;) done += fs.writeSync(file, bytes, done);
    return fs.fstatSync(file);
  } finally {
    fs.closeSync(file);
  }
}

/** Makes the file's folder too, unless that is among `made`. Gives its signature, or nothing if it fails. */
export function writeInFolder(
  path: string,
  made: Set<string>,
  write: (path: string) => fs.Stats,
): number | undefined {
  try {
    if (!made.has(folderOf(path))) fs.mkdirSync(folderOf(path), { recursive: true });
    made.add(folderOf(path));
    return signatureOf(write(path));
  } catch {
    // No part of it may go out with its folder.
    if (statOf(path)?.isFile()) fs.rmSync(path);
    return undefined;
  }
}

export class Writer {
  private thread?: Shared & { worker: Worker };
  private batch: Batch = [];
  private sent = 0;
  private offered = 0;
  private readonly mayPay: boolean;

  constructor(pages: number) {
    this.mayPay = pages >= FEWEST_PAGES && availableParallelism() > 1;
  }

  /** Returns whether it takes the file. If not, as when the disk is behind, the caller writes it. */
  take(path: string, bytes: Uint8Array): boolean {
    if (!this.mayPay || bytes.length > SLOT_BYTES || ++this.offered < FIRST_FILES) return false;
    const { ring, finished } = (this.thread ??= start());
    if (this.size + bytes.length > SLOT_BYTES) this.send();
    if (this.sent - Atomics.load(finished, 0) >= SLOTS) return false;
    ring.set(bytes, (this.sent % SLOTS) * SLOT_BYTES + this.size);
    this.batch.push([path, this.size + bytes.length]);
    return true;
  }

  /** What became of the files that it took, in their order. */
  async results(): Promise<Written[]> {
    if (!this.thread) return [];
    const { worker } = this.thread;
    this.send();
    worker.ref();
    worker.postMessage(null);
    const [results] = (await once(worker, 'message')) as [Written[]];
    return results;
  }

  async close(): Promise<void> {
    await this.thread?.worker.terminate();
  }

  private get size(): number {
    return this.batch.at(-1)?.[1] ?? 0;
  }

  private send(): void {
    this.thread?.worker.postMessage(this.batch);
    this.sent++;
    this.batch = [];
  }
}

function start(): Shared & { worker: Worker } {
  const threads = require('node:worker_threads') as typeof import('node:worker_threads');
  const workerData: Shared = {
    ring: new Uint8Array(new SharedArrayBuffer(SLOTS * SLOT_BYTES)),
    finished: new Int32Array(new SharedArrayBuffer(4)),
  };
  const worker = new threads.Worker(`${__dirname}/writer-thread.js`, { workerData, execArgv: [] });
  // It keeps the process alive only while it is waited for.
  worker.unref();
  return { ...workerData, worker };
}
