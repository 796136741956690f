/**
 * Grunt's glob reads the disk again for each pattern, and calls `lstat` on every file that `**` passes.
 * Here each folder is read once. Grunt still parses the patterns, combines their results and maps them.
 */
import { isAbsolute } from 'node:path';
import { statOf } from '../lib/util/disk';
import { Walker, type Listings, type Parsed, type Part } from './walker';

type Options = Record<string, unknown>;

interface Glob {
  sync: {
    (pattern: string, options: Options): string[];
    GlobSync: new (pattern: string, options: Options) => Parsed;
  };
  hasMagic(pattern: string): boolean;
}

/** What @types/grunt leaves out, or has wrong. */
export interface FileApi {
  expand(options: Options, patterns: string[]): string[];
  expandMapping(
    patterns: string[],
    dest: unknown,
    options: Options,
  ): { src: string[]; dest: string }[];
  glob: Glob;
}

/** Options that change the form or the order of glob's result, which is then left to it. */
const RARE_OPTIONS = ['absolute', 'mark', 'nonull', 'nosort', 'nounique', 'realpath', 'stat'];

/** Runs `work`, in which Grunt's `expand` and `expandMapping` read folders through `listings`. */
export function withListings<T>(file: FileApi, listings: Listings, work: () => T): T {
  const { glob } = file;
  const sync = (pattern: string, options: Options): string[] =>
    walk(glob, pattern, options, listings) ?? glob.sync(pattern, options);
  file.glob = Object.create(glob, { sync: { value: Object.assign(sync, glob.sync) } }) as Glob;
  try {
    return work();
  } finally {
    file.glob = glob;
  }
}

/** `undefined` for what only glob itself can answer, such as the error for a folder that cannot be read. */
function walk(
  glob: Glob,
  pattern: string,
  options: Options,
  listings: Listings,
): string[] | undefined {
  if (RARE_OPTIONS.some((name) => options[name])) return undefined;
  try {
    const parsed = new glob.sync.GlobSync(pattern, { ...options, noprocess: true });
    if (!parsed.minimatch.set.every(isUsual) || !statOf(parsed.cwd)?.isDirectory())
      return undefined;
    const walker = new Walker(parsed, listings);
    for (const parts of parsed.minimatch.set) walker.visit('', parts, false);
    return sorted(walker.matches());
  } catch {
    return undefined;
  }
}

/** Whether a pattern is relative, has no empty step, and has `.` or `..` only at its start. */
function isUsual(parts: Part[]): boolean {
  const isDots = (part: Part): boolean => part === '.' || part === '..';
  const start = parts.findIndex((part) => !isDots(part));
  const isRooted = typeof parts[0] === 'string' && isAbsolute(`${parts[0]}/`);
  return !isRooted && start !== -1 && parts.slice(start).every((part) => part && !isDots(part));
}

/** In glob's order, which is that of an English dictionary. */
function sorted(paths: string[]): string[] {
  // These characters have the same order by their codes, which spares loading the collator.
  const isPlain = paths.every((path) => /^[a-z\d./-]*$/.test(path));
  return isPlain ? paths.sort() : paths.sort((a, b) => a.localeCompare(b, 'en'));
}
