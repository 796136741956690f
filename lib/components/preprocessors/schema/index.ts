import type { Awaitable, Component, Context, Site } from '../../../component';
import { isPromise } from '../../../util/awaitable';
import { AT_STEP } from '../../../util/error';
import { fromJson, toJson } from '../../../util/plain-data';
import { isPlainObject, valueAt } from '../../../util/values';
import { changesFor, type Values } from './merge';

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
        if (issues || !isPlainObject(value)) continue;
        const tryOut = async (changed: Values): Promise<unknown> => {
          const trial = await standard.validate(copyOf({ ...valuesOf(context, site), ...changed }));
          return trial.issues ? undefined : trial.value;
        };
        for (const [key, changed] of await changesFor(context, value, tryOut))
          context[key] = changed;
      } catch (error) {
        site.fail(context, error);
      }
    }
    return pages;
  },
};

/** A transform may change its input, which must not happen to a page's values twice. */
function copyOf(values: Values): Values {
  const entries = Object.entries(values).map(([key, value]): [string, unknown] => {
    const json = toJson(value);
    return [key, json === undefined ? value : fromJson(json)];
  });
  return Object.fromEntries(entries);
}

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
