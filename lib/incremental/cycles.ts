import { BuildError } from '../util/error';
import { getOrMake } from '../util/values';
import type { Query } from './query';

/** Which unfinished queries are waiting for which. */
export class Waits {
  private readonly needs = new Map<Query, Set<Query>>();

  /** Notes that `asker` needs `query`, unless that closes a loop. Then it gives the loop. */
  add(asker: Query | undefined, query: Query): Query[] | undefined {
    if (!asker) return undefined;
    const isLeaf = query !== asker && !this.needs.has(query);
    const loop = isLeaf ? undefined : this.pathBetween(query, asker, new Set());
    if (!loop) getOrMake(this.needs, asker, () => new Set<Query>()).add(query);
    return loop;
  }

  finished(query: Query): void {
    this.needs.delete(query);
  }

  private pathBetween(from: Query, to: Query, seen: Set<Query>): Query[] | undefined {
    if (from === to) return [from];
    seen.add(from);
    for (const next of this.needs.get(from) ?? []) {
      const rest = seen.has(next) ? undefined : this.pathBetween(next, to, seen);
      if (rest) return [from, ...rest];
    }
    return undefined;
  }
}

/** It has no place of its own: the template that read the field has the line. */
export class CycleError extends BuildError {}

export function cycleError(names: readonly string[]): CycleError {
  const loop = [...names, ...names.slice(0, 1)].join(' → ');
  return new CycleError(`These need each other, in a cycle: ${loop}.`, {
    remedy:
      'Move this to a layout, or leave the page itself out of the list that it loops over, for example with having().',
  });
}
