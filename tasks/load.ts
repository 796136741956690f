/** Loads our modules from dist/bundle.js. To find, read and compile two hundred files takes as long as a small rebuild. */
import { dirname, posix, resolve } from 'node:path';
import { CachedScript } from './code-cache';

interface Module {
  exports: object;
}
type Define = (exports: object, require: unknown, module: Module, folder: string) => void;

const DIST = dirname(__dirname);
const script = new CachedScript(resolve(DIST, 'bundle.js'));
const definitions = script.run() as Record<string, Define | undefined>;
/** Ours are here, and not in Node's own cache. */
export const loaded = new Map<string, Module>();

/** `name` is counted from dist/, and is written as for `require`. */
export function load(name: string): unknown {
  const path = `${name}.js` in definitions ? `${name}.js` : `${name}/index.js`;
  const define = definitions[path];
  if (!define) return require(`../${name}`);
  let module = loaded.get(path);
  if (module) return module.exports;
  loaded.set(path, (module = { exports: {} }));
  const folder = posix.dirname(path);
  try {
    define(module.exports, requireFrom(folder), module, resolve(DIST, folder));
  } catch (error) {
    loaded.delete(path);
    throw error;
  }
  return module.exports;
}

function requireFrom(folder: string): unknown {
  const from = (name: string): unknown =>
    name.startsWith('.') ? load(posix.join(folder, name)) : require(name);
  return Object.assign(from, { resolve: require.resolve, cache: require.cache });
}

export function saveCompiledCode(): void {
  script.save();
}
