import { attempt } from '../../../../util/awaitable';
import { lineAt, messageOf } from '../../../../util/error';
import { escapeRegExp } from '../../../../util/escape';
import { suggest } from '../../../../util/suggest';
import { isPlainObject } from '../../../../util/values';
import { optionsFor, type Adapter, type Options, type Setting } from '../adapter';
import { withDefaults } from '../defaults';
import { watchHelpers } from '../helpers';
import { filterHelpers, type Library } from './handlebars-filters';

/** What a template is run with. A partial gets that of the template around it. */
interface Runtime {
  helpers?: Options;
  partials: Options;
}

/** Its jstransformer would register partials and helpers for the whole process. */
export const handlebars: Adapter = (source, setting) => {
  const registered = registeredWith(setting);
  const { helpers: own, partials: given, ...options } = optionsFor(source, setting);
  const { fn } = setting.transformer.compile(source.text, options);
  const partials: Options = { ...(given as object) };
  for (const [name, partial] of setting.partials) {
    partials[name] = (locals: unknown, inherited: unknown) => {
      const values = partial.defaults && (locals ?? {});
      const all = isPlainObject(values) ? withDefaults(values, partial.defaults) : locals;
      return setting.compileOnce(partial)(all as Options, inherited);
    };
  }
  const helpers = { ...watchHelpers(registered.helpers, setting), ...(own as Options | undefined) };
  const inline = Object.values({ ...registered.partials, ...partials }).filter(
    (one) => typeof one === 'string',
  );
  // With `helperMissing`, the user's code answers to every name.
  const ours = 'helperMissing' in helpers ? {} : filterHelpers(source, inline, helpers, setting);
  const hasOurs = Object.keys(ours).length > 0;
  const runtimeFrom = (outer: Runtime = { helpers, partials }): Runtime =>
    hasOurs ? { ...outer, helpers: { ...outer.helpers, ...ours } } : outer;
  return (locals, inherited) =>
    attempt(
      () => fn(locals, runtimeFrom(inherited as Runtime | undefined)),
      (error) => {
        throw withLine(error, source.text, Object.keys(partials));
      },
    );
};

/** Handlebars does not say where a partial or a helper that it lacks is used. */
function withLine(error: unknown, text: string, partials: string[]): unknown {
  const [, partial, helper] =
    /^The partial (.+) could not be found$|^Missing helper: "(.+)"$/.exec(messageOf(error)) ?? [];
  const name = partial ?? helper;
  if (name === undefined) return error;
  const before = partial === undefined ? '(?:\\{\\{[{~#]*|\\()' : '\\{\\{~?>';
  const code = text.replace(/\{\{~?!--[^]*?--~?\}\}/g, (comment) => comment.replace(/./g, ' '));
  let at = code.search(new RegExp(`${before}\\s*["'[]?${escapeRegExp(name)}(?![\\w/.-])`));
  // The name may be worked out, as in {{> (lookup . "kind")}}.
  if (at === -1 && partial !== undefined) at = code.search(/\{\{~?>\s*\(/);
  const remedy =
    partial === undefined
      ? 'Helpers go in engineOptions.helpers.'
      : (suggest(partial, partials) ?? 'The param "partials" must match its file.');
  return Object.assign(error as Error, { line: at === -1 ? undefined : lineAt(code, at), remedy });
}

/** What `Handlebars.registerHelper` and `registerPartial` have added. It is not among the params that the cache sees. */
function registeredWith({ transformer, site, hasCacheKey }: Setting): Required<Runtime> {
  const library = transformer._tr.handlebars as Library | undefined;
  if (!library) return { helpers: {}, partials: {} };
  const builtIn = library.create().helpers;
  const isAdded = ([name, helper]: [string, unknown]): boolean =>
    !Object.hasOwn(builtIn, name) ||
    (name === 'helperMissing' && String(helper) !== String(builtIn[name]));
  const helpers = Object.fromEntries(Object.entries(library.helpers).filter(isAdded));
  const { partials } = library;
  const [name] = Object.keys({ ...helpers, ...partials });
  if (name !== undefined && !hasCacheKey)
    site.uncacheable(
      `may use ${name}, which is registered with Handlebars, and the step has no cacheKey`,
    );
  return { helpers, partials };
}
