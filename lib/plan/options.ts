import type { Component } from '../component';
import { builtIn, CHECKED_ONLY_IF_USED } from '../components/registry';
import { namedZone, type Zone } from '../formats/zone';
import { KIND_NAMES, type Kinds } from '../util/kinds';
import { normalise } from '../util/paths';
import { suggest } from '../util/suggest';
import { isExternal, splitPrefix } from '../util/urls';
import { describe, getOrMake, isPlainObject, toList } from '../util/values';
import type { Checker } from './check';
import type { Request } from './request';
import type { Options } from './types';

export interface Settings {
  linkPrefix: string;
  /** Set only if the user gave it. */
  linkPathStrip?: number;
  siteRoot?: string;
  siteUrl?: string;
  extraContext: readonly (string | object)[];
  dataFiles: readonly string[];
  mergeData: boolean;
  timezone: string;
  zone: Zone;
  drafts: boolean;
  cache: boolean;
  /** The user's own, by name. They win over built-in ones, which later releases may add to. */
  components: Record<string, unknown>;
  /** A component's default params. */
  paramsOf(name: string): Record<string, unknown>;
  indexNames: readonly string[];
  cleanUrls: boolean;
}

export const OPTIONS: Kinds = {
  linkPrefix: 'string',
  linkPathStrip: 'number',
  siteRoot: 'string',
  siteUrl: 'string',
  extraContext: ['string', 'object', 'list'],
  dataFiles: ['string', 'list'],
  mergeData: 'boolean',
  timezone: 'string',
  indexNames: ['string', 'list'],
  drafts: 'boolean',
  cache: 'boolean',
  components: 'object',
};

/** These give way to a user's component of the same name, which may be older than they are. */
const LATER_OPTIONS: Kinds = { cleanUrls: 'boolean' };

/** Merges the target's options over the task's, and checks them. */
export function readOptions(request: Request, check: Checker): Settings {
  const layers = [
    { given: request.taskOptions, check: check.at('options') },
    { given: request.targetOptions, check: check.at(request.target, 'options') },
  ].map(({ given = {}, check }) => {
    if (isPlainObject(given)) return { given, check };
    check.error(`"options" must be an object, but is ${describe(given)}.`);
    return { given: {}, check };
  });
  const components = Object.fromEntries(
    layers.flatMap(({ given }) =>
      isPlainObject(given.components) ? Object.entries(given.components) : [],
    ),
  );
  const names = [...Object.keys(builtIn), ...Object.keys(components)];
  const kinds = {
    ...LATER_OPTIONS,
    ...Object.fromEntries(names.map((name) => [name, 'object' as const])),
    ...OPTIONS,
  };
  const known = new Map<string, Record<string, unknown>>();
  const paramsOf = (name: string): Record<string, unknown> =>
    getOrMake(known, name, () =>
      layers.reduce((params, { given, check }) => {
        const own = check.values({ [name]: given[name] }, kinds, 'option')[name];
        if (own === undefined) return params;
        const component = componentNamed(name, components);
        return { ...params, ...checkParams(name, component, own as object, check.at(name)) };
      }, {}),
    );

  const options: Options = {};
  for (const { given, check } of layers) {
    for (const [key, value] of Object.entries(given)) {
      if (Object.hasOwn(OPTIONS, key) || !names.includes(key)) {
        if (!Object.hasOwn(check.values({ [key]: value }, kinds, 'option'), key)) continue;
        Object.assign(options, { [key]: value });
        checkValue(key, value, check.at(key));
      } else if (Object.hasOwn(components, key) || !CHECKED_ONLY_IF_USED.includes(key))
        paramsOf(key);
    }
  }

  const zone = findZone(options.timezone ?? 'UTC');
  return {
    linkPrefix: options.linkPrefix ?? splitPrefix(options.siteUrl ?? '')[1],
    linkPathStrip: options.linkPathStrip,
    siteRoot: options.siteRoot === undefined ? undefined : normalise(options.siteRoot),
    siteUrl: options.siteUrl,
    extraContext: toList(options.extraContext),
    dataFiles: toList(options.dataFiles),
    mergeData: options.mergeData ?? false,
    timezone: options.timezone ?? 'UTC',
    zone: zone ?? namedZone('UTC'),
    drafts: request.flags.drafts ?? options.drafts ?? false,
    cache: options.cache ?? true,
    components,
    paramsOf,
    indexNames: toList(options.indexNames ?? 'index'),
    cleanUrls: options.cleanUrls ?? false,
  };
}

function checkValue(key: string, value: unknown, check: Checker): void {
  const items = toList(value);
  if (key === 'linkPathStrip' && !(Number.isInteger(value) && Number(value) >= 0)) {
    check.error('The option "linkPathStrip" must be a whole number, 0 or more.');
  } else if (key === 'linkPrefix' && /^\w/.test(String(value)) && !isExternal(String(value))) {
    check.warn(
      `The linkPrefix "${String(value)}" makes links that work only from the top folder.`,
      'Start it with "/" or "https://".',
    );
  } else if (key === 'timezone' && !findZone(String(value))) {
    const remedy = suggest(String(value), Intl.supportedValuesOf('timeZone'));
    check.error(`Unknown timezone "${String(value)}".`, remedy ?? 'Use a name like "Asia/Tokyo".');
  } else if (key === 'siteUrl' && !/^https?:\/\/[^\s/]+\S*$/i.test(String(value))) {
    check.error('The option "siteUrl" must be a full URL, like "https://example.org".');
  } else if (
    key === 'indexNames' &&
    !items.every((x) => typeof x === 'string' && /^[^./]+$/.test(x))
  ) {
    check.error('The option "indexNames" takes only names with no extension, like "README".');
  } else if (key === 'dataFiles' && items.some((item) => typeof item !== 'string')) {
    check.error('The option "dataFiles" takes only patterns.');
  } else if (
    key === 'extraContext' &&
    !items.every((x) => typeof x === 'string' || isPlainObject(x))
  ) {
    check.error('The option "extraContext" takes only paths and plain objects.');
  } else if (key === 'components') {
    for (const name of Object.keys(value as object).filter((name) => name in OPTIONS)) {
      check.at(name).error(`A component cannot be named "${name}", like the option.`);
    }
  }
}

function findZone(name: string): Zone | undefined {
  try {
    return namedZone(name);
  } catch {
    return undefined;
  }
}

/** The user's component or function of this name, or else the built-in one. */
export function componentNamed(name: string, own: Record<string, unknown>): unknown {
  if (Object.hasOwn(own, name)) return own[name];
  return Object.hasOwn(builtIn, name) ? builtIn[name as keyof typeof builtIn]() : undefined;
}

export function checkParams(
  name: string,
  component: unknown,
  given: object,
  check: Checker,
): Record<string, unknown> {
  const kinds = (component as Component | undefined)?.params;
  if (!kinds) return { ...given };
  const unknown = Object.values(kinds)
    .flat()
    .find((kind) => !KIND_NAMES.includes(kind));
  if (unknown !== undefined) {
    check.error(
      `The "params" of "${name}" name ${describe(unknown)} as a kind.`,
      `The kinds are: ${KIND_NAMES.join(', ')}.`,
    );
    return {};
  }
  return check.values(given, { cacheKey: 'string', ...kinds }, `${name} param`);
}
