/** The first stage of a page: its formatters up to the first layout. It is a query, so the page and those that show it share one run. */
import type { Awaitable } from '../component';
import type { Kind } from '../incremental/kind';
import { RunState, WANTS_SECOND_RENDER } from '../incremental/tracker';
import { contentOf } from '../pages/content';
import { nameOf } from '../pages/page';
import type { IndexedPage } from '../pages/site-index';
import { andThen } from '../util/awaitable';
import { Chain, type Progress } from './chain';
import { dependOnPage, type RenderEnv } from './env';
import { scopeOf } from './scope';

export interface Body {
  readonly progress: Progress;
  /** What the content leaves for its layout, such as the values of `{% set %}`. The layout takes it. */
  handover?: { chain: Chain; state: RunState };
}

/** The cache cannot hold a handover, so whoever asks depends on all that the body read. */
export function bodyKind(env: RenderEnv): Kind {
  return {
    workFor(id) {
      const page = env.index.byId.get(id);
      if (!page) return undefined;
      const name = `body of ${nameOf(page)}`;
      return { page, name, keeps: 'nothing', isInline: true, compute: () => renderBody(page, env) };
    },
  };
}

export function askBody({ id }: IndexedPage, { queries }: RenderEnv): Awaitable<Body> {
  return queries.ask(queries.table.of('body', id), 'promise') as Awaitable<Body>;
}

/** The query's work. A run that cannot use the shared answer calls it for a body of its own. */
export function renderBody(page: IndexedPage, env: RenderEnv): Awaitable<Body> {
  const { state } = env.queries.trackers.current;
  dependOnPage(page, env);
  const chain = new Chain(page, scopeOf(page, env), env);
  return andThen(chain.formatUpToLayout(contentOf(page.content), 0), (progress) => ({
    progress,
    handover: { chain, state },
  }));
}

/** The field `body`, as other pages see it. */
export function sharedBody(page: IndexedPage, env: RenderEnv): Awaitable<string> {
  const tracker = env.queries.trackers.current;
  const own = (): Awaitable<Body> => (tracker.dropEffects(), renderBody(page, env));
  // The shared body will not do if it is a first render, or if work that it left running read a placeholder.
  const { trace, previousRender } = tracker;
  const final = previousRender
    ? own()
    : andThen(askBody(page, env), (body) =>
        trace.flags & WANTS_SECOND_RENDER || trace.waits.length > 0 ? own() : body,
      );
  return andThen(final, ({ progress: { content, stepsRun } }) => {
    if (typeof content !== 'string') return '';
    // Run shareBody with fresh state, so that its output does not depend on who rendered the body.
    const { state } = tracker;
    tracker.state = new RunState();
    try {
      return new Chain(page, scopeOf(page, env), env).share(content, stepsRun);
    } finally {
      tracker.state = state;
    }
  });
}
