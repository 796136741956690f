/** Optional packages, which the user installs: looked for in the project, then beside jstatic. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { BuildError } from './error';
import { getOrMake } from './values';

export class Packages {
  private readonly files = new Map<string, string | undefined>();

  private fileOf(name: string): string | undefined {
    return getOrMake(this.files, name, () => {
      try {
        return require.resolve(name, { paths: [resolve('.'), __dirname] });
      } catch {
        return undefined;
      }
    });
  }

  load(name: string): unknown {
    const file = this.fileOf(name);
    if (file !== undefined) return require(file);
    const [pack] = /^(?:@[^/]+\/)?[^/]+/.exec(name) ?? [name];
    throw new BuildError(`This step needs the package "${pack}", which is not installed.`, {
      param: '',
      remedy: `Run: npm install --save-dev ${pack}`,
    });
  }

  /** The installed version; empty if there is none. */
  versionOf(name: string): string {
    let file = this.fileOf(name);
    for (; file !== undefined && file !== dirname(file); file = dirname(file)) {
      const manifest = `${dirname(file)}/package.json`;
      if (!existsSync(manifest)) continue;
      const { version } = JSON.parse(readFileSync(manifest, 'utf8')) as { version?: string };
      if (version) return version;
    }
    return '';
  }
}
