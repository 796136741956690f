/** Sass to CSS, whose URLs are counted from the file that was compiled. */
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Sass from 'sass';
import type { Site } from '../../../component';
import { AT_STEP } from '../../../util/error';
import { folderOf, fromProject, join } from '../../../util/paths';
import { decodePath } from '../../../util/urls';
import {
  isInPackage,
  messageFor,
  tied,
  type Job,
  type Message,
  type Place,
  type Report,
} from './job';
import { sassFileAt, sassFileFor } from './sass-files';
import { rebased } from './sass-urls';
import type { RawMap } from './source-maps';

export interface CompiledSass extends Report {
  css: string;
  /** Its sources are counted from the project's folder. */
  map?: RawMap;
}

/** Sass 2 cannot compile Bootstrap 5, nor much else that is older than it. */
const INSTALL = 'npm install --save-dev sass-embedded@1';

const pathOf = (url: string | URL): string => fromProject(fileURLToPath(url));

export function compileSass(path: string, job: Job): Promise<CompiledSass> {
  return job.remember(['sass', path], () => run(path, job));
}

async function run(path: string, job: Job): Promise<CompiledSass> {
  const { sass, isEmbedded } = loadSass(job.site);
  const imports = new Set<string>();
  const warnings: Message[] = [];
  let unreadable: Message | undefined;

  const load = tied((url: URL): Sass.ImporterResult => {
    const file = pathOf(url);
    if (file !== path) imports.add(file);
    try {
      return { contents: job.read(file), syntax: syntaxOf(file), sourceMapUrl: url };
    } catch (error) {
      unreadable = messageFor(error, file);
      throw error;
    }
  });
  const importer = (
    find: (url: string, context: Sass.CanonicalizeContext) => string | undefined,
  ): Sass.Importer<'sync'> => ({
    load,
    canonicalize: tied((url, context) => {
      const file = find(url, context);
      return file === undefined ? null : pathToFileURL(file);
    }),
  });
  const find = (
    url: string,
    { fromImport, containingUrl }: Sass.CanonicalizeContext,
  ): string | undefined =>
    url.startsWith('file:')
      ? sassFileAt(pathOf(url), fromImport, job.site)
      : sassFileFor(decodePath(url), containingUrl ? pathOf(containingUrl) : path, fromImport, job);

  try {
    const url = pathToFileURL(path);
    const { contents, syntax } = load(url);
    const options: Sass.StringOptions<'sync'> = {
      url,
      syntax,
      // Two objects, since `quietDeps` silences the files that come from any but the first.
      importer: importer(find),
      importers: [{ ...importer(find), nonCanonicalScheme: 'pkg' }],
      quietDeps: true,
      verbose: true,
      logger: loggerFor(path, warnings),
      charset: false,
      sourceMap: true,
      sourceMapIncludeSources: job.params.sourcemap ?? false,
    };
    // Each package is much slower the other way.
    const { css, sourceMap } = isEmbedded
      ? await sass.compileStringAsync(contents, options as Sass.StringOptions<'sync' | 'async'>)
      : sass.compileString(contents, options);
    const raw = sourceMap as unknown as RawMap;
    const map = {
      ...raw,
      sources: raw.sources.map((one) => (one.startsWith('file:') ? pathOf(one) : path)),
    };
    return { css: rebased(css, map, path, imports, job), map, imports: [...imports], warnings };
  } catch (error) {
    if (!unreadable && !(error instanceof sass.Exception)) throw error;
    const failure = unreadable ?? failureOf(error as Sass.Exception, path, sass.info);
    return { css: '', imports: meantImports(path, imports, job), warnings, error: failure };
  }
}

function loadSass(site: Site): { sass: typeof Sass; isEmbedded: boolean } {
  let cause: unknown;
  for (const name of ['sass-embedded', 'sass']) {
    try {
      return { sass: site.require(name) as typeof Sass, isEmbedded: name !== 'sass' };
    } catch (error) {
      cause ??= error;
    }
  }
  throw site.error('This step needs a package that is not installed: sass-embedded or sass.', {
    ...AT_STEP,
    remedy: `Run: ${INSTALL}`,
    cause,
  });
}

function syntaxOf(path: string): Sass.Syntax {
  if (/\.css$/i.test(path)) return 'css';
  return /\.sass$/i.test(path) ? 'indented' : 'scss';
}

function placeOf(span: Sass.SourceSpan | undefined, path: string): Place {
  return span?.url?.protocol === 'file:'
    ? { path: pathOf(span.url), line: span.start.line + 1 }
    : { path };
}

/** The calls and imports that led to a message, innermost first. Sass gives them only as text. */
function framesOf(stack = ''): { path: string; line: number }[] {
  return [...stack.matchAll(/^(.+?) (\d+):\d+ /gm)].map(([, file = '', line]) => ({
    path: file.startsWith('file:') ? pathOf(file) : fromProject(file),
    line: Number(line),
  }));
}

function failureOf(error: Sass.Exception, path: string, info: string): Message {
  const place = placeOf(error.span, path);
  const text = error.sassMessage.replace(/^Error: /, '');
  if (text.startsWith("Can't find stylesheet"))
    return {
      ...place,
      text,
      remedy: 'Sass looks beside this file, in "loadPaths" and in node_modules.',
    };
  const caller = framesOf(error.sassStack).find(
    (one) => one.path !== place.path && !isInPackage(one.path),
  );
  const isTooNew = isInPackage(place.path ?? '') && !/^\S+\t1\./.test(info);
  const remedies = [
    ...(caller ? [`It is reached from ${caller.path}:${caller.line}.`] : []),
    ...(isTooNew ? [`If this package is written for Sass 1, run: ${INSTALL}`] : []),
  ];
  return { ...place, text, remedy: remedies.join(' ') || undefined };
}

function loggerFor(path: string, warnings: Message[]): Sass.Logger {
  return {
    warn(message, { deprecation, span, stack }) {
      const place = span ? placeOf(span, path) : (framesOf(stack)[0] ?? { path });
      // Neither is the user's to mend: Bootstrap, for one, is set up by `@import`.
      if (
        deprecation &&
        (isInPackage(place.path ?? '') || message.startsWith('Sass @import rules'))
      )
        return;
      const [text = '', ...more] = message.trim().split(/\n+/);
      warnings.push({ ...place, text, remedy: more.join(' ') || undefined });
    },
    debug: (text, { span }) => void warnings.push({ ...placeOf(span, path), text }),
  };
}

/**
 * Sass stops at its first error. The files that it did not get to must not be taken for stylesheets
 * of their own, each with errors that mislead.
 */
function meantImports(path: string, loaded: ReadonlySet<string>, job: Job): string[] {
  const files = new Set([path, ...loaded]);
  for (const file of files) {
    if (isInPackage(file)) continue;
    try {
      for (const [rule] of job
        .read(file)
        .matchAll(/(?<=^|[;{}])\s*@(?:use|forward|import)\s(?:,\s*|[^;\n])+/gm)) {
        for (const [name] of rule.matchAll(/(?<=["'\s])[^"'\s,]+/g)) {
          const found =
            sassFileAt(join(folderOf(file), name), true, job.site) ??
            sassFileFor(name, file, true, job);
          if (found !== undefined) files.add(found);
        }
      }
    } catch {
      // Sass reports what is wrong with it, once it gets that far.
    }
  }
  return [...files].slice(1);
}
