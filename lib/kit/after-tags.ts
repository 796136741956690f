/** Lets the step just before `swig` do its work on what the tags print, ahead of the layout. */
import type { Context } from '../component';

export interface AfterTags {
  /** What swig runs in the place of the step's result. */
  template: string;
  /** Gets what that prints, and gives the page's content. */
  finish(printed: string): string;
}

const waiting = new WeakMap<Context, AfterTags>();

/** The step must still return a result of its own, for a `swig` that the user has replaced. */
export function leaveForAfterTags(context: Context, work: AfterTags): void {
  waiting.set(context, work);
}

export function takeAfterTags(context: Context): AfterTags | undefined {
  const work = waiting.get(context);
  waiting.delete(context);
  return work;
}
