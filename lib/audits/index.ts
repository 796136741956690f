/** Warnings about the files that a build is about to publish, whichever steps made them. */
import type { Finished } from '../output/stage';
import type { Cache } from '../store/cache';
import { warnOfPositions } from './positions';
import { warnOfUncompiled } from './uncompiled';

export function audit(build: Finished, cache: Cache): void {
  const { project, index, stage } = build;
  warnOfPositions(stage.outputs, cache, project.problems);
  warnOfUncompiled(stage.outputs, project, cache);
  if (index.hidden.size > 0)
    (require('./exposed') as typeof import('./exposed')).warnOfExposed(build, cache);
}
