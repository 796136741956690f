/** Installed packages: looked for in the project, then beside jstatic. */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AT_STEP, BuildError, codeOf } from './error';
import { importModule } from './outside-code';
import { getOrMake } from './values';

interface Resolver {
  resolve(name: string, parent: string): string;
}

interface Manifest {
  version?: string;
  dependencies?: Record<string, string>;
}

/** `highlight.js` for `highlight.js/lib/core`. */
function packageOf(name: string): string {
  return /^(?:@[^/]+\/)?[^/]+/.exec(name)?.[0] ?? name;
}

/** A package's folder and manifest, as code in the folder `from` would find it. */
export function findPackage(
  name: string,
  from: string,
): { folder: string; manifest: Manifest } | undefined {
  const folder = `${from}/node_modules/${name}`;
  if (!existsSync(`${folder}/package.json`))
    return from === dirname(from) ? undefined : findPackage(name, dirname(from));
  return {
    folder,
    manifest: JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')) as Manifest,
  };
}

const homes = (): string[] => [resolve('.'), __dirname];

/** The version of a package and of each that it depends on, since many only wrap another. */
function installedVersions(name: string): string {
  const found = homes()
    .map((home) => findPackage(name, home))
    .find(Boolean);
  if (!found) return '';
  const { version, dependencies = {} } = found.manifest;
  const folder = realpathSync(found.folder);
  return [
    version,
    ...Object.keys(dependencies).map((one) => findPackage(one, folder)?.manifest.version),
  ].join();
}

/**
 * For each project's folder, the versions that each package had when it was loaded. Node keeps a
 * module for the life of the process whatever becomes of its files, so this lasts as long.
 */
const loaded = new Map<string, Map<string, string>>();

const loadedHere = (): Map<string, string> =>
  getOrMake(loaded, resolve('.'), () => new Map<string, string>());

/** The packages that were upgraded or removed since this process loaded them. */
export function outdatedPackages(): string[] {
  return [...loadedHere()].flatMap(([name, versions]) =>
    installedVersions(name) === versions ? [] : name,
  );
}

/** The packages as one build sees them. */
export class Packages {
  private readonly loaded = loadedHere();
  private readonly files = new Map<string, string | undefined>();
  private readonly modules = new Map<string, unknown>();

  private fileOf(name: string): string | undefined {
    return getOrMake(this.files, name, () => {
      try {
        return require.resolve(name, { paths: homes() });
      } catch {
        return undefined;
      }
    });
  }

  load(names: readonly string[]): unknown[] {
    const missing = names.filter((name) => this.fileOf(name) === undefined);
    if (missing.length > 0) throw notInstalled(missing);
    return names.map((name) =>
      getOrMake(this.modules, name, () => {
        this.noteLoaded(name);
        return require(this.fileOf(name) ?? name) as unknown;
      }),
    );
  }

  async import(name: string): Promise<unknown> {
    // Node resolves an import only from the file that has it, which here would be one of ours.
    const resolver = await importModule<Resolver>('import-meta-resolve');
    const [url] = homes().flatMap((home) => {
      try {
        return resolver.resolve(name, pathToFileURL(`${home}/`).href);
      } catch (error) {
        if (codeOf(error) === 'ERR_MODULE_NOT_FOUND') return [];
        throw error;
      }
    });
    if (url === undefined) throw notInstalled([name]);
    this.noteLoaded(name);
    return importModule(url);
  }

  private noteLoaded(name: string): void {
    getOrMake(this.loaded, packageOf(name), () => installedVersions(packageOf(name)));
  }

  /** The versions that run, or that would if the package were loaded now. */
  versionsOf(name: string): string {
    return this.loaded.get(packageOf(name)) ?? installedVersions(packageOf(name));
  }
}

function notInstalled(names: readonly string[]): BuildError {
  const missing = names.map(packageOf).join(' ');
  return new BuildError(`This step needs a package that is not installed: ${missing}.`, {
    ...AT_STEP,
    remedy: `Run: npm install --save-dev ${missing}`,
  });
}
