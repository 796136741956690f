/** A project's package.json. */
import * as fs from 'node:fs';
import { isPlainObject } from '../util/values';

interface Manifest {
  type?: string;
  packageManager?: unknown;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

/** Empty where there is none. npm explains a broken one better than we could. */
export function manifestAt(folder: string): Manifest {
  try {
    const value: unknown = JSON.parse(fs.readFileSync(`${folder}/package.json`, 'utf8').trim());
    return isPlainObject(value) ? value : {};
  } catch {
    return {};
  }
}
