/** Plain data as JSON and back, with the dates and other values that JSON lacks. */
import { types } from 'node:util';
import { keysOf, startsWithDigit, withOrder } from './key-order';
import { numberColumnsOf, withNumberColumns } from './number-columns';
import { isList, isPlainObject } from './values';

/** Starts a string that stands for another value. */
const MARK = '\u0001';

/** Starts a pair that stands for an object with a name. */
const NAMED = `${MARK}&`;

const [NAMED_JSON, UNDEFINED] = [JSON.stringify(NAMED), JSON.stringify(`${MARK}u`)];

/** Starts a list of an object and what JSON would lose of it: the order of its keys, and its columns of numbers. */
const ORDERED = `${MARK}o`;

class NotPlain extends Error {}

/**
 * `undefined` for a value that would not come back the same: code, or one whose parts are shared.
 * `nameOf` may give an object a name to stand in its place, itself in JSON.
 */
export function toJson(
  value: unknown,
  nameOf?: (object: object) => string | undefined,
): string | undefined {
  try {
    return write(value, new Set(), nameOf);
  } catch (error) {
    if (error instanceof NotPlain) return undefined;
    throw error;
  }
}

function marked(text: string): string {
  return JSON.stringify(MARK + text);
}

function write(one: unknown, seen: Set<object>, nameOf: Parameters<typeof toJson>[1]): string {
  if (typeof one === 'string')
    return one.startsWith(MARK) ? marked(`s${one}`) : JSON.stringify(one);
  if (one === null || typeof one === 'boolean') return `${one}`;
  if (one === undefined) return UNDEFINED;
  if (typeof one === 'number') {
    if (Object.is(one, -0)) return marked('n-0');
    return Number.isFinite(one) ? `${one}` : marked(`n${one}`);
  }
  if (typeof one !== 'object') throw new NotPlain();
  const name = nameOf?.(one);
  if (name !== undefined) return `[${NAMED_JSON},${name}]`;
  // Not `instanceof`, which also takes the build's clock for a date.
  if (!isList(one) && types.isDate(one)) return marked(`d${one.getTime()}`);
  if (seen.has(one)) throw new NotPlain();
  seen.add(one);
  // Plain loops, since every query and every source comes through here.
  let json = '';
  if (isList(one)) {
    for (let at = 0; at < one.length; at++) json += (at ? ',' : '') + write(one[at], seen, nameOf);
    return `[${json}]`;
  }
  const keys = keysOf(one);
  const columns = numberColumnsOf(one);
  const hidden = Reflect.ownKeys(one).length - keys.length;
  if (!isPlainObject(one) || hidden > (columns ? 1 : 0)) throw new NotPlain();
  for (const key of keys)
    json += `${json ? ',' : ''}${JSON.stringify(key)}:${write(one[key], seen, nameOf)}`;
  if (!columns && !keys.some((key) => startsWithDigit(key))) return `{${json}}`;
  const rest = columns ? `,${JSON.stringify(columns)}` : '';
  return `[${marked('o')},{${json}},${JSON.stringify(keys)}${rest}]`;
}

/** `named` gives the object for a name. */
export function fromJson(json: string, named?: (name: unknown) => unknown): unknown {
  const revive = (value: unknown): unknown => {
    if (isList(value)) {
      if (value[0] === NAMED) return named?.(value[1]);
      if (value[0] === ORDERED) {
        const [, object, keys, columns] = value as [string, object, string[], string?];
        return withNumberColumns(withOrder(revive(object) as object, keys), columns);
      }
      for (let at = 0; at < value.length; at++) value[at] = revive(value[at]);
    } else if (typeof value === 'object' && value !== null) {
      const holder = value as Record<string, unknown>;
      for (const key in holder) holder[key] = revive(holder[key]);
    }
    if (typeof value !== 'string' || !value.startsWith(MARK)) return value;
    const rest = value.slice(2);
    switch (value[1]) {
      case 'd':
        return new Date(Number(rest));
      case 'n':
        return Number(rest);
      case 's':
        return rest;
      default:
        return undefined;
    }
  };
  return revive(JSON.parse(json));
}
