import { availableParallelism } from 'node:os';
import { mapLeaves } from '../../../util/values';
import type { MarkdownParams } from './params';

/** How much Markdown it takes for the first thread to pay for its start, and for each further one. */
const FIRST_THREAD = 500_000;
const FURTHER_THREAD = 4_000_000;
const MANY_SOURCES = 1000;
/** With more, the main thread is the bottleneck. */
const MOST_THREADS = 3;

/** How many worker threads are worth starting for these sources. */
export function threadsFor(sources: ReadonlyMap<string, string>, params: MarkdownParams): number {
  let size = 0;
  for (const text of sources.values()) size += text.length;
  if (size < FIRST_THREAD || !isSameOnAnyThread(params)) return 0;
  return Math.min(Math.ceil(size / FURTHER_THREAD), MOST_THREADS, availableParallelism() - 1);
}

/** Whether so many sources are worth a thread, however short they turn out to be. */
export function isSureOfThread(sources: number, params: MarkdownParams): boolean {
  return sources >= MANY_SOURCES && availableParallelism() > 1 && isSameOnAnyThread(params);
}

function isSameOnAnyThread(params: MarkdownParams): boolean {
  // A user's function runs only on the main thread, and so does whatever depends on the page.
  let isData = !params.async && typeof params.globalRefs !== 'string';
  mapLeaves(
    params,
    (leaf) => (isData &&= leaf === null || !['function', 'object'].includes(typeof leaf)),
  );
  // A Gruntfile that has loaded one of these may have given it a language or a macro of its own.
  const isLibrary = (path: string): boolean => /[\\/](?:highlight\.js|katex)[\\/]/.test(path);
  return (
    isData && !((params.highlight || params.math) && Object.keys(require.cache).some(isLibrary))
  );
}
