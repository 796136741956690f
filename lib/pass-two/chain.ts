/** Calls the hooks of a page's formatters. */
import type { Awaitable, Content, Context } from '../component';
import type { Queries } from '../incremental/queries';
import { isContent } from '../pages/content';
import type { IndexedPage } from '../pages/site-index';
import { problemOf } from '../report/locate';
import type { BoundStep } from '../site/pass';
import { errorContextOf } from '../site/reporting';
import { andThen, attempt } from '../util/awaitable';
import { AT_STEP, BuildError } from '../util/error';
import { normalise } from '../util/paths';
import { describe } from '../util/values';
import type { RenderEnv } from './env';

/** How far a page has got through its formatters. */
export interface Progress {
  readonly content: Content;
  /** How many steps have formatted it. */
  readonly stepsRun: number;
  /** Set if the last of those has a layout to apply next. */
  readonly layoutStep?: BoundStep;
}

/** One page's formatters, with the context that they share. */
export class Chain {
  private readonly steps: readonly BoundStep[];

  constructor(
    private readonly page: IndexedPage,
    private readonly context: Context,
    private readonly env: RenderEnv,
  ) {
    this.steps = page.isFormatted ? env.steps.of(page.entry).formatters : [];
  }

  /** Runs `format` hooks up to the next layout, or to the end. Bytes or a file end the chain. */
  formatUpToLayout(content: Content, stepsRun: number): Awaitable<Progress> {
    const step = this.steps[stepsRun];
    if (!step || typeof content !== 'string')
      return { content: dependOnFileIn(content, this.env.queries), stepsRun };
    return andThen(this.call(step, 'format', content), (next) =>
      typeof next === 'string' && this.hasLayout(step)
        ? { content: next, stepsRun: stepsRun + 1, layoutStep: step }
        : this.formatUpToLayout(next, stepsRun + 1),
    );
  }

  /** Applies the layout that is due, and runs the rest of the chain. */
  finish({ content, stepsRun, layoutStep }: Progress): Awaitable<Content> {
    if (!layoutStep) return content;
    return andThen(this.call(layoutStep, 'wrap', content as string), (wrapped) =>
      andThen(this.formatUpToLayout(wrapped, stepsRun), (next) => this.finish(next)),
    );
  }

  /** Runs every step's `shareBody` on a body. */
  share(body: string, stepsRun: number): string {
    return this.steps.reduce((text, step, index) => {
      const { component, params, site } = step;
      if (typeof component.shareBody !== 'function') return text;
      return this.inStep(step, () => {
        const result = component.shareBody?.(text, this.context, params, site, index < stepsRun);
        if (typeof result === 'string') return result;
        throw notText(step, result);
      }) as string;
    }, body);
  }

  private hasLayout(step: BoundStep): boolean {
    const { component, params, site } = step;
    const ask = (): boolean => component.hasLayout?.(this.context, params, site) ?? true;
    return 'wrap' in component && (this.inStep(step, ask) as boolean);
  }

  private call(step: BoundStep, hook: 'format' | 'wrap', text: string): Awaitable<Content> {
    const { component, params, site } = step;
    return this.inStep(step, () =>
      andThen<unknown, Content>(
        component[hook] ? component[hook](text, this.context, params, site) : text,
        (result) => {
          if (isContent(result)) return result;
          throw notText(step, result);
        },
      ),
    );
  }

  private inStep<T>(step: BoundStep, hook: () => Awaitable<T>): Awaitable<T> {
    if (step.uncacheable) this.env.queries.noteUncacheable(step.uncacheable);
    return attempt(hook, (error) => {
      throw located(error, this.env, this.page, step);
    });
  }
}

function notText({ type }: BoundStep, result: unknown): BuildError {
  const message = `The step ${type} must return text, but gave ${describe(result)}.`;
  return new BuildError(message, AT_STEP);
}

/** Fixes an error's file and line, so that it keeps them in the other pages that it fails. */
export function located(
  error: unknown,
  env: RenderEnv,
  page: IndexedPage,
  step?: BoundStep,
): BuildError {
  if (error instanceof BuildError && error.where.path !== undefined) return error;
  const around = errorContextOf(env.project, env, step, page, error);
  const { message, path, line, remedy } = problemOf(error, around);
  const cause = error instanceof BuildError ? (error.where.cause ?? error) : error;
  return new BuildError(message, { path, line, remedy, cause });
}

/** For content that is a file, makes the current run depend on its bytes. */
export function dependOnFileIn(content: Content, queries: Queries): Content {
  if (typeof content === 'string' || content instanceof Uint8Array) return content;
  const file = normalise(content.file);
  queries.note('hash', file);
  return { file };
}
