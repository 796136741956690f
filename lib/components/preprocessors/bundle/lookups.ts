/**
 * esbuild names only the files that went into a bundle. This notes the others that decide it: those
 * that an import would mean if they were there, the folders of globs, each `package.json`, and each `tsconfig.json`.
 */
import { readFileSync } from 'node:fs';
import type * as esbuild from 'esbuild';
import { dependOn } from '../../../kit/dependencies';
import { folderOf, join, withExt } from '../../../util/paths';
import { decodePath, isExternal, splitUrl } from '../../../util/urls';
import { getOrMake, isPlainObject, toList, toText, valueAt } from '../../../util/values';
import { isInPackage, realPath, type Job } from './job';
import { isTypeScript } from './kinds';
import { foldersUp, packageFor, starIn } from './packages';

/** What esbuild tries after a name. */
const ENDINGS = ['.tsx', '.ts', '.jsx', '.js', '.css', '.json'];
/** An import of a `.js` file may mean the TypeScript that it would be made from. */
const TYPED = ['.ts', '.tsx', '.mts', '.cts'];
/** The keys by which a `package.json` names its main file. If one leads nowhere, esbuild tries the next. */
const MAIN_FIELDS = ['browser', 'module', 'style', 'main'];

interface Config {
  compilerOptions: Record<string, unknown>;
  baseUrl?: string;
  /** The folder of the file that set `paths`. */
  pathsFolder?: string;
}

export class Lookups {
  private readonly configs = new Map<string, Config | undefined>();
  private readonly noted = new Set<string>();

  constructor(private readonly job: Job) {}

  /** Call it before esbuild resolves an import in the folder `from`. */
  noteImport(specifier: string, from: string): void {
    const { params, site } = this.job;
    const [name] = splitUrl(specifier);
    this.noteName(join(from, name));
    if (/^\.\.?(?:\/|$)/.test(name)) return;

    const { compilerOptions, baseUrl, pathsFolder = '.' } = this.configFor(from) ?? {};
    const paths = compilerOptions?.paths;
    for (const [pattern, targets] of Object.entries(isPlainObject(paths) ? paths : {})) {
      const star = starIn(pattern, specifier);
      for (const target of star === undefined ? [] : toList(targets))
        this.noteName(join(baseUrl ?? pathsFolder, toText(target).replace('*', star ?? '')));
    }
    for (const folder of [...toList(baseUrl), ...toList(params.loadPaths)])
      this.noteName(join(folder, name));
    const found = packageFor(name, from, site);
    if (found) this.noteName(join(found.folder, found.subpath));
  }

  /** Call it before esbuild expands a glob in the folder `from`. */
  noteGlob(pattern: string, from: string): void {
    const { site } = this.job;
    const seen = new Set<string>();
    const isDeep = /\*.*\//.test(pattern);
    const list = (folder: string): void => {
      const real = realPath(folder, site);
      if (seen.has(real)) return;
      seen.add(real);
      for (const name of site.list(real)) {
        if (!name.endsWith('/')) site.realPath(join(real, name));
        else if (isDeep) list(join(real, name));
      }
    };
    list(join(from, pattern.replace(/\/[^/*]*\*[^]*/, '')));
  }

  /** Call it for each file that esbuild loads. */
  noteFile(path: string): void {
    const { params, site } = this.job;
    // A manifest may have led here by a name with no ending.
    this.noteName(withExt(path, ''));
    // The key "browser" of any of them may put another file in an import's place.
    for (const folder of foldersUp(folderOf(path))) dependOn(join(folder, 'package.json'), site);
    this.configFor(folderOf(path));
    if (!params.sourcemap || !dependOn(path, site)) return;
    for (const [url] of readFileSync(path, 'utf8').matchAll(/(?<=[#@] sourceMappingURL=)[^\s*]+/g))
      if (!isExternal(url)) dependOn(join(folderOf(path), decodePath(url)), site);
  }

  /** The settings for a script that esbuild is given as text, and so cannot look up. */
  tsconfigFor(script: string): esbuild.TsconfigRaw {
    const { compilerOptions } = this.configFor(folderOf(script)) ?? {};
    return isTypeScript(script) ? { compilerOptions } : {};
  }

  /** The nearest `tsconfig.json`, with those that it extends. Packages have none. */
  private configFor(folder: string): Config | undefined {
    return getOrMake(this.configs, folder, () => {
      if (isInPackage(`${folder}/`)) return undefined;
      const path = foldersUp(folder)
        .flatMap((above) => [join(above, 'tsconfig.json'), join(above, 'jsconfig.json')])
        .find((one) => this.job.site.exists(one));
      return path === undefined ? undefined : this.readConfig(path, []);
    });
  }

  private noteName(path: string): void {
    if (this.noted.has(path)) return;
    this.noted.add(path);
    const { site } = this.job;
    const names = site.exists(path)
      ? [path]
      : [
          ...ENDINGS.flatMap((ending) => [path + ending, `${path}/index${ending}`]),
          ...(/\.[mc]?jsx?$/.test(path) ? TYPED.map((ending) => withExt(path, ending)) : []),
        ];
    // A symbolic link may come to lead elsewhere.
    for (const name of names) if (site.exists(name)) site.realPath(name);
    if (names.length === 1 || !site.exists(`${path}/package.json`)) return;
    const manifest = this.readJson(`${path}/package.json`);
    for (const main of MAIN_FIELDS.map((key) => valueAt(manifest, key)))
      if (typeof main === 'string') this.noteName(join(path, main));
  }

  /** It takes what it can from a broken file, which is esbuild's to report. */
  private readJson(path: string): unknown {
    const { parse } = require('jsonc-parser') as typeof import('jsonc-parser');
    return parse(this.job.site.read(path));
  }

  private readConfig(path: string, trail: string[]): Config {
    const value = trail.includes(path) ? {} : this.readJson(path);
    const folder = folderOf(path);
    const given = valueAt(value, 'compilerOptions');
    const compilerOptions = isPlainObject(given) ? given : {};
    const { baseUrl, paths } = compilerOptions;
    const own: Config = {
      compilerOptions,
      ...(typeof baseUrl === 'string' && { baseUrl: join(folder, baseUrl) }),
      ...(paths !== undefined && { pathsFolder: folder }),
    };
    const bases = toList(valueAt(value, 'extends'))
      .flatMap((name) => this.baseConfig(toText(name), folder) ?? [])
      .map((base) => this.readConfig(base, [...trail, path]));
    return [...bases, own].reduce((all, one) => ({
      ...all,
      ...one,
      compilerOptions: { ...all.compilerOptions, ...one.compilerOptions },
    }));
  }

  private baseConfig(name: string, folder: string): string | undefined {
    const { site } = this.job;
    const found = packageFor(name, folder, site);
    const path = found ? join(found.folder, found.subpath) : join(folder, name);
    return [path, `${path}.json`, `${path}/tsconfig.json`].find((one) => site.exists(one));
  }
}
