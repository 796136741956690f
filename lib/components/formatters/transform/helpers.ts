/** The user's functions, on their way to an engine. Any of them may return a promise. */
import { isPlainObject } from '../../../util/values';
import type { Options, Setting } from './adapter';
import { unprintable } from './promises';
import { callHelper } from './waiting';

/** Replaces each function among `values` with one whose promise is waited for. */
export function watchHelpers(
  values: Options,
  { canWait, site }: Pick<Setting, 'canWait' | 'site'>,
): Options {
  for (const name in values) {
    const value = values[name];
    if (typeof value !== 'function') continue;
    values[name] = new Proxy(value, {
      apply(target, self, args): unknown {
        const call = (): unknown => Reflect.apply(target, self, args);
        if (!canWait) return callHelper(name, args, call, site);
        const result = call();
        return result instanceof Promise ? unprintable(result, `"${name}"`) : result;
      },
    });
  }
  return values;
}

/** The options in which engines take helpers. */
const GROUPS = ['helpers', 'filters', 'globals', 'imports'];

/** Likewise, for the helpers among the options of an engine that cannot wait. */
export function watchedOptions(options: Options, site: Setting['site']): Options {
  const watched = GROUPS.filter((key) => isPlainObject(options[key])).map(
    (key) =>
      [key, watchHelpers({ ...(options[key] as Options) }, { canWait: false, site })] as const,
  );
  return { ...options, ...Object.fromEntries(watched) };
}
