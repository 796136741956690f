/** Some pages are only further forms of another: a later page of a list, or a second copy of a home page. */
import type { Context } from '../component';
import { groupBy } from '../util/lists';
import { toText, valueAt } from '../util/values';

/** The page that this one is a form of; itself, for most. */
export function canonicalPage(context: Context): Context {
  return (context.sameAs ??
    valueAt(valueAt(context.pagination, 'pages'), '0') ??
    context) as Context;
}

/** The pages that stand for themselves, which a redirect does not, in one list for each language. */
export function canonicalPagesByLanguage(contexts: readonly Context[]): Map<unknown, Context[]> {
  return groupBy(contexts, (context) =>
    canonicalPage(context) === context && context.redirectTo === undefined
      ? [context.langFolder]
      : [],
  );
}

/** What the versions of a page in several languages have in common. */
export function translationKeyOf(context: Context): string {
  return ['translationKey', 'pagination.slug', 'pagination.page']
    .map((key) => toText(valueAt(context, key)))
    .join('\n');
}
