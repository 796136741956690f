/** How a pass tells the query engine what can be asked. */
import type { Awaitable } from '../component';
import type { QueryKey } from '../store/records';
import { ITEMS, KEYS, WHOLE } from './query';
import type { Task } from './tracker';

/** The hash of no answer. It equals none, not even itself, so whoever depends on it runs again. */
export const NO_ANSWER = NaN;

/** A kind of query is an input, with `answerTo`, or is computed, with `workFor`. */
export interface Kind {
  /** The hash of an input's answer. */
  answerTo?(key: QueryKey): number;
  /** How to compute a query; `undefined` if it can no longer be asked. */
  workFor?(subject: string): Work | undefined;
  /** What `--explain` says when the answer has changed. */
  explain?(key: QueryKey): string;
}

export interface Work extends Task {
  compute(): Awaitable<unknown>;
  /**
   * What the cache keeps. With `nothing`, each build computes the answer again. With its `hash`, a
   * build can tell from the dependencies that it is unchanged. With its `value`, it can also use it.
   */
  readonly keeps: 'nothing' | 'hash' | 'value';
  /**
   * Set if a later build cannot compute the answer and compare it, as for a closure. Unless the cache
   * keeps the value, whoever asks then depends on all that the work read.
   */
  readonly isInline?: boolean;
  /** Whether its further outputs are dropped, rather than passed on to whoever asks. */
  readonly withoutOutputs?: boolean;
}

/** The usual wording for `explain`. `name` is that of the whole answer, if the path alone does not say. */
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
