import type { Result } from '../lib/build';
import { Builder } from '../lib/builder';
import { adviceOnClean } from './clean';
import { flag } from './flags';
import { withLessOptimising } from './optimiser';
import { failure, print, progressBar, report } from './report';
import { requestFor } from './request';

/** `grunt jstatic`. Gives the reason for failing, if it fails. */
export async function run(grunt: IGrunt, task: grunt.task.ITask): Promise<string | undefined> {
  const started = performance.now();
  const { name, target } = task as unknown as { name: string; target: string };
  // It is used only after the build, which a mistake in it must not wait for.
  flag(grunt, 'explain');
  const advice = adviceOnClean(grunt, target);
  if (advice) print(grunt, advice);
  const progress = progressBar(started);
  const request = { ...requestFor(grunt, name, target), progress };
  const build = (onThreadsStarted?: () => void): Promise<Result> =>
    new Builder(target).build({ ...request, onThreadsStarted });
  const result = await ((flag(grunt, 'v8-flags') ?? true) ? withLessOptimising(build) : build());
  progress();
  report(grunt, result, started);
  return result.problems.hasErrors() ? failure(grunt, result) : undefined;
}
