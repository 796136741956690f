/** Sass and TypeScript that go out as they are, although a page gives them to the browser. */
import type { Element } from '../formats/html';
import type { Output } from '../output/stage';
import { textIn } from '../pages/content';
import type { Project } from '../pages/project';
import { fileText } from '../report/locate';
import type { Cache } from '../store/cache';
import { lineAt } from '../util/error';
import { escapeRegExp } from '../util/escape';
import { isHtml, join, splitName, within } from '../util/paths';
import { decodePath, encodePath, splitPrefix, urlsFrom } from '../util/urls';
import { toList } from '../util/values';

const UNCOMPILED = /\.(?:s[ac]ss|[mc]?ts|[jt]sx)$/i;
const MAY_BE_NAMED = /\.(?:s[ac]ss|[mc]?ts|[jt]sx)\b/i;

type Use = [url: string, role: 'stylesheet' | 'script', base: string];

export function warnOfUncompiled(
  outputs: readonly Output[],
  { plan, problems, files }: Project,
  cache: Cache,
): void {
  const raw = new Map(outputs.filter(isUncompiled).map((one) => [one.dest.normalize(), one.page]));
  if (raw.size === 0) return;

  const { siteRoot, settings } = plan;
  const prefix = decodePath(splitPrefix(settings.linkPrefix)[1]);
  const destOf = ([url, , base]: Use, page: string): string => {
    const found = urlsFrom(within(siteRoot, page) ?? '', base, settings)(url);
    const path = decodePath(found?.pathname ?? '');
    return path.startsWith(prefix) ? join(siteRoot, path.slice(prefix.length)).normalize() : '';
  };

  const pages = outputs.filter(({ dest }) => isHtml(dest));
  // Pages are finished in no fixed order, and the message must not change with it.
  for (const output of pages.sort((a, b) => (a.dest < b.dest ? -1 : 1))) {
    for (const use of usesIn(output, cache)) {
      const dest = destOf(use, output.dest);
      const source = raw.get(dest)?.source;
      if (source === undefined) continue;
      raw.delete(dest);
      const mayHaveTag = [...toList(output.page.source), ...files.read.sort()];
      problems.warn({
        ...(placeOfTag(source, mayHaveTag) ?? { path: source }),
        message: `${source} is published without being compiled, but ${output.dest} loads it as a ${use[1]}.`,
        remedy: `Add the preprocessor "bundle" to its entry, and link to it with {{ "${source}"|link }}.`,
      });
    }
  }
}

/** The first `<link>` or `<script>` in those files that has the name of `source` in it. */
function placeOfTag(source: string, paths: string[]): { path: string; line: number } | undefined {
  const name = splitName(source).join('');
  const spellings = [name, encodePath(name)].map(escapeRegExp).join('|');
  const tag = new RegExp(`<(?:link|script)\\s[^<>]*?(?<=[/"'=])(?:${spellings})(?![\\w.])`, 'i');
  for (const path of paths) {
    const text = fileText(path);
    const found = tag.exec(text);
    if (found) return { path, line: lineAt(text, found.index + found[0].length) };
  }
  return undefined;
}

function isUncompiled({ dest, page }: Output): boolean {
  if (!UNCOMPILED.test(dest) || dest !== page.dest || page.source === undefined) return false;
  // Text or bytes are the work of a step, which may well be a compiler.
  return typeof page.content !== 'string' && !(page.content instanceof Uint8Array);
}

/** The cache keeps the answer, so that a site which only offers such files reads each page once. */
function usesIn({ dest, digest, before, staged }: Output, cache: Cache): Use[] {
  const file = staged ?? (before === digest ? dest : undefined);
  const look = (): string | undefined => file && JSON.stringify(scan(textIn({ file })));
  return JSON.parse(cache.finding(`uncompiled ${digest}`, look) ?? '[]') as Use[];
}

function scan(html: string): Use[] {
  if (!MAY_BE_NAMED.test(html)) return [];
  const { parseHtml } = require('../formats/html') as typeof import('../formats/html');
  try {
    const { elements } = parseHtml(html);
    const base = elements.find(({ name }) => name === 'base')?.attributes.get('href')?.value ?? '';
    return elements.flatMap((element): Use[] => {
      const [url = '', role] = loadedBy(element) ?? [];
      return role && MAY_BE_NAMED.test(url) ? [[url, role, base]] : [];
    });
  } catch {
    // A page that is nested too deeply to parse may still be published.
    return [];
  }
}

/** Browsers pass over any other `type`, such as one that is meant for a compiler in the page. */
function loadedBy({ name, attributes }: Element): [url: string, role: Use[1]] | undefined {
  const value = (key: string): string => attributes.get(key)?.value.trim() ?? '';
  if (name === 'script' && /^(?:|module|\w+\/(?:java|ecma)script)$/i.test(value('type')))
    return [value('src'), 'script'];
  const isSheet = name === 'link' && /(?:^|\s)stylesheet(?:\s|$)/i.test(value('rel'));
  return isSheet && /^(?:|text\/css)$/i.test(value('type'))
    ? [value('href'), 'stylesheet']
    : undefined;
}
