/** Finding layouts and other templates, for any engine, and refusing those that a page must not name. */
import { isAbsolute, posix } from 'node:path';
import type { Context, ParamKinds, Site, Where } from '../component';
import { DATA_EXTENSIONS } from '../formats/data';
import { BuildError } from '../util/error';
import { join, normalise, within } from '../util/paths';
import { suggest } from '../util/suggest';
import { describe, isNone, toList } from '../util/values';
import { whyForbidden } from './confine';

type Layout = string | false | null | ((context: Context) => string | false | null | undefined);

/** The params of every step that applies layouts. */
export interface LayoutParams {
  /** A template that gets the result as `body`; its extension may be left off. Front matter wins. */
  layout?: Layout;
  /** Do not run the content as a template. */
  layoutOnly?: boolean;
  /** The folders in which templates are looked up. Default: `"."`. */
  root?: string | string[];
}

export const LAYOUT_KINDS: ParamKinds<LayoutParams> = {
  layout: ['string', 'function', 'false', 'null'],
  layoutOnly: 'boolean',
  root: ['string', 'list'],
};

export interface Lookup {
  name: string;
  /** A folder to look in before the roots. */
  beside?: string;
  /** A file to pass over: a template does not extend itself. */
  except?: string;
  roots?: string | readonly string[];
  /** Tried after the name as it is. */
  endings: readonly string[];
  /**
   * How far the name is trusted: `code` gave it; or it may come from `data`, and must then not name
   * a dotfile or a data file; or from a `page` that must not run code, and so no source either.
   */
  from: 'code' | 'data' | 'page';
  where?: Where;
}

function foldersOf({ beside, roots = '.' }: Lookup): string[] {
  return [...new Set([...toList(beside), ...toList(roots)].map(normalise))];
}

/** The template's path; `undefined` if there is none. Throws if it must not be read. */
export function findTemplate(lookup: Lookup, site: Site): string | undefined {
  const { name, endings } = lookup;
  const places = isAbsolute(name)
    ? [normalise(name)]
    : foldersOf(lookup).map((folder) => join(folder, name));
  const path = places
    .flatMap((one) => ['', ...endings].map((ending) => one + ending))
    .find((one) => one !== lookup.except && site.exists(one));
  const why = path === undefined ? undefined : whyRefused(path, lookup, site);
  if (why) throw site.error(`The template "${name}" cannot be used: it ${why}.`, lookup.where);
  return path;
}

function whyRefused(path: string, { from, roots }: Lookup, site: Site): string | undefined {
  const homes = toList(roots).map(normalise);
  const why = whyForbidden(path, site, { roots: homes, trusted: from === 'code' });
  if (why !== undefined || from === 'code') return why;

  const real = site.realPath(path);
  if (DATA_EXTENSIONS.includes(posix.extname(real).toLowerCase())) return 'is a data file';
  if (from === 'data') return undefined;
  if (site.isPage(path) || /\.(?:md|markdown)$/i.test(real))
    return 'is a source or a built page, which a page cannot run as code';
  if (/\.[cm]?[jt]s$/i.test(real)) return 'is a script';
  const { siteRoot } = site.entry;
  const isBuilt =
    within(siteRoot, path) !== undefined &&
    !['.', ...homes].some((home) => within(siteRoot, home) !== undefined);
  return isBuilt ? 'is a page of the built site' : undefined;
}

export function requireTemplate(lookup: Lookup, noun: string, site: Site): string {
  const path = findTemplate(lookup, site);
  if (path === undefined) throw notFound(lookup, noun, site);
  return path;
}

export function notFound(lookup: Lookup, noun: string, site: Site): BuildError {
  const { name, endings } = lookup;
  const folders = foldersOf(lookup);
  const { dir, base } = posix.parse(name);
  const near = folders
    .flatMap((folder) => site.list(join(folder, dir || '.')))
    .filter((one) => !one.startsWith('.'));
  return new BuildError(
    `The ${noun} "${name}" was not found in ${folders.map((one) => `"${one}"`).join(' or ')}.`,
    {
      ...lookup.where,
      remedy:
        suggest(posix.extname(base) ? base : base + (endings[0] ?? ''), near) ??
        'Folders to look in go in the param "root".',
    },
  );
}

/** What other generators call a layout's `body`. */
export const BODY_ELSEWHERE = [
  'content',
  'contents',
  'Content',
  'layoutContent',
  'page.content',
  'yield',
];

/** For a layout that printed one of those names, which was undefined, and left the page out. */
export function warnOfLostBody(name: string, where: Where, site: Site): void {
  site.warn(`This layout prints "${name}", which is undefined, and never the page's "body".`, {
    ...where,
    remedy: `Write body in the place of ${name}.`,
  });
}

/** The page's layout, and who chose it. Front matter names that of the chain's last such step. */
export function layoutOf(
  layout: Layout | undefined,
  context: Context,
  site: Site,
): Pick<Lookup, 'name' | 'from' | 'where'> | undefined {
  const own = site.isOwn('layout') ? context.layout : undefined;
  if (own === null || own === '' || isNone(own)) return undefined;
  if (
    own !== undefined &&
    !site.laterSteps.some(
      ({ wraps, traits, params }) =>
        wraps && !traits.isLateLayout && params.layout !== false && params.layout !== null,
    )
  ) {
    if (typeof own === 'string' || typeof own === 'number')
      return { name: `${own}`, from: 'page', where: { key: 'layout' } };
    throw site.error(`"layout" must be a name or false, but is ${describe(own)}.`, {
      key: 'layout',
    });
  }
  const name: unknown = typeof layout === 'function' ? layout(context) : layout;
  if (typeof name === 'string' && name !== '') {
    return {
      name,
      from: typeof layout === 'function' ? 'page' : 'code',
      where: { param: 'layout' },
    };
  }
  if (!name) return undefined;
  throw site.error(
    `The function "layout" must return a name or false, but gave ${describe(name)}.`,
    { param: 'layout' },
  );
}
