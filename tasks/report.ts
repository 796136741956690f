/** Tells the user how a build went, through Grunt's log. */
import type { Result } from '../lib/build';
import { printProblems } from '../lib/report/print';
import { count } from '../lib/util/suggest';
import { hasCleaned, lostFiles } from './clean';
import { flag } from './flags';

const PROGRESS_AFTER = 1000;
const PROGRESS_EVERY = 100;
const BAR_WIDTH = 24;

export function report(grunt: IGrunt, result: Result, started: number): void {
  const { problems, committed, rendered, outputs } = result;
  const detail = { stack: Boolean(grunt.option('stack')), all: Boolean(grunt.option('verbose')) };
  const isDry = Boolean(grunt.option('no-write'));

  if (flag(grunt, 'explain')) {
    for (const { dest, reason } of rendered) print(grunt, `Rendered ${dest}: ${reason}`);
  }
  if (detail.all && committed) {
    const written = new Set(committed.written);
    for (const { dest } of outputs)
      print(
        grunt,
        `${written.has(dest) ? (isDry ? 'Would write' : 'Wrote') : 'Unchanged'} ${dest}`,
      );
    for (const path of committed.removed)
      print(grunt, `${isDry ? 'Would remove' : 'Removed'} ${path}`);
  }
  for (const block of printProblems(problems.warnings, 'warning', detail)) print(grunt, block);
  for (const block of printProblems(problems.errors, 'error', detail)) print(grunt, block);
  if (!committed) return;
  for (const notice of problems.notices) print(grunt, notice);

  const further = outputs.filter(({ page, dest }) => dest !== page.dest).length;
  const copies = outputs.filter(({ page }) => page.entry.copy).length;
  const what = [
    count(outputs.length - copies - further, 'page'),
    ...(copies > 0 ? [count(copies, 'copied file')] : []),
    ...(further > 0 ? [count(further, 'other file')] : []),
  ]
    .join(', ')
    .replace(/, (?=[^,]*$)/, ' and ');
  const tally = [
    `${rendered.length} rendered`,
    `${committed.written.length} ${isDry ? 'to write' : 'written'}`,
  ];
  if (committed.removed.length > 0)
    tally.push(`${committed.removed.length} ${isDry ? 'to remove' : 'removed'}`);
  const seconds = ((performance.now() - started) / 1000).toFixed(2);
  print(grunt, `Built ${what} in ${seconds} s: ${tally.join(', ')}.`);
}

/** What Grunt is told of a failed build. */
export function failure(grunt: IGrunt, result: Result): string {
  return `${count(result.problems.errors.length, 'error')}. ${stateOfSite(grunt, result)}`;
}

function stateOfSite(grunt: IGrunt, { request, committed, isHalfCommitted }: Result): string {
  if (isHalfCommitted)
    return 'The site was partly updated. Each file in it is whole, and the next build completes it.';
  const lost = lostFiles(request.target);
  const isCleaned = hasCleaned(grunt);
  if (lost === 0 && !isCleaned)
    return committed ? 'The pages that failed keep their old output.' : 'The site was not changed.';
  const outcome = committed ? 'The pages that failed were not written' : 'Nothing was written';
  const loss = lost > 0 ? `, and the site lacks ${count(lost, 'file')} of the last build` : '';
  return `${outcome}${loss}.${isCleaned ? ' The task "clean" ran before this one.' : ''}`;
}

/** Grunt's log takes `*a*` and `_a_` for markup, which would garble a pattern or a line of source. */
export function print(grunt: IGrunt, text: string): void {
  if (!(grunt.log as { muted?: boolean }).muted) process.stdout.write(`${text}\n`);
}

/** A bar on the terminal, once a build has run for a second. Call it with no arguments to clear it. */
export function progressBar(
  started: number,
): (done?: number, total?: number, things?: string) => void {
  const { stderr } = process;
  let next = started + PROGRESS_AFTER;
  let isShown = false;
  const counts = new Map<string, [done: number, total: number]>();
  return (done, total = 1, things = 'pages') => {
    if (done === undefined) {
      if (isShown) stderr.write('\r\x1b[K');
      return;
    }
    counts.set(things, [done, total]);
    if (!stderr.isTTY || performance.now() < next) return;
    next = performance.now() + PROGRESS_EVERY;
    isShown = true;
    const sum = (at: 0 | 1): number => [...counts.values()].reduce((all, one) => all + one[at], 0);
    const bar = '#'.repeat(Math.round((sum(0) / sum(1)) * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    const parts = [...counts].map(([name, one]) => `${one.join('/')} ${name}`);
    stderr.write(`\r[${bar}] ${parts.join(', ')}`);
  };
}
