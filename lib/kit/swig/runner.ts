/**
 * Where a rendering has got to. One renderer serves all of a step's pages, and others use it while
 * one waits, so this is put back each time that a rendering goes on.
 */
import type { Awaitable, Context, Site } from '../../component';
import { BuildError } from '../../util/error';
import { isList } from '../../util/values';
import type { OutputKind } from '../template-files';
import { errorAt, type Position } from './tree';
import { atOnce, isLate } from './waiting';

/** The page at hand. Reading another page's `body` renders that in the middle of it. */
export interface Subject {
  context: Context;
  /** For a path that was typed in another file: the page, as if that were its source. */
  pageFor?(path: unknown): Context | undefined;
  /** Set in a layout. */
  body?: string;
  /** Whether the page's content runs as a template, and so may name any source as one. */
  isTrusted: boolean;
  output?: OutputKind;
  /** Whether a template that has run for this layout has the name `body`. */
  usesBody?: boolean;
  /** The first tag of this layout that printed another generator's name for `body`, in vain. */
  mistaken?: { name: string; at: Position };
}

interface State {
  subject: Subject;
  at: Position | undefined;
  depth: number;
}

const MAX_DEPTH = 64;

/** Generated code calls the public members, as `_r`. */
export class Runner {
  /** The tag that is running. */
  at?: Position;
  subject: Subject = { context: {}, isTrusted: false };
  readonly isLate = isLate;
  readonly atOnce = atOnce;
  private depth = 0;

  constructor(protected readonly site: Site) {}

  protected about<T>(subject: Subject, work: () => T): T {
    return this.within({ subject, at: undefined, depth: 0 }, work);
  }

  private get state(): State {
    return { subject: this.subject, at: this.at, depth: this.depth };
  }

  private within<T>(state: State, work: () => T): T {
    const outer = this.state;
    Object.assign(this, state);
    try {
      return work();
    } catch (error) {
      throw errorAt(this.at, error);
    } finally {
      Object.assign(this, outer);
    }
  }

  protected nested<T>(work: () => T): T {
    const { at } = this;
    this.checkDepth(1);
    this.depth++;
    const result = work();
    this.depth--;
    this.at = at;
    return result;
  }

  protected checkDepth(more: number): void {
    if (this.depth + more <= MAX_DEPTH) return;
    throw new BuildError(`Templates are nested past the limit of ${MAX_DEPTH}.`, {
      remedy: 'Look for one that includes, extends or calls itself.',
    });
  }

  /** Goes on with `next`: at once, or when a promise is fulfilled. A rejection is an error at the running tag. */
  protected after<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
    if (!isLate(value)) return next(value);
    const { state } = this;
    return Promise.resolve(value).then(
      (ready) => this.within(state, () => next(ready)),
      (error: unknown) => {
        throw errorAt(state.at, error);
      },
    );
  }

  /** Runs generated code, which yields each promise that it meets. */
  drive<T>(steps: Generator<Promise<unknown>, T>, sent?: unknown): Awaitable<T> {
    const step = steps.next(sent);
    return step.done ? step.value : this.after(step.value, (ready) => this.drive(steps, ready));
  }

  /** The result of `list.map(helper)`. */
  all(mapped: unknown): unknown {
    return isList(mapped) && mapped.some(isLate) ? Promise.all(mapped) : mapped;
  }

  /** A key that may be derived from another page. To wait for it spares a restart, which would repeat async calls. */
  field(holder: Record<string, unknown> | undefined, key: string): unknown {
    return this.site.whenReady(() => holder?.[key]);
  }

  /** A function that is called in the arguments of a tag of the user's own. */
  callAtOnce(
    owner: Record<string, (...args: unknown[]) => unknown>,
    name: string,
  ): (...args: unknown[]) => unknown {
    return (...args: unknown[]): unknown => atOnce(owner[name]?.(...args));
  }
}
