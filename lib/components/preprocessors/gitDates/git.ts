/** Runs `git log`. */
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { codeOf } from '../../../util/error';
import { getOrMake } from '../../../util/values';
import { LOG_ARGUMENTS } from './log';

/** The log, or else why there is none. */
interface Outcome {
  log?: string;
  reason?: string;
  remedy?: string;
}

/** The preview drops a build at each save. The next one joins its git, or it might never see one end. */
const running = new Map<string, Promise<Outcome>>();

/** `state` stands for all that the log depends on. */
export function logOf(root: string, state: string): Promise<Outcome> {
  const key = `${resolve(root)}\0${state}`;
  return getOrMake(running, key, () => run(root).finally(() => running.delete(key)));
}

function run(cwd: string): Promise<Outcome> {
  // With a write for each commit, git would soon fill the pipe and stop, while we are busy with the sources.
  const options = { cwd, maxBuffer: Infinity, env: { ...process.env, GIT_FLUSH: '0' } };
  return new Promise((done) => {
    execFile('git', LOG_ARGUMENTS, options, (error, log, stderr) => {
      if (!error) done({ log });
      else if (codeOf(error) === 'ENOENT')
        done({ reason: 'it is not installed', remedy: 'Install git.' });
      else {
        const reason =
          stderr.trim().split('\n')[0] ||
          `it ended with ${error.signal ?? `the code ${error.code}`}`;
        done({ reason, remedy: 'See that "git log" works in this folder.' });
      }
    });
  });
}
