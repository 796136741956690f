import type { Awaitable, Component, Context, Site } from '../../component';
import { isPromise } from '../../util/awaitable';
import { AT_STEP } from '../../util/error';
import { entriesOf, objectOf } from '../../util/key-order';
import { numberColumnsOf, withNumberColumns } from '../../util/number-columns';
import { slugify } from '../../util/slug';
import { getOrMake, isList, isMissing, isPlainObject, toText, valueAt } from '../../util/values';

type Values = Record<string, unknown>;

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}

/** What we use of the interface that Zod, Valibot and others share. */
interface StandardSchema {
  readonly '~standard': {
    validate(
      value: unknown,
    ): Awaitable<{ readonly value?: unknown; readonly issues?: readonly Issue[] }>;
  };
}

export interface SchemaParams {
  /** Any Standard Schema for a page's values. */
  schema?: StandardSchema;
}

/** Every page has these, so a schema that forbids unknown keys must not see them. */
const BUILT_IN = ['srcPath', 'destPath', 'basename', 'ext', 'link', 'published', 'collection'];

/** An item may be a page, which leads on to all others. */
const DEPTH_COMPARED = 3;

/** Checks each page's values against a schema, and applies the schema's defaults. */
export const schema: Component<SchemaParams> = {
  params: { schema: ['object', 'function'] },
  after: ['yafm'],

  async collect(pages, params, site) {
    const standard = params.schema?.['~standard'];
    if (typeof standard?.validate !== 'function') {
      throw site.error('"schema" needs the param "schema", which must be a Standard Schema.', {
        ...(params.schema ? { param: 'schema' } : AT_STEP),
        remedy: 'Make one with Zod or Valibot, like z.object({ title: z.string() }).',
      });
    }
    for (const { context } of pages) {
      try {
        const result = standard.validate(valuesOf(context, site));
        const { value, issues } = isPromise(result) ? await result : result;
        for (const issue of issues ?? []) site.fail(context, errorFor(issue, context, site));
        if (!issues && isPlainObject(value))
          for (const [key, changed] of changesTo(context, value)) context[key] = changed;
      } catch (error) {
        site.fail(context, error);
      }
    }
    return pages;
  },
};

function valuesOf(context: Context, site: Site): Values {
  const values: Values = {};
  for (const key of Object.keys(context)) {
    const value = context[key];
    // A value can be inferred only where front matter has not set it.
    const isAutomatic =
      BUILT_IN.includes(key) && (key.endsWith('Path') || site.infer(context, key, value));
    if (!isAutomatic && key !== '__proto__') values[key] = value;
  }
  return values;
}

function errorFor({ message, path = [] }: Issue, context: Context, site: Site): Error {
  const keys = path.map((part) => String(typeof part === 'object' ? part.key : part));
  const [first] = keys;
  const name = keys.join('.');
  const text = `${first === undefined ? "The page's values do" : `"${name}" does`} not fit the schema: ${message.replace(/\.$/, '')}.`;
  const remedy =
    first !== undefined && valueAt(context, name) === undefined
      ? `Add "${name}" to the front matter.`
      : 'Correct the value, or change the schema in the Gruntfile.';
  const isThere = first !== undefined && Object.hasOwn(context, first);
  return site.error(text, isThere ? { key: keys, remedy } : { line: 1, remedy });
}

/** A schema's result lacks the keys that it does not know, at any depth. They stay. */
function merged(given: unknown, result: unknown): unknown {
  if (given === result) return result;
  if (isList(given) && isList(result))
    return isInPlace(given, result) ? result.map((item, at) => merged(given[at], item)) : result;
  if (!isPlainObject(given) || !isPlainObject(result)) return result;
  // A copy, since the result may hold `given` in another place.
  const copy = objectOf([...entriesOf(given), ...changesTo(given, result)]);
  return withNumberColumns(copy, numberColumnsOf(given));
}

function changesTo(given: Values, result: Values): [string, unknown][] {
  const own = new Set(Object.values(given));
  return entriesOf(result)
    .filter(([key]) => key !== '__proto__')
    .map(([key, value]) => [key, own.has(value) ? value : merged(given[key], value)]);
}

/**
 * Whether each item of `result` was made from the one in its place in `given`, which a schema does not
 * say. They have moved if an item lacks a field that it had and that others have, or if a field's
 * values are all still there, but in other places.
 */
function isInPlace(given: unknown[], result: unknown[]): boolean {
  if (given.length !== result.length) return false;
  const after = columnsOf(result);
  return [...columnsOf(given)].every(([path, was]) => {
    const now = after.get(path);
    if (!now) return true;
    if ([...was.keys()].some((at) => !now.has(at))) return false;
    const values = new Set(now.values());
    return (
      [...was].every(([at, value]) => now.get(at) === value) ||
      [...was.values()].some((value) => !values.has(value))
    );
  });
}

/** For each key path, the items' values by their places, spelt so that a trim or a change of case does not show. */
function columnsOf(items: unknown[]): Map<string, Map<number, string>> {
  const columns = new Map<string, Map<number, string>>();
  const add = (value: unknown, path: string, at: number, depth: number): void => {
    if (isPlainObject(value)) {
      if (depth < DEPTH_COMPARED)
        for (const key of Object.keys(value)) add(value[key], `${path}.${key}`, at, depth + 1);
    } else if (!isMissing(value)) {
      const text =
        value instanceof Date ? toText(value).replace('T00:00:00.000Z', '') : toText(value);
      getOrMake(columns, path, () => new Map()).set(at, slugify(text));
    }
  };
  items.forEach((item, at) => add(item, '', at, 0));
  return columns;
}
