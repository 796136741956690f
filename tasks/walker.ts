/** Matches one parsed pattern against the listings of folders, step for step as glob 7 does against the disk. */
import { lstatSync, readdirSync, statSync, type Dirent } from 'node:fs';
import { resolve } from 'node:path';
import { statOf } from '../lib/util/disk';
import { codeOf } from '../lib/util/error';
import { getOrMake } from '../lib/util/values';

/** A step of a parsed pattern: a name, a wildcard, or the object that stands for `**`. */
export type Part = string | RegExp | object;

interface Matcher {
  match(path: string): boolean;
}

/** A pattern and its options, as glob 7 has parsed them. */
export interface Parsed {
  minimatch: { set: Part[][] };
  /** `gmatcher` is for a pattern that ends in `/**`, and matches the folder itself. */
  ignore: { matcher: Matcher; gmatcher: Matcher | null }[];
  cwd: string;
  dot: boolean;
  follow: boolean;
  nodir: boolean;
}

/** The folders that have been read, by their absolute paths. */
export type Listings = Map<string, Dirent[] | undefined>;

export class Walker {
  private readonly found = new Set<string>();

  constructor(
    private readonly parsed: Parsed,
    private readonly listings: Listings,
  ) {}

  matches(): string[] {
    const { ignore } = this.parsed;
    return [...this.found].filter(
      (path) =>
        !ignore.some(({ matcher, gmatcher }) => matcher.match(path) || gmatcher?.match(path)),
    );
  }

  /** Matches `parts` below `path`. `inGlobstar` tells whether a `**` has led there. */
  visit(path: string, parts: Part[], inGlobstar: boolean): void {
    const [part, ...rest] = parts;
    if (part === undefined) this.addIfThere(path);
    else if (typeof part === 'string') this.visit(below(path, part), rest, inGlobstar);
    else if (part instanceof RegExp) this.visitWildcard(path, part, rest, inGlobstar);
    else this.visitGlobstar(path, parts, inGlobstar);
  }

  private visitWildcard(path: string, part: RegExp, rest: Part[], inGlobstar: boolean): void {
    const takesDots = this.parsed.dot || (part as { _glob?: string })._glob?.startsWith('.');
    for (const item of this.list(path) ?? []) {
      if ((takesDots || !item.name.startsWith('.')) && part.test(item.name))
        this.visitItem(path, item, rest, inGlobstar);
    }
  }

  private visitGlobstar(path: string, parts: Part[], inGlobstar: boolean): void {
    const items = this.list(path);
    if (!items) return;
    const rest = parts.slice(1);
    this.visit(path, rest, false);
    if (inGlobstar && !this.parsed.follow && lstatSync(this.absolute(path)).isSymbolicLink())
      return;
    for (const item of items) {
      if (item.name.startsWith('.') && !this.parsed.dot) continue;
      if (rest.length === 0) this.visitItem(path, item, rest, true);
      this.visitItem(path, item, parts, true);
    }
  }

  private visitItem(folder: string, item: Dirent, rest: Part[], inGlobstar: boolean): void {
    // Whether glob finds a broken link depends on what it has tried before. This throws for one.
    if (item.isSymbolicLink()) statSync(this.absolute(below(folder, item.name)));
    if (rest.length > 0) {
      if (!item.isFile()) this.visit(below(folder, item.name), rest, inGlobstar);
    } else if (item.isFile()) this.found.add(below(folder, item.name));
    else this.addIfThere(below(folder, item.name));
  }

  private addIfThere(path: string): void {
    if (path === '') return;
    const absolute = this.absolute(path);
    if (this.parsed.nodir && statOf(absolute)?.isDirectory()) return;
    if (unlessMissing(() => lstatSync(absolute))) this.found.add(path);
  }

  private list(path: string): Dirent[] | undefined {
    if (this.parsed.ignore.some(({ gmatcher }) => gmatcher?.match(path || '.'))) return undefined;
    const folder = this.absolute(path);
    return getOrMake(this.listings, folder, () =>
      unlessMissing(() => readdirSync(folder, { withFileTypes: true })),
    );
  }

  private absolute(path: string): string {
    return resolve(this.parsed.cwd, path);
  }
}

function below(folder: string, name: string): string {
  return folder === '' ? name : `${folder}/${name}`;
}

function unlessMissing<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}
