/**
 * The build acts on some keys that are plain values in this dialect: it would drop a draft, or obey
 * a `layout`. So a page has them only while a generator runs, and in pass 2 as derived fields.
 */
import type { Context, Site } from '../component';

export const ACTED_ON = ['published', 'draft', 'layout', 'template'];
const ASIDE = 'generator:aside';

type Values = Record<string, unknown>;

export function asideOf(page: Context): Values | undefined {
  return page[ASIDE] as Values | undefined;
}

export function setAside(page: Context): void {
  const keys = ACTED_ON.filter(
    (key) => page[key] !== undefined && !(key === 'published' && page.published === true),
  );
  if (keys.length === 0) return;
  page[ASIDE] = Object.fromEntries(keys.map((key) => [key, page[key]]));
  for (const key of keys) Reflect.deleteProperty(page, key);
}

export function bringBack(page: Context): void {
  Object.assign(page, asideOf(page));
  Reflect.deleteProperty(page, ASIDE);
}

/** One for each key, under its name. A component that calls `deriveAside` declares these. */
export const ASIDE_QUERIES = Object.fromEntries(
  ACTED_ON.map((key) => [key, { answer: (page: Context) => asideOf(page)?.[key] }]),
);

export function deriveAside(page: Context, site: Site): void {
  const values = asideOf(page);
  if (!values) return;
  Object.defineProperty(page, ASIDE, { enumerable: false });
  for (const key of Object.keys(values)) site.derive(page, key, key);
}
