import type { Component, Context, Site, Where } from '../../../component';
import { destinationOf } from '../../../kit/address';
import { canonicalPage } from '../../../kit/variants';
import { AT_STEP } from '../../../util/error';
import { select } from '../../../util/lists';
import {
  folderFor,
  folderOf,
  isHtml,
  isIndex,
  join,
  splitName,
  withExt,
  within,
} from '../../../util/paths';
import { slugify } from '../../../util/slug';
import { describe, isMissing, isNone, toText, valueAt } from '../../../util/values';
import { addBundle, besideIndex, bundlesOf, isBundleIndex, outsideIn } from './bundles';
import { draftFolders } from './drafts';
import { checkParams, RULES, type PermalinkParams, type Rules } from './params';
import { fill, slugOf } from './pattern';
import { numberer } from './unique';

export type { PermalinkParams };

/** Pages that servers show for a folder, as they do index.html. */
const SERVER_PAGE = /\.(?:[xsp]html?|php\d?|aspx?|jsp|cfm)$/i;

/** Moves each page to the address that its front matter or a pattern gives it. */
export const permalink: Component<PermalinkParams> = {
  params: { ...RULES, linksets: 'list', bundles: 'boolean' },
  after: ['yafm', 'defaults', 'data', 'filename', 'languages'],

  collect(all, params, site) {
    checkParams(params, site);
    const isPrivate = params.bundles && site.entry.copy ? draftFolders(site) : undefined;
    const pages = isPrivate ? all.filter(({ context }) => !isPrivate(context)) : all;
    const own = new Set(pages.map(({ context }) => context));
    const stays = (context: Context): boolean =>
      !own.has(context) || isNone(context.permalink) || context.sameAs !== undefined;
    const isNumbering = [params, ...(params.linksets ?? [])].some(({ unique }) => unique);
    const makeUnique = isNumbering ? numberer(stays, site) : undefined;
    const bundles = params.bundles ? bundlesOf(site) : undefined;
    warnIfIdle([...own], params, site);

    for (const context of bundles ? outsideIn(own, site) : own) {
      if (context.destPath === undefined || stays(context)) continue;
      try {
        const linkset = params.linksets?.find(
          ({ match }) => select([context], { where: match }).length > 0,
        );
        const rules = linkset ? { ...params, ...linkset } : params;
        const beside = bundles && besideIndex(context, bundles, site);
        // Copied files are here to follow their pages, whatever pattern those have.
        const place =
          bundles && site.entry.copy
            ? (beside ?? context.destPath)
            : placeOf(context, beside ?? context.destPath, rules, site);
        site.move(context, makeUnique?.(place, rules) ?? place);
        if (bundles && isBundleIndex(context, site)) addBundle(context, bundles, site);
      } catch (error) {
        site.fail(context, error);
      }
    }
    return pages;
  },
};

/** Says why a step can move none of its pages. */
function warnIfIdle(contexts: Context[], params: PermalinkParams, site: Site): void {
  const { pattern, linksets, bundles } = params;
  const { copy, outExt } = site.entry;
  if (copy || bundles || (pattern ?? linksets) !== undefined || contexts.length === 0) return;
  const isServed = (context: Context): boolean =>
    !context.destPath?.endsWith(outExt) ||
    context.permalink !== undefined ||
    fitsFolder(context, params, site);
  if (contexts.some(isServed)) return;
  site.warn(`With no pattern, "permalink" moves only web pages, and outExt is "${outExt}".`, {
    ...AT_STEP,
    remedy: `Give it a pattern, or indexFile: "index${outExt}".`,
  });
}

/** `destPath` is where the page would be without this step, or beside the index page of its bundle. */
function placeOf(context: Context, destPath: string, rules: PermalinkParams, site: Site): string {
  const { permalink: given } = context;
  const { siteRoot, outExt } = site.entry;
  const indexFile = rules.indexFile ?? `index${outExt}`;
  const isOwn = !isMissing(given) && given !== true;
  const where: Where = isOwn ? { key: 'permalink' } : {};
  if (typeof given === 'string' && /\{[{%]/.test(given)) {
    site.warn('A permalink is not a template, so this tag becomes part of the address as typed.', {
      ...where,
      context,
      remedy: 'Put a colon before the name of a value, as in "/posts/:title/".',
    });
  }
  const addressOf = (page: Context): string | undefined => {
    const pattern: unknown = isOwn
      ? given
      : typeof rules.pattern === 'function'
        ? rules.pattern(page)
        : rules.pattern;
    if (pattern === undefined) return undefined;
    if (typeof pattern === 'string' || typeof pattern === 'number')
      return fill(`${pattern}`, page, rules, where, site);
    throw site.error(`A permalink must be a path or false, but is ${describe(pattern)}.`, where);
  };
  const address = addressOf(context);
  if (address === undefined) {
    const first = canonicalPage(context);
    return first === context
      ? asFolder(context, destPath, indexFile, rules, site)
      : join(
          folderFor(first.destPath ?? ''),
          `page/${toText(valueAt(context, 'pagination.page'))}`,
          indexFile,
        );
  }

  const ext = splitName(destPath)[1];
  const named = site.entry.copy && !address.endsWith(ext) ? address.replace(/\/*$/, ext) : address;
  let dest = destinationOf(named, { endings: [outExt, ext], indexFile, where }, site);
  const below = apartBy(context, (other) => addressOf(other) === address);
  if (below !== '')
    dest = join(
      dest.endsWith(`/${indexFile}`) ? folderOf(dest) : withExt(dest, ''),
      below,
      indexFile,
    );
  const language = toText(context.langFolder);
  const inside = within(siteRoot, dest) ?? dest;
  return language === '' || inside.startsWith(`${language}/`)
    ? dest
    : join(siteRoot, language, inside);
}

/** The folders that keep the pages of one paginated source apart, where the pattern does not. */
function apartBy(context: Context, hasSameAddress: (other: Context) => boolean): string {
  const pagination = (context.pagination ?? {}) as { group?: string; slug?: string; page?: number };
  const { group, slug, page = 1 } = pagination;
  const isBlindTo = (change: object, title = context.title): boolean =>
    hasSameAddress({ ...context, title, pagination: { ...pagination, ...change } });
  const other = `other-${slug}`;
  const needsSlug =
    slug !== undefined &&
    isBlindTo({ group: other, slug: other }, context.title === group ? other : context.title);
  const needsPage = page > 1 && isBlindTo({ page: page + 1 });
  return [needsSlug && slug, needsPage && `page/${page}`].filter(Boolean).join('/');
}

/** Whether a page can be the index of a folder. A stylesheet or a feed cannot, unless `indexFile` says so. */
function fitsFolder({ destPath = '' }: Context, { indexFile }: Rules, site: Site): boolean {
  const { copy, outExt } = site.entry;
  if (isHtml(destPath)) return true;
  return (
    !copy && destPath.endsWith(outExt) && (SERVER_PAGE.test(destPath) || indexFile !== undefined)
  );
}

/** `about.html` as `about/index.html`. Servers look for 404.html by that name, so it stays. */
function asFolder(
  context: Context,
  destPath: string,
  indexFile: string,
  rules: PermalinkParams,
  site: Site,
): string {
  if (!fitsFolder(context, rules, site) || splitName(destPath)[0] === '404') return destPath;
  const { slug, srcPath = '', basename = '' } = context;
  const folder = folderFor(destPath);
  const last = folder.slice(folder.lastIndexOf('/') + 1);
  // An index page is named by its folder, which only a bundle may rename.
  const isFixed =
    isIndex(destPath) &&
    !(rules.bundles && isBundleIndex(context, site) && srcPath.split('/').at(-2) === last);
  const hasSlug = !isMissing(slug) && !(isIndex(destPath) && slug === 'index');
  if (isFixed || (!hasSlug && !rules.slug)) return join(folder, indexFile);

  const name = hasSlug ? toText(slug) : last;
  const isFromPath = (isIndex(destPath) ? last : basename).endsWith(name) && name !== '..';
  const part = rules.slug ? slugOf(name, rules.slug) : isFromPath ? name : slugify(name);
  const dest = join(folderOf(folder), part, indexFile);
  return within(site.entry.siteRoot, dest) === undefined ? destPath : dest;
}
