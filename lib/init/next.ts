/** The commands that take a new site from its files to its preview. */
import { resolve } from 'node:path';
import { manifestAt } from './manifest';
import { packageManager } from './package-manager';

/** What the starter's steps load. No range has a sign that a shell would take for its own. */
const PACKAGES = ['grunt', 'esbuild', 'highlight.js', 'pagefind', 'sass-embedded@1', 'sharp'];

const OUR_FOLDER = resolve(__dirname, '../../..');

export function nextCommands(): string[] {
  const { dependencies, devDependencies } = manifestAt('.');
  const has = (name: string): boolean => name in { ...dependencies, ...devDependencies };
  const wanted = PACKAGES.filter((one) => !has(one.replace(/@.*/, '')));
  const { name, add, exec } = packageManager();
  // From version 2, Yarn takes no source without the package's name.
  if (!has('jstatic')) wanted.push(`"${name === 'yarn' ? 'jstatic@' : ''}${ourSource()}"`);
  const install = wanted.length > 0 ? `${add} ${wanted.join(' ')}` : `${name} install`;
  return [install, `${exec} grunt jstatic-serve`];
}

/**
 * Where this copy came from, since the bare name is another package on npm. npx installs a
 * package into a project of its own, whose package.json has that.
 */
function ourSource(): string {
  // pnpm keeps the package itself deeper down, in node_modules/.pnpm/.
  const [, above] = /^(.*)[/\\]node_modules[/\\]\.pnpm[/\\]/.exec(OUR_FOLDER) ?? [];
  const project = above ?? resolve(OUR_FOLDER, '../..');
  const { dependencies, devDependencies } = manifestAt(project);
  const source = dependencies?.jstatic ?? devDependencies?.jstatic;
  if (source === undefined) return OUR_FOLDER;
  return source.startsWith('file:') ? resolve(project, source.slice('file:'.length)) : source;
}
