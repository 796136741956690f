/** To find a link or to sort the posts takes a look at every page, which a glimpse has no time for. */
import type { Kind } from '../incremental/kind';
import type { PassTwo } from '../pass-two/pass';
import { ASKED, type StepQueries } from '../pass-two/step-queries';
import { isList } from '../util/values';

/** The components' queries, but with the last build's answer wherever that cannot depend on a page's text. */
export function reusingAnswers(last: PassTwo, stepQueries: StepQueries): Kind {
  return {
    workFor(subject) {
      const work = stepQueries.workFor(subject);
      const reusable = reusableAnswer(subject, last);
      return work && reusable ? { ...work, compute: () => reusable.value } : work;
    },
  };
}

/** Only a simple value or a list of pages will do. Anything else may hold views of the finished pass. */
function reusableAnswer(
  subject: string,
  { queries, views, index }: PassTwo,
): { value: unknown } | undefined {
  const answer = queries.answerTo(queries.table.of(ASKED, subject));
  if (!answer || answer.failure) return undefined;
  const { flags, outputs } = answer.trace;
  if (flags !== 0 || outputs.length > 0) return undefined;
  if (Object(answer.value) !== answer.value) return { value: answer.value };

  const sourceOf = (value: unknown): unknown => views.sourceOf(value as object) ?? value;
  const list = sourceOf(answer.value);
  const pages = isList(list) ? list.map(sourceOf) : undefined;
  return pages?.every((page) => index.byContext.has(page as object)) ? { value: pages } : undefined;
}
