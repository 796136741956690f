/** The link that a name or a reference means, wherever its page or copied file has been moved. */
import type { Context, QueryDefinition, Site } from '../component';
import { BuildError } from '../util/error';
import { firstOf } from '../util/lists';
import { folderOf, isHtml, join, within } from '../util/paths';
import { suggest } from '../util/suggest';
import {
  decodePath,
  fromRoot,
  isExternal,
  linkTo,
  splitPrefix,
  splitUrl,
  resolveUrl,
} from '../util/urls';
import { toText } from '../util/values';
import { bestFor, bySource, endings, findByName, lookup } from './outputs';

/** What a reader in some language means by a name or a path. */
type Wanted = [name: string, language: unknown];

const INDEX_NAME = /(?<=\/)index\.html?$/;

/** A component that calls this file's functions declares these. */
export const LINK_QUERIES: Record<string, QueryDefinition<object>> = {
  link: {
    answer([name, language]: Wanted, _, site) {
      const { best, rival, rest } = findByName(name, language, site);
      return best && !rival ? `${linkOf(best, site)}${rest}` : undefined;
    },
    describe: ([name]: Wanted) => `the link of "${name}"`,
  },
  sourceLink: {
    answer([source, language]: Wanted, _, site) {
      const target = bestFor(language, bySource(site)(source));
      return target && (linkOf(target, site) ?? '');
    },
    describe: ([source]: Wanted) => `the link of ${source}`,
  },
  // One question, so that a page does not depend on each source that it might have meant.
  firstSourceLink: {
    answer([sources, language]: [string[], unknown], _, site) {
      const target = firstOf(sources, (source) => bestFor(language, bySource(site)(source)));
      return target && linkOf(target, site);
    },
    describe: ([[source]]: [string[]]) => `the link of ${source}`,
  },
  outputAt: {
    answer(path: string, _, site) {
      const [name = ''] = INDEX_NAME.exec(path) ?? [];
      const found = findAt(path, site);
      return found && pathOfOutput(found, site) + name;
    },
    describe: (path: string) => `what is at ${path}`,
  },
  // The step `title` gives a page this field when it takes its heading out.
  lostIdsAt: {
    answer: (path: string, _, site) => toText(findAt(path, site)?.lostIds),
    describe: (path: string) => `the ids of the title of ${path}`,
  },
  isOneFolder: {
    answer(_, __, site) {
      const pages = site.outputs.filter(
        ({ destPath, redirectTo }) => isHtml(destPath) && redirectTo === undefined,
      );
      return new Set(pages.map(({ destPath = '' }) => folderOf(destPath))).size <= 1;
    },
    describe: () => 'whether all pages are in one folder',
  },
};

/**
 * The link for an `id`, a source's path, an ending of one that no other source has, or else a path
 * from the reader's own source.
 */
export function linkByName(given: string, reader: Context, site: Site): string {
  const link = site.ask('link', [given, reader.lang]) as string | undefined;
  if (link !== undefined) return link;
  const [path, rest] = splitUrl(given);
  const source = join(folderOf(reader.srcPath ?? '.'), path);
  const beside = site.ask('sourceLink', [source, reader.lang]) as string | undefined;
  if (beside !== undefined) return beside + rest;

  const { name, best, rival } = findByName(given, reader.lang, site);
  if (best && rival) {
    throw new BuildError(`"${name}" could be ${best.srcPath} or ${rival.srcPath}.`, {
      typed: given,
    });
  }
  const { outputs } = site;
  const known = (): string[] =>
    outputs.flatMap((output) => [toText(output.id), ...endings(output)]);
  throw new BuildError(`No page or copied file has the id or source "${name}".`, {
    remedy: site.once(outputs, `near ${name}`, () => suggest(name, known())),
    typed: given,
  });
}

/** A link of the site, counted from its host's root. */
function pathOf(link: string, site: Site): string {
  const [origin] = splitPrefix(site.options.linkPrefix);
  return fromRoot(link.startsWith(`${origin}/`) ? link.slice(origin.length) : link);
}

function pathOfOutput(output: Context, site: Site): string {
  return pathOf(toText(linkOf(output, site)), site);
}

function findAt(path: string, site: Site): Context | undefined {
  const at = lookup(site, 'path', (output) => [decodePath(pathOfOutput(output, site))]);
  return at(decodePath(path.replace(INDEX_NAME, '')))[0];
}

/** A resolved URL of `page` without its anchor, if that is the id of a heading which has become a title. */
export function withoutLostId(url: string, page: Context, site: Site): string {
  const at = url.indexOf('#');
  if (at < 1) return url;
  const [path] = splitUrl(url);
  const [origin] = splitPrefix(site.options.linkPrefix);
  if (isExternal(path) && !(origin !== '' && path.startsWith(`${origin}/`))) return url;
  const target = isPageRelative(path)
    ? resolveUrl(path, pathOf(ownLink(page, site) ?? '', site))
    : pathOf(path, site);
  const lost = site.ask('lostIdsAt', target) as string;
  const isLost = lost !== '' && lost.split('\n').includes(decodePath(url.slice(at + 1)));
  return isLost ? url.slice(0, at) : url;
}

/** The path of the page or file that is at `path`, as the site spells it. */
function outputAt(path: string, site: Site): string | undefined {
  return site.ask('outputAt', path) as string | undefined;
}

/** A letter outside ASCII, or an escape. */
export const MAY_HAVE_ACCENT = /[^ -$&-~]/;

/** `path` with its accents in the form that the file's name has, which most hosts insist on. */
function respelt(path: string, site: Site): string {
  if (!MAY_HAVE_ACCENT.test(path)) return path;
  const typed = decodePath(path);
  const found = typed.normalize('NFC') === typed.normalize('NFD') ? path : outputAt(path, site);
  return found === undefined || decodePath(found) === typed ? path : found;
}

/** A page's `link`. A step that takes the key away can set `linksToFile`, to have the page found all the same. */
export function linkOf(page: Context, site: Site): string | undefined {
  const { link } = page;
  return link === undefined && page.linksToFile === true ? ownLink(page, site) : link;
}

/** The link of a page's own file, even if its `link` has been set to lead elsewhere. */
export function ownLink({ link, destPath }: Context, site: Site): string | undefined {
  const inside = destPath === undefined ? undefined : within(site.entry.siteRoot, destPath);
  if (inside === undefined) return destPath === undefined ? undefined : link;
  const own = linkTo(inside, site.options.linkPrefix);
  if (link === own || typeof link !== 'string') return own;
  // Many hosts serve a page without its extension too, and `link` may be set to say so.
  const stem = (path: string): string => path.replace(/(?:\/index)?\.html?$|\/$/, '');
  return stem(link) === stem(own) ? link : own;
}

/**
 * A URL in a page as the built site needs it: a reference to a source becomes that file's link, and
 * one from the root gets the prefix's path. `undefined` for a relative one that means no source.
 */
export function resolveReference(url: string, page: Context, site: Site): string | undefined {
  const [path, rest] = splitUrl(url);
  if (path === '' || isExternal(url)) return url;
  if (path.startsWith('/')) return respelt(withPrefix(path, site), site) + rest;

  const source = join(folderOf(page.srcPath ?? '.'), decodePath(path));
  const link = site.ask('sourceLink', [source, page.lang]) as string | undefined;
  if (link !== undefined) return fromRoot(link) + rest;
  const own = ownLink(page, site);
  const rooted = own && resolveUrl(path, pathOf(own, site));
  const found = rooted && respelt(rooted, site);
  return found === rooted ? undefined : `${found}${rest}`;
}

function withPrefix(path: string, site: Site): string {
  const [, prefix] = splitPrefix(site.options.linkPrefix);
  const prefixed = prefix + path.slice(1);
  if (prefix === '/' || !`${path}/`.startsWith(prefix)) return prefixed;
  // It looks prefixed already, unless the site has a folder of the same name as the prefix.
  return outputAt(prefixed, site) && !outputAt(path, site) ? prefixed : path;
}

/** Whether a URL leads somewhere else once it is on another page. An anchor may be meant for that one. */
export function isPageRelative(url: string): boolean {
  return /^[^/#]/.test(url) && !isExternal(url);
}

/** A URL of `page`, spelt so that it leads to the same place from any other. */
export function fromAnyPage(url: string, page: Context, site: Site): string {
  const own = isPageRelative(url) ? ownLink(page, site) : undefined;
  if (own === undefined) return url;
  const [path] = splitUrl(url);
  const rooted = resolveUrl(url, pathOf(own, site));
  if (path === '') return rooted;
  if (site.ask('isOneFolder')) return url;
  // One that only makes sense from the site root was written for the home page, or for a <base>.
  const isThere = (from: string): unknown => outputAt(resolveUrl(path, from), site);
  const [, prefix] = splitPrefix(site.options.linkPrefix);
  return !isThere(pathOf(own, site)) && isThere(prefix) ? url : rooted;
}
