/** The URLs in a file of a built site, in each of the formats that can refer to other files. */
import { isHtml } from '../util/paths';
import { cssUrls } from './css';
import { loadParser } from './html';
import { mapUrls } from './html-urls';
import { startTagsIn } from './start-tags';

export type Format = 'html' | 'css' | 'xml' | 'json' | 'script';

export interface Urls {
  urls: string[];
  /** The `href` of its `<base>`. */
  base?: string;
}

const FORMATS: [RegExp, Format][] = [
  [/\.css$/i, 'css'],
  [/\.(?:xml|rss|atom|svg|xslt?|opml)$/i, 'xml'],
  [/\.(?:json|webmanifest)$/i, 'json'],
  [/\.[mc]?js$/i, 'script'],
  [/\.(?:[xs]html|php)$/i, 'html'],
];

/** Where any text may stand, a bare name such as `plan.pdf` is more likely a title. */
const PLAINLY_URL = /^(?:\.{0,2}\/|https?:\/\/)[^\n<>]+$/i;
/** The attributes of XML, and the keys of JSON, that hold a URL. */
const URL_NAME = /(?:^|[:_])(?:href|src|url|icon|favicon|logo|image|avatar)$/i;
const QUOTED_URL = /(["'`])((?:\.{0,2}\\?\/|https?:)[^"'`\n]*)(?=\1)/g;
const SOURCE_MAP = /(?<=\/[/*]# sourceMappingURL=)(?!data:)[^\s*]+/g;

export function formatOf(path: string): Format | undefined {
  return isHtml(path) ? 'html' : FORMATS.find(([ending]) => ending.test(path))?.[1];
}

/** Throws if HTML is nested too deeply to be read. */
export function urlsIn(text: string, format: Format): Urls {
  if (format === 'html') return inHtml(text);
  return { urls: { css: inCss, xml: inXml, json: inJson, script: inScript }[format](text) };
}

function inHtml(html: string): Urls {
  const found: Urls = { urls: [] };
  const elements = startTagsIn(html);
  mapUrls({ elements, html }, (url, { name }) => {
    if (name === 'base') found.base ??= url;
    else found.urls.push(url);
    return url;
  });
  const scriptEnd = /<\/script|$/gi;
  for (const { start } of elements.filter(({ name }) => name === 'script')) {
    scriptEnd.lastIndex = start;
    const code = html.slice(html.indexOf('>', start) + 1, scriptEnd.exec(html)?.index);
    for (const url of inScript(code)) found.urls.push(url);
  }
  return found;
}

function inCss(css: string): string[] {
  return [...cssUrls(css).map(({ url }) => url), ...(css.match(SOURCE_MAP) ?? [])];
}

/** Only a URL that is written whole, as one string, can be found. */
function inScript(code: string): string[] {
  const strings = [...code.matchAll(QUOTED_URL)].map(([, , string = '']) =>
    string.replace(
      /\\(?:u([\da-f]{4})|x([\da-f]{2})|(.))/gi,
      (_, u?: string, x?: string, char?: string) =>
        char ?? String.fromCharCode(parseInt(u ?? x ?? '', 16)),
    ),
  );
  return [...strings, ...(code.match(SOURCE_MAP) ?? [])];
}

/** A feed has its items' HTML as text. */
function inValue(value: string, name: string): string[] {
  if (value.includes('<')) return inHtml(value).urls;
  return URL_NAME.test(name) || PLAINLY_URL.test(value.trim()) ? [value.trim()] : [];
}

function inJson(json: string): string[] {
  const found: string[][] = [];
  try {
    JSON.parse(json, (key, value: unknown) => {
      if (typeof value === 'string') found.push(inValue(value, key));
      return value;
    });
  } catch (error) {
    // No browser or reader gets anything out of it either.
    if (!(error instanceof SyntaxError)) throw error;
  }
  return found.flat();
}

function inXml(xml: string): string[] {
  const { Parser } = loadParser();
  const found: string[][] = [];
  let text = '';
  new Parser(
    {
      onopentagname: () => void (text = ''),
      onattribute(name, value) {
        if (URL_NAME.test(name)) found.push([value]);
        else if (value.includes('url(')) found.push(inCss(value));
      },
      ontext: (piece) => void (text += piece),
      onclosetag(name) {
        found.push(name === 'style' ? inCss(text) : inValue(text, name));
        text = '';
      },
      onprocessinginstruction(name, data) {
        if (name === '?xml-stylesheet') found.push(inHtml(`<link ${data}>`).urls);
      },
    },
    { xmlMode: true },
  ).end(xml);
  return found.flat();
}
