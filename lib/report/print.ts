/** Problems as people read them. */
import { count } from '../util/suggest';
import { fileTexts } from './locate';
import type { Reported } from './problems';

const MOST_PROBLEMS = 20;
const MOST_COLUMNS = 160;

interface Detail {
  /** Add stack traces. */
  stack?: boolean;
  /** Do not stop at the first twenty. */
  all?: boolean;
}

/** A block of text for each problem, and a last one that counts those left out. */
export function printProblems(
  problems: readonly Reported[],
  kind: 'error' | 'warning',
  detail: Detail = {},
): string[] {
  const shown = detail.all ? problems : problems.slice(0, MOST_PROBLEMS);
  const textOf = fileTexts();
  const blocks = shown.map((problem) => {
    const { path, line } = problem;
    const source = path === undefined || line === undefined ? '' : textOf(path).line(line);
    return printProblem(problem, source, kind, detail);
  });
  const more = problems.length - shown.length;
  return more > 0
    ? [...blocks, `And ${count(more, `more ${kind}`)}; --verbose lists all.`]
    : blocks;
}

function printProblem(problem: Reported, source: string, kind: string, detail: Detail): string {
  const { path, line, message, remedy, pages, stack } = problem;
  const place = path === undefined ? '' : `${path}${line === undefined ? '' : `:${line}`}: `;
  const lines = [`${place}${kind}: ${message}`];

  if (source) {
    const cut = source.length > MOST_COLUMNS ? `${source.slice(0, MOST_COLUMNS)}…` : source;
    // A control character would reach the terminal as a command.
    lines.push(`  ${line} | ${cut.replace(/(?!\t)\p{Cc}/gu, '?')}`);
  }
  if (pages.length > 0) {
    const others = pages.length > 1 ? ` and ${count(pages.length - 1, 'other page')}` : '';
    lines.push(`  While building ${pages[0]}${others}.`);
  }
  if (remedy) lines.push(`  ${remedy}`);
  if (detail.stack && stack)
    lines.push((require('./source-map') as typeof import('./source-map')).withSourceNames(stack));
  return lines.join('\n');
}
