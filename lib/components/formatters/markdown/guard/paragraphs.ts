/** Whether a tag prints a block, which must not be in a `<p>`, is known only when it runs. */
import { BRANCH } from '../../../../kit/tags';
import { pairUp } from './dedent';

/** Such a paragraph runs by itself, so it can hold only the block tags that define nothing. */
const isLocal = (name: string): boolean => /^(?:end)?(?:if|for)$/.test(name) || BRANCH.test(name);

/**
 * Passes each paragraph of `html` through `mark` if one of its lines in `markdown` has only tags. Both
 * have stand-ins made of `word`, and `namesOf` gives the names of the block tags behind one.
 */
export function markParagraphs(
  html: string,
  markdown: string,
  word: string,
  namesOf: (tag: number) => string[],
  mark: (paragraph: string) => string,
): string {
  const standIn = new RegExp(`${word}(\\d+)[ibs]${word}`, 'g');
  const tagsIn = (text: string): number[] =>
    [...text.matchAll(standIn)].map(([, number]) => Number(number));
  const line = `^(?:[ \\t>]|[-+*] |\\d+[.)] )*(?:${word}\\d+i${word}[ \\t]*)+$`;
  const alone = new Set(markdown.match(new RegExp(line, 'gm'))?.flatMap(tagsIn));
  if (alone.size === 0) return html;

  return html.replace(/<p>[^<]*(?:<(?!\/?p[\s>])[^<]*)*<\/p>/g, (paragraph) => {
    const tags = tagsIn(paragraph);
    const names = tags.flatMap(namesOf);
    return tags.some((tag) => alone.has(tag)) && names.every(isLocal) && pairUp(names)
      ? mark(paragraph)
      : paragraph;
  });
}
