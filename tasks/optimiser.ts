import { setFlagsFromString } from 'node:v8';

/**
 * Does `work` with V8's optimiser set not to inline functions. A build is over too soon for that to
 * pay, and it takes half of the optimiser's time, which on few cores is taken from the build.
 */
export async function withoutInlining<T>(work: () => Promise<T>): Promise<T> {
  const given = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  if (/turbo.inlining/.test(given)) return work();
  setFlagsFromString('--no-turbo-inlining');
  try {
    return await work();
  } finally {
    setFlagsFromString('--turbo-inlining');
  }
}
