/**
 * V8's optimiser is tuned for programs that run for long. A build is over too soon for much of its
 * work to pay, and on few cores the time for that work is taken from the build.
 */
import { setFlagsFromString } from 'node:v8';

/**
 * By Node's major version, each flag as it is set for a build and as V8 has it: no inlining, and
 * functions must be busier to be optimised. Another version might print a complaint about them.
 */
const FLAGS: Record<string, [forBuild: string, usual: string] | undefined> = {
  20: [
    '--no-turbo-inlining --interrupt-budget=675840',
    '--turbo-inlining --interrupt-budget=67584',
  ],
  22: [
    '--no-turbo-inlining --invocation-count-for-turbofan=30000',
    '--turbo-inlining --invocation-count-for-turbofan=3000',
  ],
  24: ['--no-turbo-inlining', '--turbo-inlining'],
};

/**
 * `work` is given a function that sets the flags. Call it once the worker threads have started: under other
 * flags Node cannot use its own compiled code, and a thread takes twice as long to start.
 * The flags are left alone if the user has set one of them.
 */
export async function withLessOptimising<T>(
  work: (setFlags?: () => void) => Promise<T>,
): Promise<T> {
  const flags = FLAGS[parseInt(process.versions.node)];
  if (!flags || /turbo|interrupt.budget/.test(process.execArgv.join())) return work();
  try {
    return await work(() => setFlagsFromString(flags[0]));
  } finally {
    setFlagsFromString(flags[1]);
  }
}
