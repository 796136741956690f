/** Running one page's formatters. */
import type { Awaitable, Content, Context } from '../component';
import { contentOf, isContent } from '../pages/content';
import type { IndexedPage } from '../pages/site-index';
import { problemOf } from '../report/locate';
import type { BoundStep } from '../site/pass';
import { errorContextOf } from '../site/reporting';
import { andThen, attempt } from '../util/awaitable';
import { AT_STEP, BuildError } from '../util/error';
import { describe } from '../util/values';
import type { Body } from './bodies';
import { ownField } from './own-fields';
import type { PassTwo } from './pass';
import { makeScope } from './scope';

/** The error with its file and line fixed, so that it keeps them in the pages that it goes on to fail. */
export function located(
  error: unknown,
  pass: PassTwo,
  page: IndexedPage,
  step?: BoundStep,
): BuildError {
  if (error instanceof BuildError && error.where.path !== undefined) return error;
  const around = errorContextOf(pass.project, pass, step, page, error);
  const { message, path, line, remedy } = problemOf(error, around);
  const cause = error instanceof BuildError ? (error.where.cause ?? error) : error;
  return new BuildError(message, { path, line, remedy, cause });
}

/** A page's `body`, as other pages see it. */
export function bodyOf(page: IndexedPage, pass: PassTwo): Awaitable<string> {
  const held = pass.bodies.take(page, pass.queries.trackers.current);
  if (held) return shared(held, page, pass);
  return andThen(format(page, pass, 'body'), (body) => (typeof body === 'string' ? body : ''));
}

function formattersOf(page: IndexedPage, pass: PassTwo): readonly BoundStep[] {
  return page.isFormatted ? pass.steps.of(page.entry).formatters : [];
}

/** The hooks start afresh, since it is chance whether this attempt made the body, or will be gone on from. */
function shared(body: Body, page: IndexedPage, pass: PassTwo): string {
  return pass.queries.trackers.current.apart(() => runShareBody(body, page, pass));
}

function runShareBody({ text, stepsRun }: Body, page: IndexedPage, pass: PassTwo): string {
  let scope: Context | undefined;
  return formattersOf(page, pass).reduce((body, step, index) => {
    const { component, params, site, uncacheable } = step;
    if (typeof component.shareBody !== 'function') return body;
    if (uncacheable) pass.queries.noteUncacheable(uncacheable);
    scope ??= scopeOf(page, pass);
    try {
      const result: unknown = component.shareBody(body, scope, params, site, index < stepsRun);
      if (typeof result === 'string') return result;
      throw notText(step, result);
    } catch (error) {
      throw located(error, pass, page, step);
    }
  }, text);
}

function notText({ type }: BoundStep, result: unknown): BuildError {
  return new BuildError(
    `The step ${type} must return text, but gave ${describe(result)}.`,
    AT_STEP,
  );
}

/**
 * The page's content after its formatters: all of them, or for `body` those up to the first layout.
 * Formatters work on text, so bytes or a file end the chain.
 */
export function format(
  page: IndexedPage,
  pass: PassTwo,
  extent: 'page' | 'body',
): Awaitable<Content> {
  const tracker = pass.queries.trackers.current;
  const paused = extent === 'page' ? pass.bodies.takeTurn(page) : undefined;
  if (paused) tracker.resume(paused.snapshot);
  pass.noteOwn(page);
  const steps = formattersOf(page, pass);
  const context = paused?.context ?? scopeOf(page, pass);
  const call = (step: BoundStep, hook: 'format' | 'wrap', text: string): Awaitable<Content> =>
    andThen<unknown, Content>(
      step.component[hook] ? step.component[hook](text, context, step.params, step.site) : text,
      (result) => {
        if (isContent(result)) return result;
        throw notText(step, result);
      },
    );

  let isPastBody = paused !== undefined;
  /** Gives what the chain goes on with, or ends in. */
  const atBody = (text: string, stepsRun: number): string => {
    const body = { text, stepsRun };
    if (extent === 'body') {
      pass.bodies.pause(page, body, context, tracker);
      return shared(body, page, pass);
    }
    if (!isPastBody) pass.bodies.offer(page, body, tracker);
    isPastBody = true;
    return text;
  };

  /** With `isFormatted`, only the layout of step `index` is left to apply. */
  const from = (index: number, content: Content, isFormatted = false): Awaitable<Content> => {
    const step = steps[index];
    if (!step && typeof content === 'string') return atBody(content, index);
    if (!step || typeof content !== 'string') return pass.noteFileIn(content);
    if (step.uncacheable) pass.queries.noteUncacheable(step.uncacheable);
    const { component, params, site } = step;
    let ends = false;
    const result = attempt(
      () =>
        andThen(isFormatted ? content : call(step, 'format', content), (body) => {
          if (typeof body !== 'string') return body;
          const wraps =
            'wrap' in component && (component.hasLayout?.(context, params, site) ?? true);
          ends = wraps && extent === 'body';
          const text = wraps ? atBody(body, index + 1) : body;
          return wraps && !ends ? call(step, 'wrap', text) : text;
        }),
      (error) => {
        throw located(error, pass, page, step);
      },
    );
    return andThen(result, (next) => (ends ? next : from(index + 1, next)));
  };
  return paused ? from(paused.stepsRun - 1, paused.text, true) : from(0, contentOf(page.content));
}

function scopeOf(page: IndexedPage, pass: PassTwo): Context {
  const { views } = pass;
  const assigned = (pass.queries.trackers.current.assigned = new Map<string, unknown>());
  return makeScope(
    {
      assigned,
      own: page.context,
      address: pass.addressOf(page),
      derived: page.derived,
      derive: (key) => ownField(page, key, pass),
      data: pass.data(),
      lists: pass.lists(),
      siteUrl: pass.steps.options.siteUrl,
    },
    views,
  );
}
