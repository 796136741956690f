/** The program of one of the pool's threads. */
import { workerData } from 'node:worker_threads';
import { Packages } from '../../../util/packages';
import { converter } from './convert';
import { CLAIMED, FREE, SENT, type Assignment, type Batch } from './pool';

function work({ params, syntax, states, port }: Assignment): void {
  const packages = new Packages();
  const convert = converter(params, (name) => packages.load([name])[0]);
  const refs = typeof params.globalRefs === 'object' ? params.globalRefs : undefined;
  const tryTo = (markdown: string | null): string | null => {
    try {
      return convert({ markdown: markdown ?? '', syntax, refs }) as string;
    } catch {
      // The main thread tries it again, to report on it.
      return null;
    }
  };

  // This loads marked while the main thread gets the first batch ready.
  tryTo('');
  port.on('message', ([batch, texts]: Batch) => {
    if (Atomics.compareExchange(states, batch, FREE, CLAIMED) !== FREE) return;
    port.postMessage([batch, texts.map(tryTo)] satisfies Batch);
    Atomics.store(states, batch, SENT);
    Atomics.notify(states, batch);
  });
}

work(workerData as Assignment);
