/** An import whose path is partly computed, like ``import(`./l/${name}.js`)``, bundles each file that it could mean. */
import { resolve } from 'node:path';
import type * as esbuild from 'esbuild';
import { asFailure, type Library } from './esbuild';
import { loaderFor } from './kinds';

export interface Glob {
  call: 'import' | 'require';
  /** Counted from the script, with `*` and `**` for what is computed. */
  pattern: string;
}

/** A quick test, to spare most scripts the parser: a call whose argument is no plain string. */
const MAY_HAVE_GLOB = /\b(?:import|require)\s*\((?!\s*(?:"[^"]*"|'[^']*')\s*\))/;
/** Deep enough that no `../` leads out of it to a real folder. */
const NOWHERE = resolve('/', 'no such folder/'.repeat(20));

/**
 * esbuild expands a glob without asking a plugin, and a build that fails does not list them. But it
 * names each one whose folder is missing, so it is given the script in a folder that does not exist.
 */
export async function globsIn(
  path: string,
  contents: string,
  tsconfigRaw: esbuild.TsconfigRaw,
  { build }: Library,
): Promise<Glob[]> {
  if (!MAY_HAVE_GLOB.test(contents)) return [];
  const { errors } = await build({
    stdin: { contents, loader: loaderFor(path), resolveDir: NOWHERE },
    tsconfigRaw,
    bundle: true,
    external: ['*'],
    format: 'esm',
    write: false,
    logLevel: 'silent',
  }).catch(asFailure);
  return errors.flatMap(({ text }) => {
    const [, call, pattern] = /^Could not resolve (import|require)\("(.*)"\)$/.exec(text) ?? [];
    return pattern === undefined ? [] : { call: call as Glob['call'], pattern };
  });
}
