import type { Component, Context, Page, Site } from '../../component';
import { cssUrls, forCss, type CssUrl } from '../../formats/css';
import { applyEdits } from '../../formats/html';
import { readText } from '../../kit/content';
import { hashedPath, linkedSheets } from '../../kit/hashed-names';
import { AT_STEP, lineAt } from '../../util/error';
import { folderOf, join, splitName, within } from '../../util/paths';
import { decodePath, encodePath, isExternal, splitPrefix, splitUrl } from '../../util/urls';
import { toList, toText } from '../../util/values';

const isStylesheet = ({ destPath = '' }: Context): boolean => /\.css$/i.test(destPath);

/** A stylesheet may store an accent in another form than the file's name does. */
const keyOf = (path: unknown): string => toText(path).normalize();

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** Puts a hash of each copied file's content in its name, and mends the stylesheets that refer to it. */
export const fingerprint: Component<object> = {
  params: {},
  after: ['concat'],
  traits: () => ({ hashesNames: true }),

  collect(pages, _, site) {
    if (!site.entry.copy)
      throw site.error('"fingerprint" works only in an entry with copy: true.', AT_STEP);
    const waiting = new Map(pages.map((page) => [keyOf(page.context.destPath), page]));
    const renamed = renamedFiles(site);

    // A stylesheet's hash covers the names of its targets, so they go first.
    const rename = (page: Page, trail: Page[]): void => {
      const { context } = page;
      const { destPath, srcPath = '' } = context;
      if (destPath === undefined || !waiting.has(keyOf(destPath))) return;
      if (trail.includes(page)) {
        const names = [...trail, page].map((one) => one.context.srcPath).join(' → ');
        throw site.error(
          `These stylesheets import each other, so none can be hashed first: ${names}.`,
          { context },
        );
      }
      if (isStylesheet(context)) {
        const css = readText(page, site);
        const edits = references(css, destPath, site).flatMap(({ target, start, end }) => {
          const other = waiting.get(target);
          if (other && other !== page) rename(other, [...trail, page]);
          const now = renamed.get(target);
          const name = forCss(encodePath(splitName(now ?? '').join('')));
          if (now) mended(site).add(`${srcPath}\n${target}`);
          return now
            ? { start, end, text: css.slice(start, end).replace(/[^/?#]*(?=[?#]|$)/, () => name) }
            : [];
        });
        if (edits.length > 0) page.raw = applyEdits(css, edits);
      }
      site.move(context, hashedPath(destPath, page.raw ?? page.content, site));
      context.unhashedPath = destPath;
      renamed.set(keyOf(destPath), context.destPath ?? '');
      waiting.delete(keyOf(destPath));
    };
    for (const page of pages) rename(page, []);
    return pages;
  },

  finish(_, __, site) {
    site.once(ALL_STEPS, 'stylesheets', () => {
      const renamed = renamedFiles(site);
      for (const context of site.outputs.filter(isStylesheet))
        if (!linkedSheets(site).has(context.srcPath)) checkMended(context, renamed, site);
    });
  },
};

/** A stylesheet that was not mended would lose its target without a sign. */
function checkMended(context: Context, renamed: Map<unknown, string>, site: Site): void {
  const { srcPath = '', destPath = '', parts = [srcPath] } = context;
  for (const path of toList(parts).map(toText)) {
    const css = site.exists(path) ? site.read(path) : '';
    // The part of a bundle has URLs that are counted from its own folder.
    const place = join(folderOf(destPath), within(folderOf(srcPath), path) ?? '');
    const lost = references(css, place, site).find(
      ({ target }) => renamed.has(target) && !mended(site).has(`${srcPath}\n${target}`),
    );
    if (!lost) continue;
    const message = `"${lost.url}" gets a hash in its name, which this stylesheet cannot be told.`;
    const remedy = context.copied
      ? 'Copy and fingerprint the stylesheet in the same entry as that file, or in a later one.'
      : 'Copy that file without "fingerprint".';
    site.fail(context, site.error(message, { path, line: lineAt(css, lost.start), remedy }));
  }
}

/** The references that have been given their target's new name, in any entry. */
function mended(site: Site): Set<string> {
  return site.once(ALL_STEPS, 'mended', () => new Set());
}

/** For each file that has been fingerprinted so far, its destination before and after. */
function renamedFiles(site: Site): Map<unknown, string> {
  const hashed = site.outputs.filter(({ unhashedPath }) => unhashedPath !== undefined);
  return new Map(hashed.map(({ unhashedPath, destPath = '' }) => [keyOf(unhashedPath), destPath]));
}

/** A stylesheet's URLs within the site, each with the destination that it means. */
function references(css: string, destPath: string, site: Site): (CssUrl & { target: string })[] {
  const [, prefix] = splitPrefix(site.options.linkPrefix);
  return cssUrls(css).flatMap((found) => {
    const path = decodePath(splitUrl(found.url)[0]);
    if (path === '' || isExternal(path)) return [];
    const fromRoot = (): string =>
      join(site.entry.siteRoot, path.startsWith(prefix) ? path.slice(prefix.length) : path);
    const target = path.startsWith('/') ? fromRoot() : join(folderOf(destPath), path);
    return { ...found, target: keyOf(target) };
  });
}
