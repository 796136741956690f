/** TeX to HTML. */
import { DEEPEST } from '../../../../formats/markdown';
import { messageOf } from '../../../../util/error';
import type { Load } from '../highlighter';

export type KatexOptions = Readonly<Record<string, unknown>>;

export class FormulaError extends Error {
  constructor(
    readonly formula: string,
    cause: unknown,
  ) {
    const reason =
      cause instanceof RangeError
        ? 'it is nested too deeply'
        : messageOf(cause).replace(
            /^KaTeX parse error: | at (?:position \d+|end of input): [^]*/g,
            '',
          );
    super(`Invalid formula: ${reason}.`, { cause });
  }
}

const CHEMISTRY = /\\(?:ce|pu|tripledash)(?![a-zA-Z])/;

function isTooDeep(tex: string): boolean {
  if (tex.length <= DEEPEST) return false;
  let depth = 0;
  for (const [mark] of tex.matchAll(/\\(?:[a-z]+|.)|[{}]/gi)) {
    if (/^(?:\{|\\left|\\begin)$/.test(mark) && ++depth > DEEPEST) return true;
    if (/^(?:\}|\\right|\\end)$/.test(mark)) depth--;
  }
  return false;
}

/** Renders the formulas of one page. */
export function typesetter(
  options: KatexOptions,
  load: Load,
): (tex: string, displayMode: boolean) => string {
  const katex = load('katex') as { renderToString(tex: string, options: object): string };
  // KaTeX writes each `\gdef` into this object, which would carry it to other pages.
  const macros = { ...(options.macros as object | undefined) };
  const hasChemistry = Object.values(macros).some((body) => CHEMISTRY.test(String(body)));
  return (tex, displayMode) => {
    if (isTooDeep(tex)) throw new Error(`it is nested more than ${DEEPEST} levels deep`);
    if (hasChemistry || CHEMISTRY.test(tex)) load('katex/contrib/mhchem');
    // The limit is there to stop endless macros, but a large matrix passes its default of 1,000.
    const defaults = { strict: 'ignore', maxExpand: 1000 + 20 * tex.length };
    return katex.renderToString(tex, Object.assign(defaults, options, { macros, displayMode }));
  };
}
