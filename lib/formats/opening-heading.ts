/** The `# Heading` that a Markdown text opens with. */
import { parseHtml, textOf } from './html';
import { loadMarked } from './markdown';

/** Blank lines and comments, which a reader does not see, and then a heading in either of its spellings. */
const OPENING =
  /^((?:[ \t]*\n|<!--(?:(?!-->)[^])*-->[ \t]*\n)*) {0,3}(?:#[ \t]+(.*)|(?![-+*>#<|`~\s]|\d+[.)] )(.+)\n {0,3}=+[ \t]*)(?:\n|$)/;

export interface OpeningHeading {
  /** As Markdown. */
  typed: string;
  text: string;
  /** The one in its `{#id}`. */
  id?: string;
  /** The text on either side of it. */
  before: string;
  after: string;
}

/** `undefined` also for one that holds a template tag, since what that will print is not known yet. */
export function openingHeadingOf(content: string): OpeningHeading | undefined {
  const [whole = '', before = '', hashed, underlined] = OPENING.exec(content) ?? [];
  const typed = ((hashed === undefined ? underlined : withoutClosingHashes(hashed)) ?? '').trim();
  const text = /\{[{%]/.test(typed.replace(/`[^`]*`/g, '')) ? '' : wordsOf(typed);
  if (text === '') return undefined;
  const [, id] = /\{(?:[.:][^{}#]*)?#([^\s{}]+)[^{}]*\}$/.exec(typed) ?? [];
  return { typed, text, id, before, after: content.slice(whole.length) };
}

function withoutClosingHashes(heading: string): string {
  const text = heading.trimEnd();
  let end = text.length;
  while (text[end - 1] === '#') end--;
  return end === 0 || /[ \t]/.test(text.charAt(end - 1)) ? text.slice(0, end) : text;
}

/** The text of a heading's Markdown. */
export function wordsOf(heading: string): string {
  const typed = heading.replace(/\{[#.:][^{}]*\}\s*$|\[\^[^\][]+\]/g, '').trim();
  if (!/[*_`[<&\\~]/.test(typed)) return typed;
  const { Marked } = loadMarked();
  return textOf(parseHtml(new Marked().parseInline(typed, { async: false })));
}
