/** Telling the cache about files that a library reads from the disk itself, and not through `site`. */
import { lstatSync, statSync } from 'node:fs';
import type { Awaitable, Site } from '../component';
import { andThen } from '../util/awaitable';

/** Only a library that names other files each time it runs gets this far. */
const MOST_RUNS = 4;

/**
 * Makes the page depend on a file's bytes, or on its absence. Returns whether it is there. Call it
 * before the library reads the file: the next build then sees any save that this one missed.
 */
export function dependOn(path: string, site: Site): boolean {
  if (!site.exists(path)) return false;
  site.hash(path);
  return true;
}

/**
 * Runs a library that names the files it read only when it is done, and makes the page depend on
 * them. A file that was saved meanwhile gets a digest that is newer than the result, so `run` is
 * then called again. A build keeps a file's first digest, so that result cannot be the older one.
 */
export function withDependencies<T extends { dependencies: readonly string[] }>(
  run: () => Awaitable<T>,
  site: Site,
): Awaitable<T> {
  const hashed = new Set<string>();
  const runUntilCurrent = (count: number): Awaitable<T> => {
    const started = Date.now();
    return andThen(run(), (result) => {
      const added = result.dependencies.filter((path) => !hashed.has(path));
      for (const path of added) {
        dependOn(path, site);
        hashed.add(path);
      }
      const changed = added.find((path) => mayHaveChanged(path, started));
      if (changed === undefined) return result;
      if (count < MOST_RUNS) return runUntilCurrent(count + 1);
      site.uncacheable(`${changed} changed while it was being read`);
      return result;
    });
  };
  return runUntilCurrent(1);
}

/** Goes by the change time, which a file that is moved into place cannot bring with it. */
function mayHaveChanged(path: string, since: number): boolean {
  try {
    return [statSync(path), lstatSync(path)].some(({ ctimeMs }) => {
      // The kernel stamps files from a clock that lags by a tick, and FAT rounds to two seconds.
      const tick = ctimeMs % 1000 === 0 ? 2000 : 20;
      return ctimeMs >= since - tick;
    });
  } catch {
    // It was removed after it was read.
    return true;
  }
}
