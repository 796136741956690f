/**
 * Worker threads that convert Markdown ahead of the main thread. Each batch goes to one of them, and
 * is converted by whichever thread claims it first. The main thread never leaves synchronous code.
 */
import {
  MessageChannel,
  Worker,
  receiveMessageOnPort,
  type MessagePort,
} from 'node:worker_threads';
import type { TagSyntax } from '../../../kit/tags';
import type { MarkdownParams } from './params';

const BATCH = 16;
/** A worker that has sent nothing for this long has died, or is stuck. */
const PATIENCE = 5000;

/** What has become of a batch. */
export const FREE = 0;
export const CLAIMED = 1;
export const SENT = 2;

export interface Assignment {
  params: MarkdownParams;
  syntax?: TagSyntax;
  /** The state of each batch. */
  states: Int32Array;
  port: MessagePort;
}

/** A batch's number, and its Markdown or its HTML. `null` is for a text that failed. */
export type Batch = [number: number, texts: (string | null)[]];

export class WorkerPool {
  private readonly workers: { worker: Worker; port: MessagePort }[] = [];
  private readonly states: Int32Array;
  /** The place of each text that was added and not yet taken, by its page's source. */
  private readonly places = new Map<string | undefined, { text: string; place: number }>();
  private readonly results = new Map<number, Batch[1]>();
  private unsent: string[] = [];
  private added = 0;
  private isGivenUp = false;

  /** It takes at most `size` texts. */
  constructor(
    private size: number,
    private readonly given: Pick<Assignment, 'params' | 'syntax'>,
  ) {
    this.states = new Int32Array(new SharedArrayBuffer(4 * Math.ceil(size / BATCH)));
    this.startWorker();
  }

  /** Before the first text is added: says how many are to come, and for how many threads. */
  expect(size: number, threads: number): void {
    this.size = Math.min(size, this.size);
    while (this.workers.length < threads) this.startWorker();
  }

  private startWorker(): void {
    const { port1, port2: port } = new MessageChannel();
    const workerData: Assignment = { ...this.given, states: this.states, port };
    const options = { workerData, transferList: [port], execArgv: [] };
    const worker = new Worker(`${__dirname}/worker.js`, options);
    worker.on('error', () => (this.isGivenUp = true)).unref();
    this.workers.push({ worker, port: port1 });
  }

  add(source: string | undefined, text: string): void {
    if (this.added === this.size) return;
    const batch = Math.floor(this.added / BATCH);
    this.places.set(source, { text, place: this.added++ });
    if (this.unsent.push(text) < BATCH && this.added < this.size) return;
    this.portFor(batch).postMessage([batch, this.unsent] satisfies Batch);
    this.unsent = [];
  }

  /** The HTML of a page's content, once; `undefined` if the caller must convert it. */
  take(source: string | undefined, content: string): string | undefined {
    const { text, place = 0 } = this.places.get(source) ?? {};
    this.places.delete(source);
    if (text !== content) return undefined;
    const batch = Math.floor(place / BATCH);
    const results = this.results.get(batch) ?? this.waitFor(batch);
    const html = results?.[place % BATCH];
    if (results) results[place % BATCH] = null;
    return html ?? undefined;
  }

  /** A batch that no worker has begun is left to the caller, which is quicker than waiting. */
  private waitFor(batch: number): Batch[1] | undefined {
    if (Atomics.compareExchange(this.states, batch, FREE, CLAIMED) === FREE || this.isGivenUp) {
      this.results.set(batch, []);
      return undefined;
    }
    this.isGivenUp = Atomics.wait(this.states, batch, CLAIMED, PATIENCE) === 'timed-out';
    while (!this.results.has(batch)) {
      const delivery = receiveMessageOnPort(this.portFor(batch))?.message as Batch | undefined;
      if (!delivery) return undefined;
      this.results.set(...delivery);
    }
    return this.results.get(batch);
  }

  private portFor(batch: number): MessagePort {
    return (this.workers[batch % this.workers.length] as { port: MessagePort }).port;
  }

  close(): void {
    for (const { worker, port } of this.workers) {
      port.close();
      void worker.terminate();
    }
  }
}
