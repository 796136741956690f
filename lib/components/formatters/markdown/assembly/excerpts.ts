/** A fence with `include="a.ts"`, and the part of that file that it asks for. */
import { withoutCommonIndent } from '../../../../formats/indent';
import { BuildError } from '../../../../util/error';
import { splitName } from '../../../../util/paths';
import { suggest } from '../../../../util/suggest';
import { languageOf } from '../code/language';

/** The first line of such a fence, from its first setting on. */
export const FENCE_INFO = /(?<=```|~~~)(?![`~])[^\n`]{0,1000}?\binclude=[^\n`]*/g;

const SETTING = /(?<![\w-])([\w-]+)=(?:"([^"]*)"|'([^']*)'|([^\s,}]*))/g;
const COMMENT = String.raw`(?:[/#*;%!'"<({@:.-]{2,4}|[#*;%!'"]|rem\s|#pragma\s)`;
const WORD = String.raw`[\p{L}\p{M}\p{N}_]+`;
const REGION = new RegExp(
  String.raw`^\s*${COMMENT}\s*#?(end)?region(?:[\s:]+"?(${WORD}(?:[./-]${WORD})*)"?)?[\s*\/>)}#@%-]*$`,
  'iu',
);

export interface Wanted {
  include?: string;
  lines?: string;
  region?: string;
}

/** `rest` is `info` without those settings. It starts with a language, which may be the file's extension. */
export function readInfo(info: string): { wanted: Wanted; rest: string } {
  const wanted: Wanted = {};
  const others = info.replace(SETTING, (whole, name: string, ...values: (string | undefined)[]) => {
    if (name !== 'include' && name !== 'lines' && name !== 'region') return whole;
    wanted[name] = values[0] ?? values[1] ?? values[2];
    return '';
  });
  const rest = others.replace(/\{[\s,]*\}/, '').trim();
  const extension = splitName(wanted.include ?? '')[1].slice(1);
  return {
    wanted,
    rest: languageOf(rest) ? rest : `${languageOf(extension) ?? ''} ${rest}`.trim(),
  };
}

/** With both, `lines` counts within the region. */
export function excerpt(text: string, path: string, { lines, region }: Wanted): string {
  let rows = text.replace(/\r?\n$/, '').split(/\r?\n/);
  if (region !== undefined) rows = inRegion(rows, region, path);
  if (lines !== undefined) rows = inRanges(rows, lines, region ? `The region "${region}"` : path);
  return withoutCommonIndent(rows).join('\n');
}

/** Regions may nest. The lines that mark inner ones are left out. */
function inRegion(rows: string[], name: string, path: string): string[] {
  const marks = rows.map((row) => (row.length < 200 ? REGION.exec(row) : null));
  const start = marks.findIndex((mark) => mark && !mark[1] && mark[2] === name);
  if (start === -1) {
    throw new BuildError(`${path} has no region "${name}".`, {
      remedy:
        suggest(
          name,
          marks.flatMap((mark) => mark?.[2] ?? []),
        ) ?? `Put the comments "region ${name}" and "endregion" around its lines.`,
    });
  }
  let depth = 0;
  const end = marks.findIndex((mark, at) => {
    if (!mark || at < start) return false;
    depth += mark[1] ? -1 : 1;
    return mark[1] !== undefined && (mark[2] === undefined ? depth <= 0 : mark[2] === name);
  });
  if (end === -1) {
    throw new BuildError(`The region "${name}" is never closed.`, {
      path,
      line: start + 1,
      remedy: 'End it with the comment "endregion".',
    });
  }
  return rows.filter((_, at) => at > start && at < end && !marks[at]);
}

function inRanges(rows: string[], ranges: string, whole: string): string[] {
  return ranges.split(',').flatMap((range) => {
    const [typed, from, dash, to] = /^(?=.*\d) *(\d*) *(-?) *(\d*) *$/.exec(range) ?? [];
    const first = Number(from || 1);
    const last = dash ? Number(to || Math.max(first, rows.length)) : first;
    if (typed === undefined || first < 1 || last < first || (to && !dash)) {
      throw new BuildError(`"${range}" is no line number or range of lines.`, {
        remedy: 'Write lines="3-9", "3-" or "1,4-5". The first line is 1.',
      });
    }
    if (last > rows.length)
      throw new BuildError(`${whole} has no line ${last}: it ends at line ${rows.length}.`);
    return rows.slice(first - 1, last);
  });
}
