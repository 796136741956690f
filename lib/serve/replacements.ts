/**
 * Watchpack drops an event if the file's modification time is as it was, which `mv`, `cp -p` and
 * `rsync -t` may leave it. The change time tells such a file from one that was only read.
 */
import type { Stats } from 'node:fs';
import { signatureOf } from '../store/signature';
import { statOf } from '../util/disk';

/** Long enough for a copy to have got its time, and for Watchpack's own word to come first. */
const WAIT = 30;

export class Replacements {
  /** When the last finished build began. */
  since = Infinity;
  private readonly suspects = new Set<string>();
  private readonly told = new Map<string, number>();

  constructor(private readonly onReplaced: (path: string) => void) {}

  /** Takes a path that something may have happened to. */
  suspect(path: string): void {
    if (this.suspects.size === 0) setTimeout(() => this.look(), WAIT);
    this.suspects.add(path);
  }

  /** Takes a file whose change is known already. */
  known(path: string, stats: Stats): void {
    this.told.set(path, signatureOf(stats));
  }

  private look(): void {
    const paths = [...this.suspects];
    this.suspects.clear();
    for (const path of paths) {
      const stats = statOf(path);
      if (!stats?.isFile() || stats.ctimeMs < this.since || stats.ctimeMs === stats.mtimeMs)
        continue;
      if (this.told.get(path) === signatureOf(stats)) continue;
      this.known(path, stats);
      this.onReplaced(path);
    }
  }
}
