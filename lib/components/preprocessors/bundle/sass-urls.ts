/** Sass leaves a URL as it was typed. This finds the file that it was typed in, and counts it from there. */
import { cssUrls, forCss } from '../../../formats/css';
import { applyEdits } from '../../../formats/html';
import { folderOf, join } from '../../../util/paths';
import { decodePath, splitUrl } from '../../../util/urls';
import type { Job } from './job';
import { Origins, type RawMap } from './source-maps';
import { isRelative, urlBetween } from './urls';

/** What a URL starts with, up to the first part that Sass computes. */
const URL_START = /(?:url|image-set)\(\s*["']?([^"'#$)]*)/gi;

/** A `url()` that Sass hands on as a value, as a function does. */
interface Template {
  path: string;
  start: string;
}

/**
 * `css`, with its URLs counted from `path`. Each is taken to be from the first file under which it names
 * something: that of its value, of its property, or of its rule, which differ for a variable or a mixin.
 * The map puts what a function or a map gives at the call, so that is looked for in the text of `imports`.
 */
export function rebased(
  css: string,
  map: RawMap,
  path: string,
  imports: Iterable<string>,
  job: Job,
): string {
  const origins = new Origins(css, map);
  let templates: Template[] | undefined;
  const edits = cssUrls(css).flatMap(({ url, start, end }) => {
    if (!isRelative(url)) return [];
    const [name, rest] = splitUrl(url);
    const line = css.lastIndexOf('\n', start) + 1;
    const property = line + css.slice(line, start + 1).search(/\S/);
    const places = [start, property, css.lastIndexOf('{', start)].map((one) => origins.at(one));
    const { path: source = path, line: number = 1 } = places[0] ?? {};
    const typed = job.read(source).split('\n', number).at(-1) ?? '';
    const isTypedThere = typed.includes(name) || startsIn(typed).some((one) => url.startsWith(one));

    templates ??= [path, ...imports].flatMap((file) => templatesIn(file, job.read(file)));
    const fitting = templates
      .filter((one) => url.startsWith(one.start))
      .sort((a, b) => b.start.length - a.start.length);
    const likeliest = isTypedThere ? [] : fitting.filter((one) => one.start !== '');
    const file = [...likeliest, ...places, ...fitting]
      .map((one) => join(folderOf(one?.path ?? path), decodePath(name)))
      .find((one) => job.site.exists(one));
    return file === undefined ? [] : { start, end, text: forCss(urlBetween(path, file)) + rest };
  });
  return applyEdits(css, edits);
}

function startsIn(sass: string): string[] {
  return [...sass.matchAll(URL_START)].map(([, start = '']) => start.trimEnd());
}

/** Those outside comments and plain declarations, whose values go nowhere else. */
function templatesIn(path: string, sass: string): Template[] {
  return sass
    .replace(/\/\*[^]*?\*\/|(?<=^|\s)\/\/.*/g, '')
    .replace(/#\{[^{}]*\}/g, '#')
    .split(/\.sass$/i.test(path) ? '\n' : /[;{}]/)
    .filter((statement) => !/^\s*[\w#-]+\s*:/.test(statement))
    .flatMap(startsIn)
    .map((start) => ({ path, start }));
}
