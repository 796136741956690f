import type { Component, Context } from '../../component';
import { canonicalPagesByLanguage } from '../../kit/variants';
import { select, type Selection } from '../../util/lists';
import { isMissing, valueAt } from '../../util/values';

export interface SequenceParams extends Omit<Selection, 'where'> {
  /** In an order by date, put the pages that have none after the newest. Default: before the oldest. */
  undatedLast?: boolean;
}

/** Links each page to its neighbours in the entry as `prev` and `next`. */
export const sequence: Component<SequenceParams> = {
  params: { sortBy: 'string', reverse: 'boolean', undatedLast: 'boolean' },

  finish(pages, params, site) {
    for (const contexts of canonicalPagesByLanguage(pages.map((page) => page.context)).values()) {
      orderOf(contexts, params).forEach((context, index, ordered) => {
        site.infer(context, 'prev', ordered[index - 1]);
        site.infer(context, 'next', ordered[index + 1]);
      });
    }
  },
};

/** Lists show the newest page first and the undated ones last, so those count as the oldest here too. */
function orderOf(contexts: Context[], params: SequenceParams): readonly Context[] {
  const { sortBy: key, reverse, undatedLast } = params;
  const ordered = select(contexts, params);
  if (key === undefined || reverse || undatedLast) return ordered;
  if (!isMissing(valueAt(ordered.at(-1), key))) return ordered;
  if (!ordered.some((context) => valueAt(context, key) instanceof Date)) return ordered;
  const firstUndated = ordered.findIndex((context) => isMissing(valueAt(context, key)));
  return [...ordered.slice(firstUndated).reverse(), ...ordered.slice(0, firstUndated)];
}
