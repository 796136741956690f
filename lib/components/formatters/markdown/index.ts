import type { Awaitable, Component, Context, Site } from '../../../component';
import { withUniqueNoteIds } from '../../../kit/footnotes';
import { isHtmlKey } from '../../../kit/html-keys';
import { lendConverter } from '../../../kit/page-markdown';
import { leaveForSwig, optsOut, syntaxAhead } from '../../../kit/tags';
import { andThen, firstAnswer } from '../../../util/awaitable';
import { isPlainObject, toList, valueAt } from '../../../util/values';
import type { Refs } from './extensions';
import { PARAM_KINDS, type MarkdownParams, type Place } from './params';
import type { WorkerPool } from './pool';
import { QUERIES, readingOf } from './queries';
import { toHtml } from './text';
import { isSureOfThread, threadsFor } from './threads';

export type { MarkdownParams };

/** Turns Markdown into HTML, leaving template tags for a later swig step to run. */
export const markdown: Component<MarkdownParams> = {
  params: PARAM_KINDS,
  queries: QUERIES,
  traits: (params) => ({
    carriesTags: true,
    readsMarkdown: readingOf(params),
    ...(params.shortcodes && { readsShortcodes: true }),
  }),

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
    const page = { context, params, site };
    lendConverter((markdown) => toHtml({ markdown, refs, place: placeOf() }, page), site);
    const pool = isTemplate ? (site.prepared as WorkerPool | undefined) : undefined;
    const body = (): Awaitable<string> =>
      toHtml({ markdown: content, syntax, refs, place: placeOf() }, page, {
        ready: (markdown) => pool?.take(context.srcPath, markdown),
      });
    if (params.keys === undefined) return body();

    const places = toList(params.keys)
      .flatMap((path) => placesOf(context, path.split('.')))
      .filter(([, , path]) => !isHtmlKey(context, path));
    const inKeys = params.tagsInKeys ? syntax : undefined;
    const done = firstAnswer(places, ([holder, key, path]) => {
      const typed = holder[key] as string;
      const one = { markdown: typed, syntax: inKeys, refs, place: placeOf(path) };
      return andThen(toHtml(one, page), (html) => {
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
