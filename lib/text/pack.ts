/** Parsed data as text and back, for `site.remember`. It is JSON, with the values that JSON lacks. */
import { isList, isPlainObject } from './values';

/** Starts a string that stands for another value. Text that starts with it gets a second one. */
const MARK = '\u0001';

export function pack(data: unknown): string {
  return JSON.stringify(data, function (this: Record<string, unknown>, key, value: unknown) {
    const original = this[key];
    if (original instanceof Date) return `${MARK}d${original.getTime()}`;
    if (typeof value === 'number' && !Number.isFinite(value)) return `${MARK}n${value}`;
    return typeof value === 'string' && value.startsWith(MARK) ? MARK + value : value;
  });
}

export function unpack(text: string): unknown {
  return revive(JSON.parse(text));
}

function revive(value: unknown): unknown {
  if (typeof value === 'string' && value.startsWith(MARK)) {
    if (value[1] === MARK) return value.slice(1);
    return value[1] === 'd' ? new Date(Number(value.slice(2))) : Number(value.slice(2));
  }
  if (isList(value)) return value.map(revive);
  if (isPlainObject(value)) for (const key of Object.keys(value)) value[key] = revive(value[key]);
  return value;
}
