/** Data files that lie among the sources, and give pages values. */
import type { Site, Where } from '../component';
import { DATE_FIELDS, DATE_REMEDY, readDateFields } from '../formats/dates';
import { describe, isPlainObject, toList } from '../util/values';
import { whyForbidden } from './confine';
import { zoneOf } from './options';

/** Throws unless a file that a page has named, or that was found beside it, may be read. */
export function checkReadable(path: string, site: Site, key?: string): void {
  const why = whyForbidden(path, site, { roots: toList(site.entry.cwd) });
  if (why) throw site.error(`"${path}" cannot be read: it ${why}.`, { key });
}

/** Throws unless `value`, from a file or from one of its keys, is keys and values, or is empty. */
export function checkValues(
  value: unknown,
  path: string,
  site: Site,
  key?: string,
): Record<string, unknown> {
  const values = value ?? {};
  if (!isPlainObject(values)) {
    const message = `${key === undefined ? 'This file' : `"${key}"`} must hold keys and values, but is ${describe(value)}.`;
    throw site.error(message, key === undefined ? { path, line: 1 } : { path, key });
  }
  return values;
}

/** `value` as keys and values, with its dates read as front matter's are. */
export function asValues(
  value: unknown,
  path: string,
  site: Site,
  key?: string,
): Record<string, unknown> {
  const values = checkValues(value, path, site, key);
  readDates(values, (key) => ({ path, key }), site);
  return values;
}

/** Turns the text under `keys` into Dates, and warns of any that is none. */
export function readDates(
  values: Record<string, unknown>,
  whereIs: (key: string) => Where,
  site: Site,
  keys = DATE_FIELDS,
): void {
  readDateFields(values, keys, zoneOf(site), (message, key) =>
    site.warn(message, { ...whereIs(key), remedy: DATE_REMEDY }),
  );
}
