/** Warns of a script that reads environment variables, which a browser does not have. */
import { lineAt } from '../../../util/error';
import { asFailure, type Library } from './esbuild';
import { isInPackage, type Job, type Message } from './job';
import { isScript, loaderFor } from './kinds';
import { Lookups } from './lookups';
import { Origins, type RawMap } from './source-maps';

const MAY_READ = /\b(?:process|import\.meta)\??\.env\b/;
/** esbuild puts these in only for the globals: not in a comment or a string, nor for a variable of the script's. */
const MARKS = { 'process.env': '__jstatic.process.env', 'import.meta.env': '__jstatic.meta.env' };
/** `import.meta.env` is merely undefined, so it is no mistake until a key of it is read. */
const MARKED = /__jstatic\.(?:process\.env|meta\.env(?=[.[]))(?:\??\.[\w$]+)?/g;
/** The script asks whether they are there, or provides them. */
const IS_PREPARED =
  /\btypeof process\b|(?:globalThis|window|self)\.process\b|__jstatic\.meta\.env(?![.[]|\?\.)/;
const GUARD = /^\s*try \{|\btypeof (?:window|document|self|module|exports|require)\b/;

/** `code` is what `files` became. A read that is not in it was unused, or was `NODE_ENV`, which esbuild fills in. */
export async function environmentWarnings(
  files: readonly string[],
  code: string,
  job: Job,
  library: Library,
): Promise<Message[]> {
  if (!MAY_READ.test(code) || /\.process\s*(?:\?\?|\|\|)?=(?!=)/.test(code)) return [];
  const scripts = files.filter((path) => isScript(path) && !isInPackage(path));
  const reads = await Promise.all(scripts.map((path) => readsIn(path, job, library)));
  return reads
    .flat()
    .filter(({ name }) => new RegExp(`${name.replace(/[.?$]/g, '\\$&')}(?![\\w$])`).test(code))
    .map(({ name, ...place }) => ({
      ...place,
      text: `A browser has no ${name}, so the script stops here with an error.`,
      remedy: 'Import the value from a file, or read it from an attribute in the page.',
    }));
}

async function readsIn(
  path: string,
  job: Job,
  { transform }: Library,
): Promise<{ name: string; path: string; line: number | undefined }[]> {
  const text = job.read(path);
  if (!MAY_READ.test(text)) return [];
  const result = await transform(text, {
    loader: loaderFor(path),
    tsconfigRaw: new Lookups(job).tsconfigFor(path),
    define: MARKS,
    sourcemap: 'external',
    logLevel: 'silent',
  }).catch(asFailure);
  if ('errors' in result || IS_PREPARED.test(result.code)) return [];
  const { code, map } = result;
  const origins = new Origins(code, JSON.parse(map) as RawMap);
  const lines = code.split('\n');
  return [...code.matchAll(MARKED)]
    .filter(({ index }) => !isGuarded(lines.slice(0, lineAt(code, index))))
    .map(({ 0: marked, index }) => ({
      name: marked.replace('__jstatic.', '').replace(/^meta/, 'import.meta'),
      path,
      line: origins.at(index)?.line,
    }));
}

/** Whether the last of these lines, or a block around it, allows for a browser. esbuild indents each block. */
function isGuarded(lines: readonly string[]): boolean {
  let depth = Infinity;
  return lines.toReversed().some((line) => {
    const indent = line.search(/\S/);
    if (indent === -1 || indent >= depth) return false;
    // The condition of an `else` is further up, at the same depth.
    depth = /^\s*\} else\b/.test(line) ? indent + 1 : indent;
    return GUARD.test(line);
  });
}
