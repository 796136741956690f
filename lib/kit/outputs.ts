/** Finding pages and copied files by their sources, ids and other keys. */
import { posix } from 'node:path';
import type { Context, Site } from '../component';
import { groupBy } from '../util/lists';
import { splitUrl } from '../util/urls';
import { isMissing, toText } from '../util/values';

const ALL_STEPS = Object.freeze({});

/** Sources that are written to become pages. A photo or a script may get a page too, but is still meant itself. */
const DOCUMENT = /\.(?:md|markdown|mdown|mkd|x?html?|swig|hbs|handlebars|mustache|njk|pug|ejs)$/i;

/**
 * A look-up of the outputs by their keys, which is made once a build. An accent may be stored as a
 * character of its own, as on macOS, or as part of its letter: either form finds the other.
 */
export function lookup(
  site: Site,
  name: string,
  keysOf: (output: Context) => string[],
): (key: string) => Context[] {
  const table = site.once(ALL_STEPS, name, () =>
    groupBy(site.outputs, (output) => keysOf(output).map((key) => key.normalize())),
  );
  return (key) =>
    site.once(ALL_STEPS, `${name} ${key}`, () => {
      const found = firstsOf(table.get(key.normalize()) ?? []);
      const exact = found.length > 1 ? found.filter((one) => keysOf(one).includes(key)) : found;
      return exact.length > 0 ? exact : found;
    });
}

/** A source's path, and each ending of it that starts with a folder or the file's name. */
export function endings({ srcPath }: Context): string[] {
  if (srcPath === undefined) return [''];
  const all = [srcPath];
  for (let at = srcPath.indexOf('/'); at !== -1; at = srcPath.indexOf('/', at + 1))
    all.push(srcPath.slice(at + 1));
  return all;
}

/** One source can make thousands of pages, of which only the first in each language is ever meant. */
function firstsOf(pages: Context[]): Context[] {
  if (pages.length === 1) return pages;
  // A redirect has the source of the page that it leads to.
  const outputs = pages.filter(({ redirectTo }) => redirectTo === undefined);
  const alike = groupBy(withoutRawForms(outputs), ({ srcPath, lang }) => [
    `${srcPath}\n${toText(lang)}`,
  ]);
  return [...alike.values()].flatMap((all) => all.slice(0, 1));
}

/** A document that is also published as it is, or as plain text, is still meant as its web page. */
function withoutRawForms(outputs: Context[]): Context[] {
  if (outputs.length < 2) return outputs;
  const isPage = (output: Context): boolean =>
    DOCUMENT.test(output.srcPath ?? '') && !output.copied && isWebPage(output);
  const paged = new Set(outputs.filter(isPage).map(({ srcPath }) => srcPath));
  return outputs.filter((output) => !paged.has(output.srcPath) || isPage(output));
}

/** Of the pages that one source has made, the first in the reader's language, or else the first. */
export function bestFor(language: unknown, pages: readonly Context[]): Context | undefined {
  return (pages.length > 1 ? pages.find(({ lang }) => lang === language) : undefined) ?? pages[0];
}

interface Found {
  /** What was given, apart from its query and anchor, which are the `rest`. */
  name: string;
  rest: string;
  best: Context | undefined;
  /** Another source that the name could mean. */
  rival: Context | undefined;
}

export function findByName(given: string, language: unknown, site: Site): Found {
  const byId = lookup(site, 'id', ({ id }) => (isMissing(id) ? [] : [toText(id)]));
  const [name, rest] = byId(given).length > 0 ? [given, ''] : splitUrl(given);
  const path = posix.normalize(name);

  let found = byId(name);
  if (found.length === 0) found = bySource(site)(path);
  if (found.length === 0) found = lookup(site, 'ending', endings)(path);
  const best = bestFor(language, found);
  const rival = found.find((one) => one.srcPath !== best?.srcPath && one.lang === best?.lang);
  return { name, rest, best, rival };
}

export function bySource(site: Site): (path: string) => Context[] {
  const byEnding = lookup(site, 'ending', endings);
  return (path) =>
    byEnding(path).filter(({ srcPath }) => srcPath?.normalize() === path.normalize());
}

/** Whether a page is HTML or XHTML. One that is not written counts, since another may show its body. */
export function isWebPage({ destPath = '.html' }: Context): boolean {
  return /\.x?html?$/i.test(destPath);
}
