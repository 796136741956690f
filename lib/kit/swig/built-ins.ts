/** The parts of JavaScript that templates can call. Swig has them by falling through to Node's globals. */
import type { Site } from '../../component';
import { toDate } from '../../formats/dates';
import { entriesOf, keysOf, valuesOf } from '../../util/key-order';
import { zoneOf } from '../options';

/** Reached only by a call. So `{% if Number %}` asks about the page's own value alone. */
export const FUNCTIONS: Readonly<Record<string, unknown>> = {
  Boolean,
  Number,
  String,
  parseInt,
  parseFloat,
  isNaN,
  isFinite,
  encodeURI,
  encodeURIComponent,
  decodeURI,
  decodeURIComponent,
};

/** Reached only by a member. */
export const NAMESPACES = ['Array', 'Date', 'JSON', 'Math', 'Number', 'Object', 'String'];

function membersOf(owner: object, names = Object.getOwnPropertyNames(owner)): object {
  const wanted = names.filter((name) => !['length', 'name', 'prototype'].includes(name));
  return Object.fromEntries(wanted.map((name) => [name, Reflect.get(owner, name)]));
}

/** The namespaces. What can differ between builds goes through `site`, for the cache to see. */
export function makeNamespaces(site: Site): Record<string, object> {
  return {
    Array: membersOf(Array, ['isArray', 'from']),
    JSON: membersOf(JSON, ['parse', 'stringify']),
    Number: membersOf(Number),
    Object: { keys: keysOf, values: valuesOf, entries: entriesOf, fromEntries: Object.fromEntries },
    String: membersOf(String, ['fromCharCode', 'fromCodePoint']),
    Math: {
      ...membersOf(Math),
      random(): number {
        site.uncacheable('calls Math.random');
        return Math.random();
      },
    },
    Date: {
      UTC: Date.UTC,
      now: (): number => site.now.getTime(),
      // JavaScript's goes by the machine's zone.
      parse(text: unknown): number {
        const date = toDate(text, zoneOf(site));
        return date instanceof Date ? date.getTime() : NaN;
      },
    },
  };
}
