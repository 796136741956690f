import type { Context, ParamKinds, Site } from '../../../component';
import { checkDateParam, checkParamKinds } from '../../../kit/options';
import { AT_STEP } from '../../../util/error';
import { checkKinds, type Kinds } from '../../../util/kinds';
import { isPlainObject } from '../../../util/values';

export interface Rules {
  /** Such as `":date/:title"`. Default: the page's own name, as a folder. */
  pattern?: string | ((context: Context) => string);
  /** The moment format of a date in the pattern. Default: `"YYYY/MM/DD"`. */
  date?: string;
  /** How a value becomes part of a path. */
  slug?: { replacement?: string; lower?: boolean; remove?: RegExp } | ((text: string) => string);
  /** The name of a folder's page. Default: `index`, with the output extension. */
  indexFile?: string;
  /** Number the pages that would share an address; or a function that gives the nth other address. */
  unique?: boolean | ((address: string, attempt: number) => string);
}

export interface PermalinkParams extends Rules {
  /** Other rules for some pages. The first whose `match` fits is used. */
  linksets?: ({ match: Record<string, unknown> } & Rules)[];
  /** Move a folder that has an index page as a whole. Set it for the entry that copies its files too. */
  bundles?: boolean;
}

export const RULES: ParamKinds<Rules> = {
  pattern: ['string', 'function'],
  date: 'string',
  slug: ['object', 'function'],
  indexFile: 'string',
  unique: ['boolean', 'function'],
};

const LINKSET: Kinds = { ...RULES, match: 'object' };
const SLUG: Kinds = { replacement: 'string', lower: 'boolean', remove: ['object', 'string'] };

export function checkParams(params: PermalinkParams, site: Site): void {
  const { linksets = [] } = params;
  if (site.laterSteps.some(({ traits }) => traits.makesItemPages)) {
    throw site.error(
      'With "each", "paginate" must come before "permalink" in preprocessors.',
      AT_STEP,
    );
  }
  for (const linkset of linksets as unknown[]) {
    if (!isPlainObject(linkset) || linkset.match === undefined) {
      throw site.error('Each linkset must be an object with a "match".', { param: 'linksets' });
    }
    checkParamKinds(linkset, LINKSET, 'linkset param', (param) => ({ param }), site);
  }
  for (const { slug, date } of [params, ...linksets]) {
    checkDateParam(date, site);
    if (typeof slug !== 'object') continue;
    checkKinds(slug, SLUG, 'slug param', (_, param, message, remedy) =>
      site.warn(message, { param, remedy: remedy ?? 'It takes replacement, lower and remove.' }),
    );
  }
}
