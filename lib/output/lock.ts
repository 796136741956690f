import * as fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { signatureOf } from '../store/signature';
import { changing, patiently, statOf } from '../util/disk';
import { codeOf } from '../util/error';
import { listPaths, MANIFEST_FOLDER } from './manifest';
import { isAlive } from './scratch';
import { holdSignals } from './signals';

const LOCK = `${MANIFEST_FOLDER}/lock`;
/** Far longer than any commit. It frees a lock whose process id has been given to another program. */
const STALE_AFTER = 60_000;
/** The lock is made first, and the process id written a moment later. */
const NAMELESS_FOR = 1000;

/** A commit that changes the site first replaces a list of written files, which this then shows. */
function listsNow(): string {
  const signatures = listPaths().map((path) => {
    const stats = statOf(path);
    return stats && signatureOf(stats);
  });
  return signatures.join();
}

/** Stands for the state of the site. Take it before looking at any output. */
export function commitMark(): string | undefined {
  const mark = listsNow();
  return statOf(LOCK) ? undefined : mark;
}

/**
 * Runs `work` while no other build of this project is changing the site or the list of files. It is
 * told whether one may have done so since `mark` was taken. No signal interrupts it.
 */
export async function exclusively<T>(
  mark: string | undefined,
  work: (isOvertaken: boolean) => T,
): Promise<T> {
  while (!changing('write', LOCK, tryLock)) await sleep(20);
  holdSignals();
  try {
    return work(listsNow() !== mark);
  } finally {
    try {
      unlock();
    } catch {
      // The next build sees that it is abandoned.
    }
  }
}

function unlock(): void {
  patiently(() => fs.rmSync(LOCK, { force: true, recursive: true }));
}

function tryLock(): boolean {
  fs.mkdirSync(MANIFEST_FOLDER, { recursive: true });
  try {
    // Windows gives EPERM for a lock that its holder is just removing.
    patiently(() => fs.writeFileSync(LOCK, `${process.pid}`, { flag: 'wx' }));
    return true;
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  if (!isAbandoned()) return false;
  unlock();
  return tryLock();
}

function isAbandoned(): boolean {
  const age = Math.abs(Date.now() - (statOf(LOCK)?.mtimeMs ?? Date.now()));
  let pid = 0;
  try {
    pid = Number(fs.readFileSync(LOCK, 'utf8'));
  } catch {
    // Its holder has just let go.
  }
  if (!(pid > 0)) return age > NAMELESS_FOR;
  // `work` is synchronous, so a lock in our own name is left from an earlier process.
  return pid === process.pid || !isAlive(pid) || age > STALE_AFTER;
}
