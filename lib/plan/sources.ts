/** Which files an entry reads, and where each one's page goes. */
import { existsSync } from 'node:fs';
import { posix, sep } from 'node:path';
import {
  commonFolder,
  fromFolder,
  join,
  normalise,
  splitName,
  withExt,
  within,
} from '../util/paths';
import { toList } from '../util/values';
import type { Checker } from './check';
import { isLitter } from './litter';
import type { Request, RequestedEntry } from './request';
import type { Entry } from './types';

export interface Source {
  /** Absent for the one empty page of an entry with no `src`. */
  src?: string;
  dest?: string;
  /** Set if it is not the source's name less one extension, as for `index.html.hbs`. */
  basename?: string;
}

export interface Sources {
  sources: Source[];
  /** The folder that the pages go to. */
  dest?: string;
}

const FILE_ENDINGS = ['.xml', '.json', '.txt'];

/** On Windows, Grunt takes a backslash in a pattern for a slash. */
export function patternsOf(entry: Entry): string[] {
  return toList<unknown>(entry.src)
    .flat(Infinity)
    .map((src) => (typeof src === 'string' ? src.replaceAll(sep, '/') : src)) as string[];
}

export function findSources(
  entry: Entry,
  requested: RequestedEntry,
  request: Request,
  check: Checker,
): Sources {
  const dest = typeof entry.dest === 'string' ? normalise(entry.dest) : undefined;
  if (!('src' in requested.config)) {
    return { sources: [{ dest }], dest: dest && posix.dirname(dest) };
  }

  const patterns = patternsOf(entry);
  const literals = patterns.filter((src) => !src.startsWith('!') && !request.isPattern(src));
  for (const src of literals) {
    const path = fromFolder(entry.cwd ?? '.', src);
    if (!existsSync(path)) check.at(src).warn(`The source "${path}" does not exist.`);
  }

  const matches = requested.matches().filter(({ src }) => !isLitter(src, patterns, entry));
  const outExt = entry.outExt ?? '.html';
  const named = (path: string): string => (entry.copy ? path : withExt(path, outExt));
  const place = (find: (src: string, mapped: string) => string | undefined): Source[] =>
    matches.map((match) => {
      const src = normalise(match.src);
      return { src, dest: find(src, match.dest ?? '') };
    });

  if (entry.expand && entry.rename) {
    const sources = place((_, mapped) => normalise(mapped));
    const folders = new Set(sources.map((source) => posix.dirname(source.dest ?? '')));
    const holdsAll =
      dest !== undefined && [...folders].every((one) => within(dest, one) !== undefined);
    return { sources, dest: holdsAll || folders.size === 0 ? dest : commonFolder([...folders]) };
  }
  if (dest === undefined) return { sources: place(() => undefined) };
  const inFolder = (sources: Source[], ext: string): Sources => {
    if (!entry.copy && ext !== '') shortenNames(sources, ext);
    return { sources, dest };
  };
  if (entry.expand) {
    const hasExt = entry.ext !== undefined;
    return inFolder(
      place((_, mapped) => normalise(hasExt ? mapped : named(mapped))),
      entry.ext ?? outExt,
    );
  }

  const [only] = patterns.filter((src) => !src.startsWith('!')).length === 1 ? literals : [];
  const endsIn = (ending: string): boolean => ending !== '' && (entry.dest ?? '').endsWith(ending);
  if (only !== undefined && [outExt, posix.extname(only), ...FILE_ENDINGS].some(endsIn)) {
    return { sources: place(() => dest), dest: posix.dirname(dest) };
  }
  const cwd = entry.cwd === undefined || entry.flatten ? undefined : normalise(entry.cwd);
  const below = (src: string): string => (cwd && within(cwd, src)) ?? posix.basename(src);
  return inFolder(
    place((src) => join(dest, named(below(src)))),
    outExt,
  );
}

/** Makes `index.html` of `index.html.hbs`, unless another source has that place. */
function shortenNames(sources: Source[], ext: string): void {
  const twice = ext + ext;
  const doubled = sources.filter(({ src, dest }) => dest?.endsWith(twice) && !src?.endsWith(twice));
  if (doubled.length === 0) return;
  const taken = new Set(sources.map(({ dest }) => dest));
  for (const source of doubled) {
    const dest = source.dest?.slice(0, -ext.length);
    if (taken.has(dest)) continue;
    source.dest = dest;
    source.basename = splitName(source.src ?? '')[0].slice(0, -ext.length);
  }
}
