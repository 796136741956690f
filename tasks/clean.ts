/** Many Gruntfiles run `clean` before `jstatic`, and so lose their site whenever a build fails. */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { filesOfTarget } from '../lib/output/manifest';
import { CACHE_FOLDER } from '../lib/store/store';
import { targetsOf } from './request';

const ADVISED = `${CACHE_FOLDER}/advised-on-clean`;

/** Whether a task named `clean` has run in this process. */
export function hasCleaned(grunt: IGrunt): boolean {
  const task = grunt.task as unknown as Pick<grunt.task.ITask, 'requires'>;
  const names = ['clean', ...targetsOf(grunt, 'clean').map((target) => `clean:${target}`)];
  return names.some((name) => {
    try {
      task.requires(name);
      return true;
    } catch {
      return false;
    }
  });
}

/** How many of the files that the target has written are no longer there. */
export function lostFiles(target: string): number {
  return filesOfTarget(target).filter(({ path }) => !existsSync(path)).length;
}

/** Gives the advice the first time that `clean` has removed the target's files, and never again. */
export function adviceOnClean(grunt: IGrunt, target: string): string | undefined {
  if (!hasCleaned(grunt) || existsSync(ADVISED) || lostFiles(target) === 0) return undefined;
  try {
    if (!grunt.option('no-write')) {
      mkdirSync(CACHE_FOLDER, { recursive: true });
      writeFileSync(ADVISED, '');
    }
  } catch {
    // The build will say what is wrong with that folder.
  }
  return '"clean" is not needed before jstatic, which removes its old files by itself. Without it, a failed build leaves your last good site in place.';
}
