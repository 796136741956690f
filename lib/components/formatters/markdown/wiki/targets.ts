/** Where a wiki link leads. Each name is one query, so a page depends on its own links alone. */
import type { Context, Site } from '../../../../component';
import { leavesLinksRooted } from '../../../../kit/options';
import { bestFor, endings, isWebPage, lookup } from '../../../../kit/outputs';
import { linkOf } from '../../../../kit/targets';
import { folderOf, join, splitName } from '../../../../util/paths';
import { fromRoot } from '../../../../util/urls';
import { isMissing, toText } from '../../../../util/values';
import type { Mistake } from '../syntax/notes';

export interface Target {
  url?: string;
  problem?: Omit<Mistake, 'typed'>;
}

/** The name as typed, and the reader's language; and for `#Heading` or `../a`, the reader's source. */
export type Wanted = [name: string, language: unknown, source?: string];

const RELATIVE = /^\.\.?\//;

export const TAG_IN_NAME: Target = {
  problem: {
    message: "A wiki link's name cannot hold a template tag, which runs only later.",
    remedy: 'Write [text]({{ name|link }}).',
  },
};

export function findTarget(name: string, page: Context, site: Site): Target {
  if (leavesLinksRooted(site)) {
    site.warn('Wiki links start with "/", though "linkPrefix" asks for relative links.', {
      param: 'wikiLinks',
      remedy: 'Add "links" after "markdown" in the formatters.',
    });
  }
  const needsSource = name.startsWith('#') || RELATIVE.test(name);
  const wanted: Wanted = needsSource ? [name, page.lang, page.srcPath] : [name, page.lang];
  return site.ask('wikiLink', wanted) as Target;
}

export function answer([typed, language, own]: Wanted, site: Site): Target {
  const find = (name: string): Context[] => {
    if (own === undefined) return pagesNamed(name, site);
    if (RELATIVE.test(name)) return pagesNamed(`/${join(folderOf(own), name)}`, site);
    return name ? [] : pagesNamed(`/${own}`, site).filter(({ srcPath }) => srcPath === own);
  };
  // A name may itself hold a "#", as "C# notes" does.
  let found = find(typed);
  const split = found.length === 0 ? typed.indexOf('#') : -1;
  const name = split === -1 ? typed : typed.slice(0, split).trim();
  if (split !== -1) found = find(name);

  const best = bestFor(language, found);
  if (!best) {
    const message = `No page or copied file has the name, id or title "${name}".`;
    const remedy = 'Check the name, and that it is published. For brackets as text, write \\[[.';
    return { problem: { message, remedy } };
  }
  const rival = found.find((one) => one.srcPath !== best.srcPath && one.lang === best.lang);
  if (rival) {
    const message = `"${name}" could be ${best.srcPath} or ${rival.srcPath}.`;
    const remedy = `Write more of the path, as in [[${distinct(best, site)}]].`;
    return { problem: { message, remedy } };
  }

  const link = linkOf(best, site);
  const url = link === undefined ? '' : fromRoot(link);
  const heading = split === -1 ? '' : typed.slice(split + 1).trim();
  if (heading === '') return { url };
  // Only a web page has headings. The fragment of another file is for the program that shows it.
  const { id, problem } = isWebPage(best)
    ? (require('./headings') as typeof import('./headings')).findHeading(heading, best, site)
    : { id: heading, problem: undefined };
  return { url: `${url}#${id.replace(/[\s%{}]/g, encodeURIComponent)}`, problem };
}

const fold = (text: string): string => text.normalize().toLowerCase().replace(/\s+/g, ' ').trim();

/** The endings of a source's path, the longest first. A page's count without its extension and language too. */
function namesOf(output: Context): string[] {
  const { srcPath, copied, lang } = output;
  if (srcPath === undefined) return [];
  const paths = [`/${srcPath}`, ...endings(output)];
  if (copied) return paths;
  const without = (names: string[], ending: string): string[] =>
    names.flatMap((name) => (ending && name.endsWith(ending) ? name.slice(0, -ending.length) : []));
  const stems = without(paths, splitName(srcPath)[1]);
  return [...paths, ...(isMissing(lang) ? [] : without(stems, `.${toText(lang)}`)), ...stems];
}

function pagesNamed(name: string, site: Site): Context[] {
  const key = fold(name);
  let found = lookup(site, 'wiki name', (output) => namesOf(output).map(fold))(key);
  for (const field of ['id', 'title']) {
    if (found.length > 0) break;
    const keysOf = ({ [field]: value }: Context): string[] =>
      isMissing(value) ? [] : [fold(toText(value))];
    found = lookup(site, `wiki ${field}`, keysOf)(key);
  }
  return found;
}

/** The shortest name that means only this page. */
function distinct(page: Context, site: Site): string | undefined {
  const isOwn = (name: string): boolean =>
    pagesNamed(name, site).every(({ srcPath }) => srcPath === page.srcPath);
  return namesOf(page).findLast(isOwn) ?? page.srcPath;
}
