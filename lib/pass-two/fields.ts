/** Derived fields, such as `body` and `summary`. Each is a query, which a read of the page's context asks. */
import type { Awaitable } from '../component';
import { CycleError } from '../incremental/cycles';
import { readsChanged, type Kind } from '../incremental/kind';
import type { Queries } from '../incremental/queries';
import type { Query } from '../incremental/query';
import type { Root } from '../incremental/views';
import { isDerived, nameOf, type Deriver } from '../pages/page';
import type { IndexedPage } from '../pages/site-index';
import { attempt } from '../util/awaitable';
import { sharedBody } from './body';
import { located } from './chain';
import { dependOnPage, type RenderEnv } from './env';

/** Stands between the page's id and the key, in a field's subject. */
const SEPARATOR = '\0\0';

/** What the view of a page's context needs to know of the page. */
export class PageRoot implements Root {
  readonly address: Query;

  constructor(
    private readonly page: IndexedPage,
    private readonly queries: Queries,
  ) {
    this.address = queries.table.of('field', page.id);
  }

  derivedKeys(): string[] {
    return ['body', ...(this.page.derived?.keys() ?? [])];
  }

  isDerived(key: string): boolean {
    return isDerived(this.page, key);
  }

  derive(key: string): unknown {
    const { page, queries } = this;
    return queries.ask(queries.table.of('derived', page.id + SEPARATOR + key), 'placeholder');
  }
}

export function derivedKind(env: RenderEnv): Kind {
  const parse = (subject: string): [IndexedPage | undefined, string] => {
    const at = subject.indexOf(SEPARATOR);
    return [env.index.byId.get(subject.slice(0, at)), subject.slice(at + SEPARATOR.length)];
  };
  return {
    workFor(subject) {
      const [page, key] = parse(subject);
      if (!page || !isDerived(page, key)) return undefined;
      const deriver = page.derived?.get(key);
      return {
        page,
        name: `${key} of ${nameOf(page)}`,
        // A body is as large as its page, and the costly part of making one is remembered.
        keeps: key === 'body' ? 'hash' : 'value',
        withoutOutputs: deriver?.withoutOutputs,
        compute: () => (deriver ? derive(deriver, page, env) : sharedBody(page, env)),
      };
    },
    explain({ subject }) {
      const [page, key] = parse(subject);
      return readsChanged(key, [], page ? nameOf(page) : 'a page that is gone');
    },
  };
}

function derive(deriver: Deriver, page: IndexedPage, env: RenderEnv): Awaitable<unknown> {
  const { queries, views } = env;
  const context = views.of(page.context);
  dependOnPage(page, env);
  if (deriver.uncacheable) queries.noteUncacheable(deriver.uncacheable);
  // A closure may hold any value that it took from the context in pass 1.
  if (!deriver.query) for (const value of Object.values(context)) views.readWhole(value as object);
  return attempt(
    () => deriver.compute(context),
    (error) => {
      throw error instanceof CycleError ? error : located(error, env, page);
    },
  );
}
