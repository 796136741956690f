/**
 * Carries template tags through Markdown. Left alone, marked would turn the quotes in a tag into
 * entities and percent-encode one in a link; and swig would run the braces in code.
 *
 * Each tag in prose is swapped for a plain word while marked runs.
 */
import { eachToken } from '../../../../formats/markdown';
import { hasOpener, markedParagraph, shield } from '../../../../kit/tags';
import { balance } from './balance';
import { dedent, pairUp } from './dedent';
import { cleanIds } from './ids';
import { tuckTags, untuckTags } from './items';
import { markParagraphs } from './paragraphs';
import {
  findInCode,
  findTags,
  isIndentedCode,
  joinNeighbours,
  namesIn,
  placedTags,
  withoutRaw,
  type GuardOptions,
  type InCode,
} from './tags';

export interface Guarded {
  /** What marked is to render. */
  markdown: string;
  /** Turns marked's result into a template. */
  restore(html: string): string;
  /** The names of the block tags that will run. */
  running?: string[];
}

export function guard(page: string, options: GuardOptions): Guarded {
  const { syntax } = options;
  if (!hasOpener(page, syntax)) return { markdown: page, restore: (html) => shield(html, syntax) };

  const runs = page.match(/zqx*/gi) ?? [];
  const word = 'zq'.padEnd(
    runs.reduce((most, run) => Math.max(most, run.length + 1), 0),
    'x',
  );
  const inCode = findInCode(page, word, options);
  if (!page.includes(syntax.tagControls[0]) || !/ {4}|\t/.test(page))
    return withStandIns(page, inCode, word, options);

  const guarded = (text: string): Guarded =>
    withStandIns(text, text === page ? inCode : findInCode(text, word, options), word, options);
  const tags = placedTags(page, inCode, syntax);
  const likeliest = withLeastCode(dedent(page, tags), guarded, options);
  if (pairUp(likeliest.running ?? []) || !pairUp(tags.flatMap(({ names }) => names)))
    return likeliest;
  // The other tags do not pair up without those that look like examples, so these must run too.
  const allRunning = tags.map((tag) => ({ ...tag, isInCode: false }));
  return guarded(dedent(page, allRunning)[1]);
}

function withLeastCode(
  [needed, all]: [string, string],
  guarded: (text: string) => Guarded,
  options: GuardOptions,
): Guarded {
  const first = guarded(needed);
  if (all === needed) return first;
  // Whether a list runs on past a tag, and so what is code, is certain only now.
  const codeIn = ({ markdown }: Guarded): number => {
    let size = 0;
    eachToken(options.lex(markdown), (token) => {
      if (isIndentedCode(token)) size += token.raw.replace(/\s+/g, '').length;
    });
    return size;
  };
  const size = codeIn(first);
  const second = size > 0 && guarded(all);
  return second && codeIn(second) < size ? second : first;
}

function withStandIns(
  source: string,
  inCode: InCode,
  word: string,
  options: GuardOptions,
): Guarded {
  const { syntax } = options;
  const hasBlocks = source.includes(syntax.tagControls[0]);
  const skipped = options.tagsInCode ? new Set<number>() : inCode;
  const { tags, dropped } = withoutRaw(source, findTags(source, syntax, skipped));

  const typed: string[] = [];
  const standIn = (text: string, kind: 'i' | 'b' | 's'): string =>
    `${word}${typed.push(text) - 1}${kind}${word}`;
  let markdown = '';
  // The end of `markdown`. Slicing that instead would copy all of it for each tag.
  let tail = '';
  const add = (text: string): void => {
    markdown += text;
    tail = (tail + text).slice(-500);
  };
  let done = 0;
  for (const { start, end, prints } of joinNeighbours(source, tags, dropped)) {
    let lineStart = start;
    while (/[^\S\n]|>/.test(source.charAt(lineStart - 1))) lineStart--;
    const rest = /[ \t]*(?:\n|$)/y;
    rest.lastIndex = end;
    const isAlone = !prints && rest.test(source) && /^\n?$/.test(source.charAt(lineStart - 1));
    const text = source.slice(start, end);
    if (dropped.has(start)) {
      add(source.slice(done, isAlone ? Math.max(done, lineStart) : start));
      done = isAlone ? rest.lastIndex : end;
      continue;
    }
    add(source.slice(done, start));
    done = end;
    // A comment is a block of HTML, which gets no <p>. After a quote in an HTML tag, a word needs a space.
    if (isAlone && !inCode.has(start)) add(`<!--${standIn(text, 'b')}-->`);
    else if (/<[a-z][^<>]*=\s*("[^"]*"|'[^']*')$/i.test(tail)) add(` ${standIn(text, 's')}`);
    else add(standIn(text, 'i'));
  }
  markdown += source.slice(done);

  const standIns = new RegExp(
    `(?:<|&lt;)!--${word}(\\d+)b${word}--(?:>|&gt;)| ${word}(\\d+)s${word}|${word}(\\d+)[ibs]${word}`,
    'g',
  );
  const blockTags = typed.map((text) => namesIn(text, syntax));
  const namesOf = (tag: number): string[] => blockTags[tag] ?? [];
  const wordsOf = (tag: number): string => (namesOf(tag).length > 0 ? '' : (typed[tag] ?? ''));
  const anyStandIn = `(?:<|&lt;)!--${word}\\d+b${word}--(?:>|&gt;)|${word}\\d+i${word}`;
  const restore = (rendered: string): string => {
    let html = untuckTags(cleanIds(rendered, word, wordsOf), word);
    if (hasBlocks)
      html = balance(html, source, anyStandIn, (one) => namesOf(Number(/\d+/.exec(one)?.[0])));
    html = shield(html, syntax, `(?:<!--| ?)${word}\\d`);
    html = markParagraphs(html, markdown, word, namesOf, (one) => markedParagraph(one, syntax));
    return html.replace(
      standIns,
      (_, ...numbers: (string | undefined)[]) =>
        typed[Number(numbers[0] ?? numbers[1] ?? numbers[2])] ?? '',
    );
  };
  const tucked = hasBlocks ? tuckTags(markdown, word, namesOf) : markdown;
  return { markdown: tucked, restore, running: blockTags.flat() };
}
