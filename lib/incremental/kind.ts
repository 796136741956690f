/** How a pass tells the query engine what can be asked. */
import type { Awaitable } from '../component';
import type { PageState } from '../pages/page';
import type { QueryKey } from '../store/records';
import { ITEMS, KEYS, WHOLE } from './query';

/** The hash of no answer. It equals none, not even itself, so whoever depends on it runs again. */
export const NO_ANSWER = NaN;

export interface Kind {
  /** For an input, which is there to be looked at: the hash of its answer. */
  answerTo?(question: QueryKey): number;
  /** For a query that takes work: that work, or nothing if it can no longer be asked. */
  workFor?(subject: string): Work | undefined;
  /** Why whoever asked must run again, now that the answer has changed. */
  explain(question: QueryKey): string;
}

export interface Work {
  compute(): Awaitable<unknown>;
  /**
   * What the cache keeps. With `nothing`, each build works the answer out again. With its `hash`, a
   * build can tell from the dependencies that it is the same. With its `value`, it can also use it.
   */
  keeps: 'nothing' | 'hash' | 'value';
  /** The page that it is about. Without one, it must be the same whichever page asks. */
  page?: PageState;
  /** What a cycle's message calls it. */
  name?: string;
  /** Whether the asker gets a promise if `compute` is async. If not, the asker is run again. */
  mayPromise?: boolean;
  /** Whether the further outputs that it comes by are dropped, rather than passed on to the asker. */
  withoutOutputs?: boolean;
}

/** A reason in the usual words. `name` is that of the whole answer, if the path alone does not say. */
export function readsChanged(name: string, path: readonly string[], of = ''): string {
  const last = path.at(-1);
  const keys = path.filter((key) => key !== KEYS && key !== ITEMS && key !== WHOLE);
  const what = keys.reduce(
    (all, key) => (key.includes('/') ? `${all}["${key}"]` : [all, key].filter(Boolean).join('.')),
    name,
  );
  const whole = [what, of].filter(Boolean).join(' of ');
  return `reads ${last === KEYS ? 'the keys of ' : ''}${whole}, which changed`;
}
