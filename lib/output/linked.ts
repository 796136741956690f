/** The entries with `copy: 'linked'`, whose files are staged last, and only if the site refers to them. */
import { contentOf } from '../pages/content';
import { nameOf, type PageState } from '../pages/page';
import { problemOf } from '../report/locate';
import type { Cache } from '../store/cache';
import type { Finished, Output } from './stage';

export function stageLinked(build: Finished, cache: Cache): void {
  const { project, index, stage } = build;
  const pages = project.plan.entries
    .flatMap((entry) => (entry.onlyLinked ? (index.byEntry.get(entry) ?? []) : []))
    .filter((page) => page.dest !== undefined && !stage.failed.has(page));
  if (pages.length === 0) return;

  const { findReferred, keyOf } = require('./references') as typeof import('./references');
  const byKey = new Map(pages.map((page) => [keyOf(page.dest ?? ''), page]));
  const onReached = (key: string): Output | undefined => {
    const page = byKey.get(key) as PageState;
    try {
      return stage.writeLate(page, page.dest ?? '', contentOf(page.content));
    } catch (error) {
      stage.failed.add(page);
      project.problems.error(
        problemOf(error, { gruntfile: project.request.gruntfile }),
        nameOf(page),
      );
      return undefined;
    }
  };
  findReferred([...byKey.keys()], build, cache, { onReached });
}
