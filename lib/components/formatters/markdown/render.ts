/** The converter as a build runs it: its results are remembered, and its errors get their lines. */
import type { Awaitable, Site } from '../../../component';
import { NestingError } from '../../../formats/markdown';
import { andThen, attempt } from '../../../util/awaitable';
import { BuildError, messageOf } from '../../../util/error';
import { escapeRegExp } from '../../../util/escape';
import { converter, type Converter, type Job } from './convert';
import { FormulaError } from './math/katex';
import type { MarkdownParams } from './params';
import { outdatedIn } from './signatures';

/** `ready` may have the result already, from another thread. */
export function render(
  job: Job,
  params: MarkdownParams,
  site: Site,
  ready?: () => string | undefined,
): Awaitable<string> {
  const { markdown, syntax, refs, place, code } = job;
  return site.remember(JSON.stringify([syntax, refs, place, code]) + markdown, () => {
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
  // A copy right after a backtick is code.
  const offset = Math.max(
    0,
    content.search(new RegExp(`(?<!\`)${escapeRegExp(text.slice(0, 1000))}`)),
  );
  const span = { content, offset, length: text.length };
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

export function converterOf(params: MarkdownParams, site: Site): Converter {
  return site.once(params, 'converter', () => converter(params, (name) => site.require(name)));
}
