/** Warnings about the files that a build is about to publish, whichever steps made them. */
import type { Output } from '../output/stage';
import type { Project } from '../pages/project';
import type { Cache } from '../store/cache';
import { warnOfPositions } from './positions';
import { warnOfUncompiled } from './uncompiled';

export function audit(outputs: readonly Output[], project: Project, cache: Cache): void {
  warnOfPositions(outputs, cache, project.problems);
  warnOfUncompiled(outputs, project, cache);
}
