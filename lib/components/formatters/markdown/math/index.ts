/** Formulas in marked, and keeping the rest of Markdown's syntax out of them. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { eachToken, plainTokenizer, type LexerOptions } from '../../../../formats/markdown';
import type { Load } from '../highlighter';
import { delimitedAt, formulaAt, formulasIn, SIGN_OF_TEX, type Formula } from './formulas';
import { FormulaError, typesetter, type KatexOptions } from './katex';

/** A line that Markdown may take for the start of a block, or for a heading's underline. */
const BLOCK_SYNTAX = /\n[ \t]*(?:[-+*=#>|:<_[]|\d+[.)])/;

export function math(
  options: KatexOptions,
  load: Load,
): marked.MarkedExtension & Pick<LexerOptions, 'beforeInline'> {
  const pages = new WeakMap<object, ReturnType<typeof typesetter>>();
  const renderer: marked.RendererExtensionFunction = function ({ raw, text, displayMode }) {
    const typeset = pages.get(this.parser) ?? typesetter(options, load);
    pages.set(this.parser, typeset);
    try {
      return typeset(text as string, displayMode === true) + (raw.endsWith('\n') ? '\n' : '');
    } catch (error) {
      throw new FormulaError(raw.trim(), error);
    }
  };
  let typed = '';
  return {
    extensions: [
      { name: 'math', level: 'block', tokenizer: blockFormula, renderer },
      { name: 'math', level: 'inline', start: nextDollar, tokenizer: inlineFormula },
    ],
    tokenizer: { lheading: paragraphAroundFormulas, table: tableAroundFormulas },
    beforeInline: (text) => (typed = text),
    hooks: {
      emStrongMask: (masked) =>
        maskFormulas(masked, typed.length === masked.length ? typed : masked),
    },
    walkTokens(token) {
      // An attribute can hold only the TeX.
      if (token.type !== 'image') return;
      eachToken(token.tokens ?? [], (inner) => {
        if (inner.type === 'math') Object.assign(inner, { type: 'text' });
      });
    },
  };
}

function tokenOf({ tex, isDisplay }: Formula, raw: string): marked.Tokens.Generic {
  return { type: 'math', raw, text: tex, displayMode: isDisplay };
}

/** A display formula on lines of its own. Between two lines of only `$$`, it may have blank ones. */
function blockFormula(source: string): marked.Tokens.Generic | undefined {
  const [, margin, ownLine] = /^( {0,3})\$\$([ \t]*\n)?/.exec(source) ?? [];
  if (margin === undefined) return undefined;
  const compact = delimitedAt(source, margin.length);
  const formula = compact ?? (ownLine ? delimitedAt(source, margin.length, true) : undefined);
  if (!formula || !(compact || /\n[ \t]*$/.test(formula.tex))) return undefined;
  const lineEnd = compact ? /^[ \t]*(?:\n|$)/ : /^[ \t]*(?:\n(?=[ \t]*(?:\n|$))|$)/;
  const [rest] = lineEnd.exec(source.slice(formula.end)) ?? [];
  if (rest === undefined) return undefined;
  return tokenOf(formula, source.slice(0, formula.end + rest.length));
}

/** marked asks at each piece of text, so the search ends where that piece must end anyway. */
function nextDollar(source: string): number | undefined {
  const at = source.search(/[$\\<[*]/);
  return source[at] === '$' ? at : undefined;
}

function inlineFormula(
  this: marked.TokenizerThis,
  source: string,
): marked.Tokens.Generic | undefined {
  if (!source.startsWith('$') || this.lexer.state.inRawBlock) return undefined;
  const formula = formulaAt(source, 0);
  return formula && tokenOf(formula, source.slice(0, formula.end));
}

/** Hides the stars, underscores and tildes of formulas from the search for where emphasis ends. */
function maskFormulas(masked: string, typed: string): string {
  let result = '';
  for (let at = masked.indexOf('$'); at !== -1; at = masked.indexOf('$', at + 1)) {
    const formula = formulaAt(typed, at);
    if (!formula) continue;
    result +=
      masked.slice(result.length, at) + masked.slice(at, formula.end).replace(/[*_~]/g, 'a');
    at = formula.end - 1;
  }
  return result + masked.slice(result.length);
}

/**
 * A paragraph with a display formula whose lines look like a list, an underline or the like. It takes
 * the place of `lheading`, which marked calls once it knows that no other block starts here.
 */
function paragraphAroundFormulas(
  this: marked.Tokenizer,
  source: string,
): marked.Tokens.Heading | false {
  const { lexer, rules } = this;
  // In a list item marked asks again at each line.
  if (lexer.state.lastToken?.type === 'text') return false;
  const endFrom = (from: number): number =>
    from + (rules.block.paragraph.exec(source.slice(from))?.[0].length ?? 0);
  let end = endFrom(0);
  if (!source.slice(0, end).includes('$$')) return false;

  let isAtRisk = false;
  let outside = '';
  for (const { start, end: after, tex, isDisplay } of formulasIn(source, () => end)) {
    if (!isDisplay || !tex.includes('\n')) continue;
    // Two lines that each end in a price, as in "Cost: $$", have no TeX between them.
    const lineStart = source.lastIndexOf('\n', start) + 1;
    const startsLine = source.slice(lineStart, start).trim() === '';
    const isSetOff = startsLine || /\n[ \t]*$/.test(tex);
    if (after > end && !isSetOff && !SIGN_OF_TEX.test(tex) && /\p{L}{3}/u.test(tex)) break;
    isAtRisk ||= BLOCK_SYNTAX.test(tex);
    // In a list item, the last dollars could be taken for the first of another formula.
    isAtRisk ||= !lexer.state.top && blockFormula(source.slice(after - 2)) !== undefined;
    // There a formula on lines of its own is a block, which ends the text before it.
    if (!lexer.state.top && lineStart > 0 && startsLine && blockFormula(source.slice(lineStart))) {
      end = lineStart - 1;
      break;
    }
    outside += source.slice(outside.length, start) + '$'.repeat(after - start);
    if (after > end) end = endFrom(after - 1);
  }
  if (!isAtRisk) return false;

  outside += source.slice(outside.length, end);
  const heading = rules.block.lheading.exec(outside);
  const raw = source.slice(0, heading ? heading[0].length : end);
  const isParagraph = lexer.state.top || heading;
  const text = source
    .slice(0, heading?.[1]?.length ?? end)
    .replace(isParagraph ? /^[ \t]+/gm : /(?<=\n)(?: {4}|\t)/g, '');
  const tokens = lexer.inline(text);
  if (heading)
    return { type: 'heading', raw, depth: heading[2]?.startsWith('=') ? 1 : 2, text, tokens };
  const token: marked.Tokens.Generic = {
    type: isParagraph ? 'paragraph' : 'text',
    raw,
    text,
    tokens,
  };
  return token as marked.Tokens.Heading;
}

/** A table with a row that has too many cells because of the bars in its formulas. */
function tableAroundFormulas(this: marked.Tokenizer, source: string): marked.Tokens.Table | false {
  const [typed = ''] = this.rules.block.table.exec(source) ?? [];
  if (!typed.includes('$')) return false;
  const BAR = /(?<!\\)\|/g;
  const widthOf = (row = ''): number =>
    row
      .trim()
      .replace(/^\||\|$/g, '')
      .split(BAR).length;
  const rows = typed.split('\n');
  const width = widthOf(rows[1]);
  const escaped = rows.map((row) => {
    if (widthOf(row) <= width) return row;
    let result = '';
    let done = 0;
    for (const { start, end } of formulasIn(row)) {
      result += row.slice(done, start) + row.slice(start, end).replace(BAR, '\\|');
      done = end;
    }
    return result + row.slice(done);
  });
  if (escaped.every((row, index) => row === rows[index])) return false;
  const table = plainTokenizer().table.call(this, escaped.join('\n'));
  return table ? Object.assign(table, { raw: typed.trimEnd() }) : false;
}
