/**
 * Our filters as Handlebars helpers. There, a helper hides the variable of its name, and every page
 * has a `link`. So a template gets only those that it calls, and a call with no value reads the variable.
 */
import type { TemplateText } from '../../../../kit/template-files';
import { toText } from '../../../../util/values';
import type { Options, Setting } from '../adapter';
import { whereIs } from '../errors';
import { ourFilters, SAFE_FILTERS } from '../filters';

export interface Library {
  helpers: Options;
  partials: Options;
  create(): Library;
}

/** What Handlebars passes to a helper last. */
interface Call {
  data?: { root?: unknown };
  /** Set for a block. */
  fn?: unknown;
  loc?: { start: { line: number } };
}

/** The name in a tag or a subexpression, if a value follows it. */
const CALLED = /(?:\{\{~?[{&]?|\()\s*(\w+)\s+(?=[^\s})~])/g;

/** `taken` has the user's helpers. `inline` has the partials that Handlebars itself compiles, from text. */
export function filterHelpers(
  source: TemplateText,
  inline: readonly string[],
  taken: Options,
  setting: Setting,
): Options {
  const filters = ourFilters(setting.site);
  const calledIn = (text: string): string[] =>
    Array.from(text.matchAll(CALLED), ([, name = '']) => name);
  const elsewhere = inline.flatMap(calledIn);
  const helpers: Options = {};
  for (const name of [...calledIn(source.text), ...elsewhere]) {
    const filter = filters.get(name);
    if (!filter || name in taken) continue;
    helpers[name] = function (this: unknown, ...all: unknown[]): unknown {
      const call = all.at(-1) as Call;
      if (all.length === 1) return variable(this, name, call, setting);
      const own = [this, call.data?.root]
        .map((holder) => ownValue(holder, name))
        .find((value) => typeof value === 'function');
      if (own) return Reflect.apply(own, this, all) as unknown;
      if (call.fn) throw new Error(`"${name}" is no block helper. Write {{#each (${name} …)}}.`);

      const line = elsewhere.includes(name) ? NaN : (call.loc?.start.line ?? NaN);
      const result = filter(all.slice(0, -1), () => whereIs(source, undefined, line));
      if (!SAFE_FILTERS.includes(name)) return result;
      const text = (): string => toText(result);
      return { toHTML: text, toString: text };
    };
  }
  return helpers;
}

function ownValue(holder: unknown, name: string): unknown {
  return Object.hasOwn(Object(holder) as object, name) ? (holder as Options)[name] : undefined;
}

/** What `{{name}}` or `{{#name}}` gives where there is no such helper. */
function variable(
  holder: unknown,
  name: string,
  call: Call,
  { site, transformer }: Setting,
): unknown {
  const found = ownValue(holder, name);
  const value: unknown = typeof found === 'function' ? Reflect.apply(found, holder, [call]) : found;
  if (!call.fn) return value;
  const library = (transformer._tr.handlebars ??
    (site.require('jstransformer-handlebars') as Options).handlebars) as Library;
  return Reflect.apply(library.helpers.blockHelperMissing as () => unknown, holder, [value, call]);
}
