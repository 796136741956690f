/** The second stage of a page: from its body, through its layout and the later formatters, to its file. */
import type { Awaitable, Content } from '../component';
import { runToEnd, type Outcome } from '../incremental/waiting';
import type { IndexedPage } from '../pages/site-index';
import { andThen } from '../util/awaitable';
import { askBody, renderBody, type Body } from './body';
import type { RenderEnv } from './env';

/** Call it at most once a pass for each page. */
export function renderPage(page: IndexedPage, env: RenderEnv): Awaitable<Outcome<Content>> {
  const { trackers } = env.queries;
  let runs = 0;
  return runToEnd(trackers, { page }, (tracker) => {
    // A layout changes the state that it is handed, so a restart or a second render needs a new body.
    return andThen(runs++ === 0 ? askBody(page, env) : renderBody(page, env), (body) => {
      const { chain, state } = body.handover as Required<Body>['handover'];
      body.handover = undefined;
      tracker.state = state;
      return chain.finish(body.progress);
    });
  });
}
