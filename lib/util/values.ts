/** Small questions about values of unknown shape. */
import { entriesOf, objectOf } from './key-order';
import { numberColumnsOf, withNumberColumns } from './number-columns';

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

/** Whether a hidden cacheKey stands for an object that is too large, or too lazy, to look through. */
export function isOpaque(value: object): boolean {
  return (
    'cacheKey' in value && Object.getOwnPropertyDescriptor(value, 'cacheKey')?.enumerable === false
  );
}

/** A list as it is, one value as a list of one, and nothing as an empty list. */
export function toList<T>(value: T | readonly T[] | null | undefined): readonly T[] {
  if (value === undefined || value === null) return [];
  return Array.isArray(value) ? (value as T[]) : [value as T];
}

/** Templates cannot tell these apart: swig reads an undefined name as `""`. */
export function isMissing(value: unknown): value is undefined | null | '' {
  return value === undefined || value === null || value === '';
}

/** YAML 1.2 leaves `yes` and `no` as text, but people who type `draft: yes` mean it. */
export function isOn(value: unknown): boolean {
  if (typeof value === 'string') return /^(?:true|yes|y|on|1)$/i.test(value);
  return value === true || value === 1;
}

export function isOff(value: unknown): boolean {
  if (typeof value === 'string') return /^(?:false|no|n|off|0)$/i.test(value);
  return value === false || value === 0;
}

/** `isOff` for a key that otherwise holds a name, as `0` and `n` may be. */
export function isNone(value: unknown): boolean {
  return isOff(value) && toText(value).length > 1;
}

/** The value at a key that may be dotted. It never comes from `Object.prototype`. */
export function valueAt(item: unknown, key: string): unknown {
  const direct = fieldOf(item, key);
  return direct === undefined && key.includes('.') ? key.split('.').reduce(fieldOf, item) : direct;
}

function fieldOf(item: unknown, key: string): unknown {
  if (typeof item !== 'object' || item === null) return undefined;
  if (key in Object.prototype && !Object.hasOwn(item, key)) return undefined;
  return (item as Record<string, unknown>)[key];
}

/** Sets an own key, even one named `__proto__`. */
export function setOwn(target: object, key: string | symbol, value: unknown): void {
  Object.defineProperty(target, key, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** A shallow copy, to add keys to. On Node 20 a spread would then give each a shape of its own, and be slow to read. */
export function copyOf(object: unknown): Record<string, unknown> {
  return Object.assign({}, object as Record<string, unknown>);
}

/** A Standard Schema is code, even if it is made of plain objects. It may hold itself, so it is never copied. */
export function isSchema(value: object): boolean {
  return '~standard' in value;
}

/** A copy of a tree of lists and plain objects, with `change` applied to everything else. */
export function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (isList(value)) return value.map((item) => mapLeaves(item, change));
  if (!isPlainObject(value) || isSchema(value)) return change(value);
  return mapValues(value, (part) => mapLeaves(part, change));
}

/** A copy of an object with other values. It keeps the order of the keys, and a table row's columns of numbers. */
export function mapValues(
  object: Readonly<Record<string, unknown>>,
  change: (value: unknown, key: string) => unknown,
): Record<string, unknown> {
  const copy = objectOf(entriesOf(object).map(([key, value]) => [key, change(value, key)]));
  return withNumberColumns(copy, numberColumnsOf(object));
}

/** A deep copy of lists, plain objects and dates. Functions and class instances are shared. */
export function copyData<T>(value: T): T {
  return mapLeaves(value, (leaf) => (leaf instanceof Date ? new Date(leaf.getTime()) : leaf)) as T;
}

/** A value as a template would print it, but for a date, which is given in UTC. */
export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value === undefined || value === null || typeof value === 'function') return '';
  if (value instanceof Date) return value.toJSON();
  const printable = value as { toString?: unknown };
  // Data may have no prototype, or a key named "toString".
  return typeof printable.toString === 'function'
    ? (printable as { toString(): string }).toString()
    : '[object Object]';
}

/** What a value is, for messages: "a list", "the text "abc"". */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `the text ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === 'function') return 'a function';
  if (isList(value)) return 'a list';
  if (value instanceof Date) return 'a date';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** The map's value for `key`, made first if there is none. */
export function getOrMake<K, V>(
  map: { get(key: K): V | undefined; has(key: K): boolean; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  const known = map.get(key);
  if (known !== undefined || map.has(key)) return known as V;
  const made = make();
  map.set(key, made);
  return made;
}

/** The lists and objects that occur more than once inside a value, as YAML's aliases do. */
export function repeatedParts(value: object): Set<unknown> {
  const [seen, repeated] = [new Set([value]), new Set()];
  for (const holder of seen) {
    for (const part of Object.values(holder)) {
      if (isList(part) || isPlainObject(part)) (seen.has(part) ? repeated : seen).add(part);
    }
  }
  return repeated;
}
