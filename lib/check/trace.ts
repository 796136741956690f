/** Finding where a reference in the built site was typed. */
import { posix } from 'node:path';
import { fileText, fileTexts } from '../report/locate';
import type { Problem } from '../report/problems';
import { TextIndex } from '../report/text-index';
import { groupBy } from '../util/lists';
import { fromProject, isHidden, join } from '../util/paths';
import { count } from '../util/suggest';
import { decodePath, splitUrl } from '../util/urls';
import { Listing } from './listing';

export interface Finding {
  /** The built file, from the site root. */
  file: string;
  offset: number;
  url: string;
  message: string;
  remedy?: string;
}

interface BuiltSite {
  siteRoot: string;
  prefix: string;
  written: ReadonlyMap<string, { source?: string }>;
}

/** Searching the project is slow, and nobody reads further than this. */
const MOST_SEARCHES = 100;

/** Puts each at the line of its source. One that is in no source, and so in a template, is given once. */
export function trace(findings: Finding[], site: BuiltSite): Problem[] {
  const { siteRoot, prefix, written } = site;
  const sourceOf = (file: string): string | undefined =>
    written.get(fromProject(join(siteRoot, file)))?.source;
  const textOf = fileTexts();
  const inSources: Problem[] = [];
  const builtTextOf = fileTexts();
  const elsewhere = findings.filter(({ file, offset, url, message, remedy }) => {
    const path = sourceOf(file);
    if (path === undefined) return true;
    const text = textOf(path);
    // A URL such as "/" is too short to search for, but a copy has it in the same place.
    const isCopy = (): boolean => text.text === builtTextOf(join(siteRoot, file)).text;
    const line = lineOf(url, text, prefix) ?? (isCopy() ? text.lineAt(offset) : undefined);
    if (line !== undefined) inSources.push({ path, line, message, remedy });
    return line === undefined;
  });

  let texts: [path: string, text: string][] | undefined;
  const originOf = (url: string, source: string, maySearch: boolean): string => {
    const places = (maySearch ? (texts ??= projectTexts(site)) : []).flatMap(([path, text]) => {
      const line = lineOf(url, new TextIndex(text), prefix);
      return line === undefined ? [] : `${path}:${line}`;
    });
    return places.length > 0
      ? `This is the page of ${source}, and that URL is typed at ${places.slice(0, 3).join(' and ')}.`
      : `This is the page of ${source}, which does not hold that URL: look in its templates, its data and the pages that it shows.`;
  };
  const groups = [...groupBy(elsewhere, ({ message }) => [message]).values()];
  const inTemplates = groups.map((all, index): Problem => {
    const { file, offset, url, message, remedy } = all[0] as Finding;
    const path = join(siteRoot, file);
    const others = new Set(all.map((one) => one.file)).size - 1;
    const source = sourceOf(file);
    const sentences = [
      source === undefined
        ? 'This file has no source in jstatic.'
        : originOf(url, source, index < MOST_SEARCHES),
      others > 0 && `It is also in ${count(others, 'other file')}.`,
      remedy,
    ];
    const line = textOf(path).lineAt(offset);
    return { path, line, message, remedy: sentences.filter(Boolean).join(' ') };
  });
  return [...inSources, ...inTemplates];
}

const TEMPLATE_OR_DATA =
  /\.(?:html?|swig|njk|nunjucks|hbs|handlebars|mustache|ejs|pug|jade|liquid|twig|ya?ml|jsonc?|toml|less|s[ac]ss|css)$|^Gruntfile\./i;

/** The project's templates and data, and after them the sources of its pages. */
function projectTexts({ siteRoot, written }: BuiltSite): [path: string, text: string][] {
  const skips = (folder: string): boolean =>
    isHidden(folder) || /(?:^|\/)node_modules$/.test(folder) || folder === fromProject(siteRoot);
  const sources = new Set([...written.values()].flatMap(({ source }) => source ?? []));
  const others = new Listing('.')
    .below('', skips)
    .filter((path) => TEMPLATE_OR_DATA.test(path) && !written.has(path) && !sources.has(path));
  const pages = [...sources].filter(
    (path) => TEMPLATE_OR_DATA.test(path) || /\.(?:md|markdown)$/i.test(path),
  );
  return [...others.sort(), ...pages.sort()].map((path) => [path, fileText(path)]);
}

/** What comes before a URL in Markdown, HTML, CSS or data, as against a word in prose. */
const BEFORE_URL = /(?<=[("'<=]|[,:] +|^ *- +)/my;
const BEFORE_NAME = new RegExp(`(?<=${BEFORE_URL.source}(?:[\\w.%-]+/)*)`, 'my');
const AFTER_EXTENSION = /(?<=\.\w+)/y;
const AFTER_TAG = /(?<=(?:\}\}|%>)\/?)/y;
const END_OF_URL = /(?![\w/-])/y;

/** Where a text has a URL. The formatter "links" may have added the prefix, or kept only its name or anchor. */
function lineOf(url: string, text: TextIndex, prefix: string): number | undefined {
  const [path, rest] = splitUrl(url);
  const name = posix.basename(path);
  const wholes = [url, url.startsWith(prefix) ? url.slice(prefix.length - 1) : url].flatMap(
    (whole) => [whole, decodePath(whole)],
  );
  const forms = [...new Set(wholes)]
    .filter((whole) => whole.length > 1)
    .map((whole): [before: RegExp, text: string] => [BEFORE_URL, whole]);
  if (name.includes('.')) forms.push([BEFORE_NAME, name + rest]);
  if (rest.length > 1) forms.push([AFTER_EXTENSION, rest]);
  // A template may print the prefix, or the site's URL, and go on with the rest.
  if (path.length > prefix.length && path.startsWith(prefix))
    forms.push([AFTER_TAG, url.slice(prefix.length)]);
  for (const [before, form] of forms) {
    const line = text.lineWith(before, form, END_OF_URL);
    if (line !== undefined) return line;
  }
  return undefined;
}
