/** What the added syntax needs of the `markdown` step, outside the converter. */
import type { Context, QueryDefinition, Site } from '../../../../component';
import type { Job } from '../convert';
import type { MarkdownParams } from '../params';
import type { Source } from '../wiki/headings';
import type { Wanted } from '../wiki/targets';
import { syntaxOn } from './index';

export const WIKI_QUERIES: Record<string, QueryDefinition<MarkdownParams>> = {
  wikiLink: {
    answer: (wanted: Wanted, _, site) =>
      (require('../wiki/targets') as typeof import('../wiki/targets')).answer(wanted, site),
    describe: ([name]: Wanted) => `the link of [[${name}]]`,
  },
  wikiImage: {
    answer: (wanted: [string, string], _, site) =>
      (require('../wiki/images') as typeof import('../wiki/images')).imagesNamed(wanted, site),
    describe: ([name]: [string]) => `the file of ![[${name}]]`,
  },
  outline: {
    keep: true,
    answer: (source: Source, _, site) =>
      (require('../wiki/headings') as typeof import('../wiki/headings')).outlineOf(source, site),
    describe: ([path]: Source) => `the headings of ${path}`,
  },
};

/** The params that decide what a text's headings are. */
export function readingOf(params: MarkdownParams): MarkdownParams {
  const { gfm, pedantic, footnotes, math } = params;
  const on = syntaxOn(params).map((name) => [name, true] as const);
  return { gfm, pedantic, footnotes, math, ...Object.fromEntries(on) };
}

/** A converted text with its mistakes reported and its wiki links resolved. */
export function settled(
  html: string,
  job: Job,
  context: Context,
  params: MarkdownParams,
  site: Site,
): string {
  if (params.render) {
    for (const param of syntaxOn(params)) {
      site.warn(`"${param}" has no effect beside "render".`, {
        param,
        remedy: "Remove it, and use your engine's own setting.",
      });
    }
    return html;
  }
  // The first character of a note: see notes.ts.
  if (!html.includes('\uFDD0') || syntaxOn(params).length === 0) return html;
  return (require('./settle') as typeof import('./settle')).settle(html, job, context, site);
}
