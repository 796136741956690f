/**
 * What a finished pass has learnt about the site, for a later one over the same index. To find a link or
 * to sort the posts takes a look at every page, which the preview's glimpse of one page has no time for.
 */
import { isList } from '../util/values';
import type { PassTwo } from './pass';
import { ASKED, type EarlierAnswers } from './step-queries';

/** Only simple values and lists of pages are handed on. Anything else may hold views of the finished pass. */
export function answersOf({ queries, views, index }: PassTwo): EarlierAnswers {
  const sourceOf = (value: unknown): unknown => views.sourceOf(value as object) ?? value;
  return (subject) => {
    const answer = queries.finishedAnswer(ASKED, subject);
    if (!answer || Object(answer.value) !== answer.value) return answer;
    const list = sourceOf(answer.value);
    if (!isList(list)) return undefined;
    const pages = list.map(sourceOf);
    return pages.every((page) => index.byContext.has(page as object))
      ? { value: pages }
      : undefined;
  };
}
