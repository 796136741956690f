/** Noticing when a page runs code that we did not write, and that has no cacheKey. */
import { isList, isPlainObject, isSchema } from '../util/values';

const DATA_CLASSES = [Date, RegExp, Map, Set, URL, Uint8Array];

/** The promise of purity that a function, a component or an object carries, if any. */
export function cacheKeyOf(value: object): string | undefined {
  const { cacheKey } = value as { cacheKey?: unknown };
  return typeof cacheKey === 'string' ? cacheKey : undefined;
}

/** Whether a value is a function or a class instance, whose behaviour no hash can capture. */
export function isCode(value: unknown): boolean {
  if (typeof value === 'function') return true;
  if (typeof value !== 'object' || value === null || isList(value) || isPlainObject(value))
    return false;
  return !DATA_CLASSES.some((kind) => value instanceof kind);
}

export function lacksCacheKey(name: string): string {
  return `calls ${name}, which has no cacheKey`;
}

/** A stand-in for `code` that calls `onUse` whenever it is used, and passes results through `protect`. */
export function spyOn<T extends object>(
  code: T,
  onUse: () => void,
  protect: (result: unknown) => unknown = (result) => result,
): T {
  const spy: T = new Proxy(code, {
    apply(target, self, args): unknown {
      onUse();
      return protect(Reflect.apply(target as () => unknown, self, args));
    },
    construct(target, args): object {
      onUse();
      return Reflect.construct(target as new () => object, args) as object;
    },
    get(target, key): unknown {
      const value: unknown = Reflect.get(target, key);
      // Asking a function for a flag such as `safe` is not yet using it.
      if (typeof target === 'function' && (value === undefined || typeof value === 'boolean'))
        return value;
      if (typeof target === 'function' && (key === 'call' || key === 'apply' || key === 'bind'))
        return value;
      onUse();
      const isFixed = Reflect.getOwnPropertyDescriptor(target, key)?.configurable === false;
      if (typeof value !== 'function' || isFixed || key === 'constructor') return value;
      // A method that uses private fields needs the real object as `this`.
      return new Proxy(value, {
        apply: (method, self, args): unknown =>
          protect(Reflect.apply(method, self === spy ? target : self, args)),
      });
    },
  });
  return spy;
}

/** A step's params, with a spy in the place of each piece of code that has no `cacheKey`. */
export function spyOnParams(
  params: Record<string, unknown>,
  type: string,
  onUse: (reason: string) => void,
): Record<string, unknown> {
  const visit = (value: unknown, path: string[]): unknown => {
    const isObject = (typeof value === 'object' && value !== null) || typeof value === 'function';
    if (!isObject || cacheKeyOf(value) !== undefined) return value;
    if (isCode(value) || isSchema(value)) {
      const [group = '', name] = path;
      const isNamed = name !== undefined && group.endsWith('s') && !/^\d/.test(name);
      const what = isNamed ? `the ${group.slice(0, -1)} ${name}` : `the ${type} param ${group}`;
      return spyOn(value, () => onUse(lacksCacheKey(what)));
    }
    if (isList(value)) return value.map((item, index) => visit(item, [...path, `${index}`]));
    if (!isPlainObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([k, v]) => [k, visit(v, [...path, k])]));
  };
  return { ...(visit(params, []) as object) };
}
