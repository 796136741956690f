/** One source and all that it imports, through esbuild. */
import { resolve } from 'node:path';
import type * as esbuild from 'esbuild';
import { messageOf } from '../../../util/error';
import { sortBy } from '../../../util/lists';
import { encodePath } from '../../../util/urls';
import { toList } from '../../../util/values';
import { avoiding } from './css-modules';
import { environmentWarnings } from './environment';
import { asFailure, isUnresolved, optionsOf, told, type Failure, type Library } from './esbuild';
import { Inputs } from './inputs';
import { isInPackage, type Compiled, type Job, type Links, type Message } from './job';
import { isScript, isTypeScript, loaderFor } from './kinds';
import { Lookups } from './lookups';
import { kindOfScript } from './script-kind';

/** What a bundle must know of the others. That is known only after a first run, which tells what it needs. */
interface Surroundings {
  links: Links;
  /** What its CSS modules must not call their classes. */
  takenNames: string[];
}

const ALONE: Surroundings = { links: {}, takenNames: [] };
const NOTHING: Compiled = { files: [], imports: [], references: [], warnings: [] };

/** A source is compiled again with its surroundings, since to put those in afterwards would spoil its map. */
export function compile(path: string, job: Job, around = ALONE): Promise<Compiled> {
  return job.remember(['bundle', path, around], async () => {
    const library = job.site.require('esbuild') as Library;
    await checkTarget(job, library);
    if (!isScript(path)) return bundled(path, around, undefined, job, library);

    const text = job.read(path);
    const tsconfig = new Lookups(job).tsconfigFor(path);
    const kind = await kindOfScript(path, text, tsconfig, library);
    if (kind === 'types') return NOTHING;
    if (kind === 'classic') return classic(path, text, tsconfig, job, library);
    return bundled(path, around, kind === 'library' ? 'esm' : 'iife', job, library);
  });
}

/** esbuild refuses a target in several ways, of which some look like a mistake in the source. */
async function checkTarget({ params: { target }, site }: Job, library: Library): Promise<void> {
  for (const one of toList(target)) {
    await library.transform('', { target: one, logLevel: 'silent' }).catch((cause: unknown) => {
      if (!/\btarget\b/.test(messageOf(cause))) throw cause;
      throw site.error(`esbuild does not know the target "${one}".`, {
        param: 'target',
        remedy: 'Write it like "es2020", or as a list like ["chrome90", "safari15"].',
        cause,
      });
    });
  }
}

/** Bundling would hide its globals. */
async function classic(
  path: string,
  text: string,
  tsconfigRaw: esbuild.TsconfigRaw,
  job: Job,
  library: Library,
): Promise<Compiled> {
  const { minify, ...common } = optionsOf(job);
  const options = { ...common, tsconfigRaw, loader: loaderFor(path), sourcefile: encodePath(path) };
  const isMinified = /\.min\.js$/i.test(path);
  const isLowered =
    options.target !== undefined || (!isMinified && (await isTooNew(text, options, library)));
  const check = (code: string): Promise<Message[]> =>
    environmentWarnings([path], code, job, library);
  if (!isLowered && (!minify || isMinified) && !isTypeScript(path))
    return { ...NOTHING, warnings: await check(text), isFinal: true };
  const result = await library
    .transform(text, {
      ...options,
      minifySyntax: minify,
      minifyWhitespace: minify,
      // The helpers for older browsers are globals too, and short names would clash with other scripts'.
      minifyIdentifiers: minify && !isLowered,
    })
    .catch(asFailure);
  const tell = (message: esbuild.Message): Message =>
    told(message, path, (_, line) => ({ path, line }));
  const warnings = result.warnings.map(tell);
  if ('errors' in result) return { ...NOTHING, warnings, error: result.errors.map(tell)[0] };
  return {
    ...NOTHING,
    warnings: [...warnings, ...(await check(result.code))],
    files: [{ ext: '.js', text: result.code, map: result.map || undefined }],
  };
}

/** Whether a script has syntax that `options.supported` rules out. */
async function isTooNew(
  text: string,
  options: esbuild.TransformOptions,
  { transform }: Library,
): Promise<boolean> {
  if (!/@|\b(?:accessor|using)\s/.test(text)) return false;
  const codeWith = (supported: typeof options.supported): Promise<string | undefined> =>
    transform(text, { ...options, supported, sourcemap: false })
      .catch(asFailure)
      .then((result) => ('code' in result ? result.code : undefined));
  return (await codeWith(options.supported)) !== (await codeWith({}));
}

/** A script is wrapped in a function, so that any `<script>` can load it, unless only a module will do. */
async function bundled(
  path: string,
  around: Surroundings,
  format: 'iife' | 'esm' | undefined,
  job: Job,
  library: Library,
): Promise<Compiled> {
  const inputs = new Inputs(path, around.links, job, library);
  const result = await library
    .build({
      ...optionsOf(job),
      format,
      entryPoints: [resolve(path)],
      absWorkingDir: resolve('.'),
      // Nothing is written. The sources in a map are counted from here.
      outfile: format ? 'bundle.js' : 'bundle.css',
      allowOverwrite: true,
      write: false,
      bundle: true,
      metafile: true,
      nodePaths: toList(job.params.loadPaths).map((folder) => resolve(folder)),
      ...(!format && { conditions: ['style'], mainFields: ['style', 'main'] }),
      plugins: [avoiding(around.takenNames), inputs.plugin()],
    })
    .catch(asFailure);
  if (inputs.thrown.length > 0) throw inputs.thrown[0];
  if (format === 'iife' && (inputs.importsUrl || needsModule(result)))
    return bundled(path, around, 'esm', job, library);
  // A package.json can lead an import to any file, and esbuild does not tell which one it missed.
  if (result.errors.some(isUnresolved)) job.site.uncacheable(`an import of ${path} was not found`);

  const tell = (message: esbuild.Message): Message =>
    told(message, path, (file, line, column) => inputs.placeOf(file, line, column));
  // Files are loaded side by side, and so in no fixed order.
  const warnings = sortBy(
    [...inputs.warnings, ...result.warnings.map(tell).filter(isUsers)],
    'path',
  );
  const [error] = [...sortBy(inputs.errors, 'path'), ...result.errors.map(tell)];
  const report = { ...NOTHING, imports: [...inputs.imports].sort(), warnings, error };
  if (error || !('metafile' in result)) return report;

  const textOf = (ext: string): string | undefined =>
    result.outputFiles.find((file) => file.path.endsWith(ext))?.text;
  const importerOf = (file: string | undefined): string | undefined =>
    Object.entries(result.metafile.inputs)
      .filter(([, { imports }]) => imports.some((one) => one.path === file))
      .map(([importer]) => importer)
      .sort()[0];
  const references = [...inputs.references.values()].map((one) =>
    one.inScript ? { ...one, place: { path: importerOf(one.file) ?? path } } : one,
  );
  const scripts = [...inputs.scripts].sort();
  return {
    ...report,
    warnings: [
      ...warnings,
      ...(await environmentWarnings(scripts, textOf('.js') ?? '', job, library)),
    ],
    files: (['.js', '.css'] as const).flatMap((ext) => {
      const text = textOf(ext);
      return text === undefined ? [] : { ext, text, map: textOf(`${ext}.map`) };
    }),
    references: [...sortBy(references, 'key')],
    isInCycle: Object.values(result.metafile.inputs).some(({ imports }) =>
      imports.some((one) => one.path === path),
    ),
  };
}

function needsModule({ errors, warnings }: Failure): boolean {
  return (
    errors.some(({ text }) => text.startsWith('Top-level await')) ||
    warnings.some(({ id }) => id === 'empty-import-meta')
  );
}

function isUsers({ path = '' }: Message): boolean {
  return !isInPackage(path);
}
