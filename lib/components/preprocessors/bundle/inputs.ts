/** The esbuild plugin through which one bundle gets its files. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type * as esbuild from 'esbuild';
import { cssUrls, forCss } from '../../../formats/css';
import { applyEdits } from '../../../formats/html';
import { dependOn } from '../../../kit/dependencies';
import { BuildError, lineAt } from '../../../util/error';
import { folderOf, fromProject, join } from '../../../util/paths';
import { decodePath, isExternal, splitUrl } from '../../../util/urls';
import type { Library } from './esbuild';
import { globsIn } from './globs';
import {
  isInPackage,
  messageFor,
  tied,
  type Job,
  type Links,
  type Message,
  type Place,
  type Reference,
} from './job';
import { isCssModule, isMedia, isSass, isScript, isStylesheet, loaderFor } from './kinds';
import { Lookups } from './lookups';
import { packageFor } from './packages';
import { compileSass } from './sass';
import { Origins, withInlineMap } from './source-maps';
import { isRelative, urlBetween } from './urls';

export class Inputs {
  readonly imports = new Set<string>();
  /** The files that went in as code, the entry too. */
  readonly scripts = new Set<string>();
  readonly references = new Map<string, Reference>();
  /** Those of Sass, and those over a file that cannot be read. */
  readonly errors: Message[] = [];
  readonly warnings: Message[] = [];
  /** What was thrown that is no fault of any file, such as the absence of Sass. */
  readonly thrown: unknown[] = [];
  /** Whether a script imports a URL, which the browser must then fetch. */
  importsUrl = false;
  private readonly lookups: Lookups;
  private readonly sheets = new Map<string, { css: string; origins?: Origins }>();

  constructor(
    private readonly entry: string,
    private readonly links: Links,
    private readonly job: Job,
    private readonly library: Library,
  ) {
    this.lookups = new Lookups(job);
  }

  plugin(): esbuild.Plugin {
    return {
      name: 'jstatic',
      setup: (build) => {
        build.onResolve(
          { filter: /^/ },
          tied((args) => this.resolve(args, build)),
        );
        build.onLoad(
          { filter: /^/, namespace: 'file' },
          tied((args) => this.load(fromProject(args.path), args.with.type)),
        );
      },
    };
  }

  /** Where a line of a file that esbuild was given comes from. */
  placeOf(path: string, line: number, column: number): Place {
    return this.sheets.get(path)?.origins?.atLine(line, column) ?? { path, line };
  }

  private async resolve(
    { path, kind, importer, resolveDir }: esbuild.OnResolveArgs,
    build: esbuild.PluginBuild,
  ): Promise<esbuild.OnResolveResult | undefined> {
    // An earlier step may have made it, and then it is not on the disk.
    if (kind === 'entry-point')
      return this.job.site.exists(this.entry) ? undefined : { path: resolve(this.entry) };
    const isSheetUrl = kind === 'url-token' || (kind === 'import-rule' && !isRelative(path));
    if (isSheetUrl) return { path: this.linkInSheet(path, fromProject(importer)), external: true };
    if (/^(?:https?:|\/)/.test(path)) {
      this.importsUrl ||= kind === 'import-statement';
      return { path, external: true };
    }
    const plain = kind === 'import-rule' ? decodePath(path).replace(/^~/, '') : path;
    if (plain !== path) return build.resolve(plain, { kind, importer, resolveDir });
    this.lookups.noteImport(path, fromProject(resolveDir));
    return undefined;
  }

  private async load(path: string, type?: string): Promise<esbuild.OnLoadResult | undefined> {
    try {
      return await this.contentsOf(path, type);
    } catch (error) {
      if (error instanceof BuildError && error.where.param === undefined)
        this.errors.push(messageFor(error, path));
      else this.thrown.push(error);
      return { contents: '', loader: 'empty' };
    }
  }

  /** `type` is that of `import … with { type }`, which wins over the file's name. */
  private async contentsOf(path: string, type?: string): Promise<esbuild.OnLoadResult | undefined> {
    const { job } = this;
    this.lookups.noteFile(path);
    if (path !== this.entry && !isMedia(path)) this.imports.add(path);
    if (type !== undefined) return this.asType(path, type);
    if (isMedia(path)) {
      const url = urlBetween(this.entry, path);
      this.references.set(path, {
        key: path,
        url,
        file: path,
        inScript: true,
        place: { path: this.entry },
      });
      return { contents: this.links[path] ?? url, loader: 'text' };
    }
    if (isStylesheet(path)) {
      const isLocal = path !== this.entry && isCssModule(path);
      return { contents: await this.stylesheet(path), loader: isLocal ? 'local-css' : 'css' };
    }
    if (!isInPackage(path) || path === this.entry) {
      const contents = job.read(path);
      if (isScript(path)) await this.noteScript(path, contents);
      return { contents, loader: isScript(path) ? loaderFor(path) : 'default' };
    }
    // A digest is quicker to check than a text, and a package may have hundreds of files.
    if (dependOn(path, job.site) && isScript(path))
      await this.noteScript(path, readFileSync(path, 'utf8'));
    return undefined;
  }

  /** With no result esbuild reads the file itself, byte for byte, or refuses the type. */
  private asType(path: string, type: string): esbuild.OnLoadResult | undefined {
    const { job } = this;
    if (type === 'json') return { contents: job.read(path), loader: 'json' };
    if (job.isEdited(path) && (type === 'text' || type === 'bytes'))
      return { contents: job.read(path), loader: type === 'text' ? 'text' : 'binary' };
    dependOn(path, job.site);
    return undefined;
  }

  private async noteScript(path: string, text: string): Promise<void> {
    this.scripts.add(path);
    const globs = await globsIn(path, text, this.lookups.tsconfigFor(path), this.library);
    for (const { pattern } of globs) this.lookups.noteGlob(pattern, folderOf(path));
  }

  private async stylesheet(path: string): Promise<string> {
    const { job } = this;
    if (!isSass(path)) {
      const css = withUrlTokens(job.read(path));
      this.sheets.set(path, { css });
      return css;
    }
    const { map, imports, error, warnings, ...result } = await compileSass(path, job);
    const css = withUrlTokens(result.css);
    for (const file of imports) this.imports.add(file);
    this.warnings.push(...warnings);
    if (error) this.errors.push(error);
    this.sheets.set(path, { css, origins: map && new Origins(css, map) });
    return map && job.params.sourcemap ? withInlineMap(css, map, path) : css;
  }

  /** Takes note of a URL in a stylesheet, and gives what is to be written for it. */
  private linkInSheet(typed: string, sheet: string): string {
    const [name, rest] = splitUrl(typed);
    if (name === '' || isExternal(typed)) return typed;
    const { site } = this.job;
    const key = `${sheet}\n${typed}`;
    const beside = isRelative(typed) ? join(folderOf(sheet), decodePath(name)) : undefined;
    const url = beside === undefined ? typed : urlBetween(this.entry, beside) + rest;
    const file = beside && (site.exists(beside) ? beside : this.inPackage(decodePath(name), sheet));

    const { css = '', origins } = this.sheets.get(sheet) ?? {};
    const offset = Math.max(0, css.indexOf(typed));
    const place = origins?.at(offset) ?? { path: sheet, line: lineAt(css, offset) };
    this.references.set(key, { key, url, file, inScript: false, place });
    return this.links[key] ?? forCss(url);
  }

  private inPackage(name: string, sheet: string): string | undefined {
    const { site } = this.job;
    const found = packageFor(name.replace(/^~/, ''), folderOf(sheet), site);
    const file = found && join(found.folder, found.subpath);
    return file !== undefined && site.exists(file) ? file : undefined;
  }
}

/** esbuild does not take the plain strings in `image-set()` for URLs. */
function withUrlTokens(css: string): string {
  if (!/image-set\(/i.test(css)) return css;
  const strings = cssUrls(css).filter(({ start }) =>
    /(?:image-set\(|,)\s*["']$/i.test(css.slice(Math.max(0, start - 200), start)),
  );
  return applyEdits(
    css,
    strings.map(({ start, end }) => ({
      start: start - 1,
      end: end + 1,
      text: `url(${css.slice(start - 1, end + 1)})`,
    })),
  );
}
