import type { Awaitable, Component, Context, Site } from '../../../component';
import { NestingError } from '../../../formats/markdown';
import { withUniqueNoteIds } from '../../../kit/footnotes';
import { isHtmlKey } from '../../../kit/html-keys';
import { lendConverter } from '../../../kit/page-markdown';
import { leaveForSwig, optsOut, syntaxAhead } from '../../../kit/tags';
import { andThen, attempt, firstAnswer } from '../../../util/awaitable';
import { BuildError, messageOf } from '../../../util/error';
import { isPlainObject, toList, valueAt } from '../../../util/values';
import { converter, type Converter, type Job } from './convert';
import type { Refs } from './extensions';
import { FormulaError } from './math/katex';
import { PARAM_KINDS, type MarkdownParams, type Place } from './params';
import type { WorkerPool } from './pool';
import { outdatedIn } from './signatures';
import { readingOf, settled, WIKI_QUERIES } from './syntax/step';
import { isSureOfThread, threadsFor } from './threads';

export type { MarkdownParams };

/** Turns Markdown into HTML, leaving template tags for a later swig step to run. */
export const markdown: Component<MarkdownParams> = {
  params: PARAM_KINDS,
  queries: WIKI_QUERIES,
  traits: (params) => ({ carriesTags: true, readsMarkdown: readingOf(params) }),

  // So that a thread starts up while the sources are read.
  startEarly: (params, site, expected) =>
    isSureOfThread(expected, params) ? poolFor(expected, params, site) : undefined,

  prepare(sources, params, site) {
    const threads = threadsFor(sources, params);
    let pool = site.prepared as WorkerPool | undefined;
    if (threads > 0) pool ??= poolFor(sources.size, params, site);
    pool?.expect(sources.size, threads);
    return pool;
  },

  workAhead(content, context, _, site) {
    (site.prepared as WorkerPool).add(context.srcPath, content);
  },

  format(content, context, params, site) {
    const refs = refsOf(context, params, site);
    const isTemplate = !optsOut(context, site);
    const syntax = isTemplate ? syntaxAhead(site) : undefined;
    const placeOf = (key?: string): Place | undefined =>
      params.render && { path: context.srcPath, key };
    const job = { markdown: content, syntax, refs, place: placeOf() };
    const pool = isTemplate ? (site.prepared as WorkerPool | undefined) : undefined;
    const htmlOf = (one: Job, ready?: () => string | undefined): Awaitable<string> =>
      andThen(render(one, params, site, ready), (html) =>
        settled(html, one, context, params, site),
      );
    lendConverter((markdown) => htmlOf({ markdown, refs, place: placeOf() }), site);
    const body = (): Awaitable<string> => htmlOf(job, () => pool?.take(context.srcPath, content));
    if (params.keys === undefined) return body();

    const places = toList(params.keys)
      .flatMap((path) => placesOf(context, path.split('.')))
      .filter(([, , path]) => !isHtmlKey(context, path));
    const inKeys = params.tagsInKeys ? syntax : undefined;
    const done = firstAnswer(places, ([holder, key, path]) => {
      const typed = holder[key] as string;
      const one = { markdown: typed, syntax: inKeys, refs, place: placeOf(path) };
      return andThen(htmlOf(one), (html) => {
        holder[key] = html;
        if (inKeys) leaveForSwig(context, { holder, key, path, typed });
        return undefined;
      });
    });
    return andThen(done, body);
  },

  shareBody: withUniqueNoteIds,
};

function poolFor(size: number, params: MarkdownParams, site: Site): WorkerPool {
  const { WorkerPool } = require('./pool') as typeof import('./pool');
  return new WorkerPool(size, { params, syntax: syntaxAhead(site) });
}

function render(
  job: Job,
  params: MarkdownParams,
  site: Site,
  ready?: () => string | undefined,
): Awaitable<string> {
  const { markdown, syntax, refs, place } = job;
  return site.remember(JSON.stringify([syntax, refs, place]) + markdown, () => {
    // Asked for here, wherever the work is done, so that a new version of either counts as a change.
    if (params.highlight === true && /```|~~~/.test(markdown))
      site.require('highlight.js/lib/core');
    if (params.math && markdown.includes('$')) site.require('katex');
    return (
      ready?.() ??
      attempt(
        () =>
          andThen(converterOf(params, site)(job), (html) => {
            if (params.renderer)
              for (const { message, where } of site.once(params, 'outdated', () =>
                outdatedIn(params),
              ))
                site.warn(message, where);
            return html;
          }),
        (error) => {
          throw explained(error, markdown);
        },
      )
    );
  });
}

function explained(error: unknown, content: string): unknown {
  if (!(error instanceof Error)) return error;
  // marked takes whatever is thrown inside it for a fault of its own.
  error.message = messageOf(error).replace(/\nPlease report this to .*/, '');
  if (error instanceof NestingError) {
    return new BuildError(error.message, {
      span: { content, ...lineWith(error.near, content) },
      remedy: 'Nest less. To show such marks as text, put them in a code block.',
    });
  }
  if (!(error instanceof FormulaError)) return error;
  const [firstLine = ''] = error.formula.split('\n');
  const text = content.includes(error.formula) ? error.formula : firstLine;
  const span = { content, offset: Math.max(0, content.indexOf(text)), length: text.length };
  return new BuildError(error.message, {
    span,
    remedy: 'For a dollar sign, write \\$.',
    cause: error,
  });
}

/** The longest line that holds the start of `near`, or else the longest of all. */
function lineWith(near: string, content: string): { offset: number; length: number } {
  const [start = ''] = near.slice(0, 40).split('\n');
  const lines = content.split('\n');
  const line = (
    content.includes(start) ? lines.filter((one) => one.includes(start)) : lines
  ).reduce((longest, one) => (one.length > longest.length ? one : longest));
  return { offset: content.indexOf(line), length: Math.min(line.length, 80) };
}

function converterOf(params: MarkdownParams, site: Site): Converter {
  return site.once(params, 'converter', () => converter(params, (name) => site.require(name)));
}

function refsOf(context: Context, { globalRefs }: MarkdownParams, site: Site): Refs | undefined {
  if (globalRefs === undefined) return undefined;
  const refs = typeof globalRefs === 'string' ? valueAt(context, globalRefs) : globalRefs;
  if (isPlainObject(refs) && Object.values(refs).every((href) => typeof href === 'string'))
    return { ...refs } as Refs;
  throw site.error('"globalRefs" must be an object of names and URLs, or the key path of one.', {
    param: 'globalRefs',
  });
}

/** The places along a key path that hold text. */
function placesOf(
  holder: unknown,
  [key = '', ...rest]: string[],
  above = '',
): [holder: Record<string, unknown>, key: string, path: string][] {
  if (typeof holder !== 'object' || holder === null) return [];
  return (key === '*' ? Object.keys(holder) : [key]).flatMap((name) => {
    const value = valueAt(holder, name);
    if (rest.length > 0) return placesOf(value, rest, `${above}${name}.`);
    return typeof value === 'string'
      ? [[holder as Record<string, unknown>, name, above + name]]
      : [];
  });
}
