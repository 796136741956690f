/**
 * Runs dist/bundle.js. To find, read and compile its modules one by one would add a fifth to a small rebuild.
 * Every entry point of the package comes through here, so the main thread has one copy of each module.
 */
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import type * as Bundle from './bundled';
import { CachedScript } from './code-cache';

type Wrapper = (require: NodeJS.Require, module: object, folder: string) => void;

const FILE = resolve(__dirname, '../bundle.js');
const script = new CachedScript(FILE);
const loaded = { exports: {} };
(script.run() as Wrapper)(createRequire(FILE), loaded, dirname(FILE));

export const { tasks, libraries } = loaded.exports as typeof Bundle;

export function saveCompiledCode(): void {
  script.save();
}
