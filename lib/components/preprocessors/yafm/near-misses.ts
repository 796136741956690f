/** Values that are meant to keep a page private, by a slip or by another generator's rules, but do not. */
import type { Context, Site } from '../../../component';
import { toDate } from '../../../formats/dates';
import { zoneOf } from '../../../kit/options';
import { describe, getOrMake, isMissing, isOff, isOn, toText } from '../../../util/values';

interface NearMiss {
  /** Is tested on a key in lower case, with nothing but its letters. */
  name: RegExp;
  hides: (value: unknown, site: Site) => boolean;
  /** The key that works. */
  meant: string;
  remedy: string;
  /** A site may have its own use for the key, and then says `draft: false`. */
  isUnsure?: boolean;
}

/** `undefined` if the value is no date. */
export function isPast(value: unknown, site: Site): boolean | undefined {
  const date = toDate(value, zoneOf(site));
  return date instanceof Date ? site.isPast(date) : undefined;
}

const AS_DRAFT = { meant: 'draft', remedy: 'To hide it, write draft: true.' };
const UNSURE = {
  meant: 'draft',
  remedy: 'To hide it, write draft: true. If it is meant to be public, write draft: false.',
  isUnsure: true,
};

const NEAR_MISSES: NearMiss[] = [
  { ...AS_DRAFT, name: /^(?:(?:is)?drafts?|darft|drat|draf|unpublished)$/, hides: isOn },
  { ...AS_DRAFT, name: /^(?:is)?publish(?:ed)?$/, hides: isOff, meant: 'published' },
  { ...UNSURE, name: /^(?:is)?private$/, hides: isOn },
  { ...UNSURE, name: /^(?:is)?public$/, hides: isOff },
  {
    ...UNSURE,
    name: /^(?:(?:post)?status|state|visibility)$/,
    hides: (value) => typeof value === 'string' && /^(?:draft|private|unpublished)$/i.test(value),
  },
  {
    name: /^(?:date(?:published)?|pub(?:lish|lished|lication)?(?:date|time|datetime|at|on)|publish(?:ed)?)$/,
    hides: (value, site) => isPast(value, site) === false,
    meant: 'publishTime',
    remedy: 'To make it wait, name the key publishTime, and use the step "schedule".',
  },
  {
    name: /^(?:expir(?:e|es|y|ation)(?:date|time|at|on)?|unpublish(?:date|time|at|on))$/,
    hides: (value, site) => isPast(value, site) === true,
    meant: 'expires',
    remedy: 'To take it down, name the key expires, and use the step "schedule".',
  },
];

/** Warns of each such value of the pages, which are those that nothing else has hidden. */
export function warnOfNearMisses(contexts: Iterable<Context>, site: Site): void {
  const byKey = site.once(NEAR_MISSES, 'by key', () => new Map<string, NearMiss[]>());
  for (const context of contexts) {
    if (isOn(context.draft)) continue;
    checkFlags(context, site);
    for (const key in context) {
      for (const { hides, remedy, isUnsure } of getOrMake(byKey, key, () => missesFor(key))) {
        if ((isUnsure && isOff(context.draft)) || !hides(context[key], site)) continue;
        site.warn(`"${key}" has no effect, so this page is published.`, { context, key, remedy });
      }
    }
  }
}

function missesFor(key: string): NearMiss[] {
  const letters = key.toLowerCase().replace(/[\s_\-\p{Cf}]/gu, '');
  return NEAR_MISSES.filter(
    ({ name, meant }) => key !== meant && key !== 'date' && name.test(letters),
  );
}

/** `published` often holds a date or a place, so only what is nearly "false" counts there. */
function checkFlags(context: Context, site: Site): void {
  const { draft, published } = context;
  const isSlip = {
    draft: !isMissing(draft) && !isOff(draft),
    published: published !== true && /^\W*(?:f[alse]{3,4}|no|off)\W*$/i.test(toText(published)),
  };
  for (const key of ['draft', 'published'] as const) {
    if (!isSlip[key]) continue;
    site.warn(
      `"${key}" is ${describe(context[key])}, which is neither true nor false, so this page is published.`,
      { context, key, remedy: AS_DRAFT.remedy },
    );
  }
}
