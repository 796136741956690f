import type * as esbuild from 'esbuild';
import type { Library } from './esbuild';
import { globsIn } from './globs';
import { isTypeScript, loaderFor } from './kinds';

/**
 * A `classic` script neither imports nor exports, and its top-level names are globals. A `library` is
 * a module that exports values, and one of `types` has nothing else in it.
 */
export type ScriptKind = 'classic' | 'module' | 'library' | 'types';

/** How a script that suits any loader, as jQuery does, finds out which it has. */
const ASKS_FOR_LOADER = /\btypeof\s*\(?\s*(?:module|exports|define|require)\b/;

export async function kindOfScript(
  path: string,
  contents: string,
  tsconfigRaw: esbuild.TsconfigRaw,
  library: Library,
): Promise<ScriptKind> {
  const mayBeClassic = /\.[jt]s$/i.test(path);
  // As text with no file, since "type": "module" in the project's package.json says nothing of a page's scripts.
  const probe = await library
    .build({
      stdin: { contents, loader: loaderFor(path) },
      tsconfigRaw,
      format: 'esm',
      treeShaking: false,
      minifyWhitespace: true,
      legalComments: 'none',
      metafile: true,
      write: false,
      logLevel: 'silent',
    })
    .catch(() => undefined);
  // It has a mistake, which compiling it will report, or it is too old for the strict mode of modules.
  if (!probe)
    return mayBeClassic && !/^\s*(?:import|export)\b/m.test(contents) ? 'classic' : 'module';

  const [input] = Object.values(probe.metafile.inputs);
  const [output] = Object.values(probe.metafile.outputs);
  const code = probe.outputFiles[0]?.text.trim() ?? '';
  if (
    isTypeScript(path) &&
    code === '' &&
    /^\s*(?:export|declare|interface|type)\b/m.test(contents)
  )
    return 'types';
  if (input?.format === 'esm')
    return output?.exports.length || /(?:^|[;}])export\*from"/.test(code) ? 'library' : 'module';
  // A browser can follow the `import()` of a classic script, but not to TypeScript.
  const cannotRequire = !ASKS_FOR_LOADER.test(contents);
  const needsOthers =
    output?.imports.some(({ kind }) =>
      kind === 'dynamic-import' ? isTypeScript(path) : cannotRequire,
    ) ||
    (await globsIn(path, contents, tsconfigRaw, library)).some(({ call, pattern }) =>
      call === 'import' ? isTypeScript(pattern) : cannotRequire,
    );
  return mayBeClassic && !needsOthers ? 'classic' : 'module';
}
