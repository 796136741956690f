/** Keeps Ctrl+C and the like from stopping a commit halfway. */
import { setImmediate as nextTurn } from 'node:timers/promises';

const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM'];
// On Windows, a process cannot send itself this one.
if (process.platform !== 'win32') SIGNALS.push('SIGHUP');

let released: Promise<void> | undefined;

/**
 * Holds back the signals that would end the process, for as long as the running synchronous code takes.
 * Each then has its usual effect: the program's own listeners get it, and if there are none, it ends the process.
 */
export function holdSignals(): void {
  // It goes first and removes itself, since some listeners act only if they are the only one.
  const passOn = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.prependOnceListener(signal, passOn);
  released = (async () => {
    // Node delivers signals when it polls for I/O, which it surely does between two turns.
    await nextTurn();
    await nextTurn();
    for (const signal of SIGNALS) process.off(signal, passOn);
  })();
}

/** Waits until a signal that was held back has had its effect. */
export async function signalsReleased(): Promise<void> {
  await released;
}
