import { BuildError } from '../util/error';
import { getOrMake } from '../util/values';
import type { Task } from './tracker';

/** Which unfinished tasks are waiting for which. */
export class WaitGraph {
  private readonly needs = new WeakMap<Task, Set<Task>>();

  /** Adds an edge, unless it would close a cycle. Then it returns the cycle, from `needed` to `asker`. */
  add(asker: Task, needed: Task): Task[] | undefined {
    const cycle = this.pathBetween(needed, asker);
    if (!cycle) getOrMake(this.needs, asker, () => new Set<Task>()).add(needed);
    return cycle;
  }

  remove(finished: Task): void {
    this.needs.delete(finished);
  }

  /** A breadth-first search, since a path may be too long for recursion. */
  private pathBetween(from: Task, to: Task): Task[] | undefined {
    if (from !== to && !this.needs.has(from)) return undefined;
    const cameFrom = new Map<Task, Task | undefined>([[from, undefined]]);
    for (const task of cameFrom.keys()) {
      for (const next of this.needs.get(task) ?? []) {
        if (!cameFrom.has(next)) cameFrom.set(next, task);
      }
    }
    if (!cameFrom.has(to)) return undefined;
    const path = [];
    for (let task: Task | undefined = to; task; task = cameFrom.get(task)) path.push(task);
    return path.reverse();
  }
}

/** It has no file or line of its own. It gets those of the template that read the field. */
export class CycleError extends BuildError {
  /** The error as the query at the head of the cycle has reported it, with those. */
  located?: unknown;

  constructor(cycle: readonly Task[]) {
    const names = [...new Set(cycle.flatMap(({ name }) => name ?? []))];
    super(`These need each other, in a cycle: ${[...names, ...names.slice(0, 1)].join(' → ')}.`, {
      remedy:
        'Move this to a layout, or leave the page itself out of the list that it loops over, for example with having().',
    });
  }
}
