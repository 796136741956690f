/**
 * esbuild makes up the names in a `*.module.css` for each bundle afresh, so two bundles would get the
 * same. It does keep clear of the global names in a bundle, and so is shown those that are taken.
 */
import type * as esbuild from 'esbuild';
import type { Site } from '../../../component';
import type { Compiled } from './job';
import { isCssModule } from './kinds';

const ALL_STEPS = Object.freeze({});
const WORD = /(?:[\w-]|\\[\da-f]{1,6} ?|\\.)+/gi;
/** A few letters if it is minified, and else `file_name`. */
const MAY_BE_MADE_UP = /^[a-z]\w{0,2}$|^[a-z_].*_/i;

/** The names that the bundles so far have taken, in any entry. */
function takenNames(site: Site): Set<string> {
  return site.once(ALL_STEPS, 'names in CSS modules', () => new Set<string>());
}

/** Those that esbuild made up for a script's styles, among other words. */
function namesIn({ imports, files: [, styles] }: Compiled): string[] {
  const words = imports.some(isCssModule) ? styles?.text.match(WORD) : undefined;
  return words?.filter((word) => MAY_BE_MADE_UP.test(word)) ?? [];
}

/** None, unless the bundle has a name that is taken, and so must be compiled again. */
export function namesToAvoid(bundle: Compiled, site: Site): string[] {
  const taken = takenNames(site);
  return namesIn(bundle).some((name) => taken.has(name)) ? [...taken].sort() : [];
}

export function takeNames(bundle: Compiled, site: Site): void {
  const taken = takenNames(site);
  for (const name of namesIn(bundle)) taken.add(name);
}

/** Adds an empty rule with these names to a script's styles. Minifying removes it. */
export function avoiding(names: readonly string[]): esbuild.Plugin {
  return {
    name: 'names',
    setup(build) {
      if (names.length === 0) return;
      // Only a script can be injected.
      build.initialOptions.inject = ['jstatic:taken-names.js'];
      build.onResolve({ filter: /^jstatic:taken-names\./ }, ({ path }) => ({
        path: path.slice('jstatic:'.length),
        namespace: 'jstatic',
        sideEffects: false,
      }));
      build.onLoad({ filter: /^/, namespace: 'jstatic' }, ({ path }) =>
        path.endsWith('.js')
          ? { contents: 'import "jstatic:taken-names.css"' }
          : { contents: `.${names.join('.')} {}`, loader: 'css' },
      );
    },
  };
}
