/** Which dollar signs hold a formula. They are also prices, variables and parts of URLs. */

export interface Formula {
  start: number;
  /** The offset after its last dollar. */
  end: number;
  tex: string;
  isDisplay: boolean;
}

/** The deepest braces in which a dollar is taken for part of the formula. It bounds the search. */
const DEEPEST_DOLLAR = 20;
const BREAK = /\n[ \t]*(?:\n|```|~~~)/y;

/** The formula whose first dollar is at `start`, going only by its delimiters. */
export function delimitedAt(text: string, start: number, overBlanks = false): Formula | undefined {
  const isDisplay = text[start + 1] === '$';
  const mark = isDisplay ? '$$' : '$';
  const from = start + mark.length;
  const upTo = (close: number | undefined): Formula | undefined =>
    close !== undefined && close > from && text.startsWith(mark, close)
      ? { start, end: close + mark.length, tex: text.slice(from, close), isDisplay }
      : undefined;

  let depth = 0;
  let first: number | undefined;
  for (let at = from; at < text.length; at++) {
    const char = text[at];
    if (char === '\\') at++;
    else if (char === '{') depth++;
    else if (char === '}') depth--;
    else if (char === '`' && (depth <= 0 || !isDisplay)) break;
    else if (char === '\n') {
      BREAK.lastIndex = at;
      const found = BREAK.exec(text)?.[0];
      if (found && !(overBlanks && found.endsWith('\n'))) break;
    } else if (char === '$') {
      if (depth <= 0) return upTo(at) ?? upTo(first);
      first ??= at;
      if (depth > DEEPEST_DOLLAR) break;
    }
  }
  // Its braces do not match, which is for KaTeX to report.
  return upTo(first);
}

/** Likewise within a sentence, where dollars that only look like a pair are text. */
export function formulaAt(text: string, start: number): Formula | undefined {
  const formula = delimitedAt(text, start);
  if (!formula) return undefined;
  const after = text.slice(formula.end, formula.end + 3);
  const isText = formula.isDisplay ? areRatings : arePrices;
  return isText(formula.tex, after) ? undefined : formula;
}

/** The formulas in a stretch of Markdown that start before `limit()`, other than in code spans. */
export function* formulasIn(text: string, limit = () => text.length): Generator<Formula> {
  const unclosed = new Set<string>();
  for (let at = 0; at < limit(); at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '`') {
      const from = at;
      while (text[at + 1] === '`') at++;
      const ticks = text.slice(from, at + 1);
      const close = unclosed.has(ticks) ? -1 : text.slice(at + 1, limit()).indexOf(ticks);
      if (close === -1) unclosed.add(ticks);
      else at += close + ticks.length;
    } else if (text[at] === '$') {
      const formula = formulaAt(text, at);
      if (!formula) continue;
      yield formula;
      at = formula.end - 1;
    }
  }
}

export const SIGN_OF_TEX = /[\\^_={]/;
/** One has three letters or more, since "2 dx dy" is TeX. */
const TWO_WORDS = /\p{L}{3}[,.;:)]* +\(?\p{L}{2}|\p{L}{2}[,.;:)]* +\(?\p{L}{3}/u;

/** Dollars that stand for themselves, as in "($$)", "$$ or $$$" and "$$ is fair and $$ is not". */
function areRatings(tex: string, after: string): boolean {
  if (tex.startsWith('\n') || SIGN_OF_TEX.test(tex)) return false;
  return (
    /^\$(?!\$?[\w\\{(])/.test(after) ||
    /^(?:\).|["”’]|[\]'*,.;:!?][^]*\s\p{L}{2})/u.test(tex) ||
    (/^\P{L}/u.test(tex) && TWO_WORDS.test(tex) && !/[-+*/<>]/.test(tex))
  );
}

/** From one amount to another, with a word before the second: "2/kg or 3". */
function spansAmounts(tex: string, after: string): boolean {
  const [, word] = /(?<!\p{L})(\p{L}+)[,.;:)]*\s+\(?\d[\d.,]*[kKM]?$/u.exec(tex) ?? [];
  if (word === undefined || !/^\d/.test(tex) || /[+<>]/.test(tex)) return false;
  // One letter may be a variable, so it takes a unit after the second amount to tell.
  if (word.length === 1) return /^\/\p{L}/u.test(after);
  return !/^(?:mod|div|log|ln|lg|exp|(?:sin|cos|tan|cot)h?)$/.test(word);
}

function arePrices(tex: string, after: string): boolean {
  // Pandoc's rule: no space inside either dollar, and no digit after the last.
  if (/\s/.test(tex.charAt(0) + tex.slice(-1)) || /^\d/.test(after)) return true;
  const lastWord = tex.slice(Math.max(tex.lastIndexOf(' '), tex.lastIndexOf('\n')) + 1);
  const lastLine = tex.slice(tex.lastIndexOf('\n') + 1).replace(/\\.|\{[^{}]*\}/g, '');
  return (
    // To TeX, the rest of the line would be a comment.
    lastLine.includes('%') ||
    // The last dollar is in a link's target, in a URL or in an attribute.
    tex.lastIndexOf('](') > tex.lastIndexOf(')') ||
    /:\/\/|^www\./.test(lastWord.replace(/\{[^{}]*\}/g, '')) ||
    /<[a-z][\w-]*\s[^<>]*="[^"<>]*$/i.test(tex) ||
    // It opens something itself: a formula in brackets or emphasis, or a second variable.
    (/^[(["“*_~]+$/.test(lastWord) && lastWord !== tex && /^[\p{L}\\)\]"”]/u.test(after)) ||
    (tex.startsWith('{') && after.startsWith('{')) ||
    (/^[a-z_]\w+[/:]$/i.test(tex) && /^[a-z{]/i.test(after)) ||
    (!SIGN_OF_TEX.test(tex) &&
      (/^[^\p{L}].*\b(?:US|CA|AU|NZ|HK|SG|MX|NT)$/su.test(tex) ||
        spansAmounts(tex, after) ||
        (/^[\d/]/.test(tex) && TWO_WORDS.test(tex) && !/[+<>]/.test(tex)))) ||
    areRatings(tex, after)
  );
}
