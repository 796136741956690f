import type { Views } from '../incremental/views';
import type { Project } from '../pages/project';
import type { IndexedPage, SiteIndex } from '../pages/site-index';
import type { Pass } from '../site/pass';
import type { Steps } from '../site/steps';

/** What rendering a page needs of pass 2. */
export interface RenderEnv extends Pass {
  readonly project: Project;
  readonly steps: Steps;
  readonly index: SiteIndex;
  readonly views: Views;
}

/** Makes the current run depend on a page's steps, its source and the simple values of its context. */
export function dependOnPage(page: IndexedPage, { queries, steps }: RenderEnv): void {
  queries.note('steps', steps.of(page.entry).key);
  queries.note('page', page.id);
}
