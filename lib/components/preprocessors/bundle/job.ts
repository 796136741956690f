/** What the parts of `bundle` hand to each other. All paths are counted from the project's folder. */
import { AsyncLocalStorage } from 'node:async_hooks';
import { delimiter } from 'node:path';
import type { Site, Where } from '../../../component';
import { BuildError, messageOf } from '../../../util/error';
import { hash } from '../../../util/hash';
import { fromProject } from '../../../util/paths';
import { isScript, isStylesheet } from './kinds';

export interface BundleParams {
  /** Make the results as small as they can be. Default: `true`. */
  minify?: boolean;
  /** Write a source map beside each result. Default: `false`. */
  sourcemap?: boolean;
  /** The oldest browsers or JavaScript to write for, as esbuild names them: `'es2020'`, `['safari15']`. */
  target?: string | string[];
  /** More folders to look for imports in, before `node_modules`. */
  loadPaths?: string | string[];
}

export type Place = Pick<Where, 'path' | 'line'>;

/** An error or a warning, as the cache keeps it. */
export interface Message extends Place {
  text: string;
  remedy?: string;
}

/** What any compiler tells of its run, whether or not that failed. */
export interface Report {
  /** The files that went into the result, or were meant to. */
  imports: string[];
  error?: Message;
  warnings: Message[];
}

/** A file that a bundle links to and does not hold: by `url()`, or as an image that a script imports. */
export interface Reference {
  /** Tells it from the bundle's other references. */
  key: string;
  /** The URL, counted from the bundle's own source if it is relative. */
  url: string;
  /** The file that it names, if there is one. */
  file?: string;
  inScript: boolean;
  place: Place;
}

/** The URL to write for each reference, by its key. */
export type Links = Record<string, string>;

export interface Compiled extends Report {
  /** The result itself, and then the styles that a script imports. */
  files: { ext: '.css' | '.js'; text: string; map?: string }[];
  references: Reference[];
  /** Whether one of its imports imports it in turn. */
  isInCycle?: boolean;
  /** Whether the source is fit to go out as it is. */
  isFinal?: boolean;
}

/** One entry's work. */
export class Job {
  private readonly editsHash: string;

  constructor(
    readonly params: BundleParams,
    readonly site: Site,
    /** The texts that earlier steps have made, by their real path. */
    private readonly edits: ReadonlyMap<string, string>,
  ) {
    this.editsHash = hash(JSON.stringify([...edits]));
  }

  isEdited(path: string): boolean {
    return this.edits.has(path);
  }

  read(path: string): string {
    const text = this.edits.get(path) ?? this.site.read(path);
    // Jekyll needs it in such files. In a stylesheet it would pass for a selector, and spoil the first rule.
    if ((isStylesheet(path) || isScript(path)) && /^---[ \t]*\n/.test(text)) {
      const remedy = 'Remove it, with its two lines of dashes.';
      const message = 'This file starts with front matter, which "bundle" does not read.';
      throw this.site.error(message, { path, line: 1, remedy });
    }
    return text;
  }

  /**
   * The result of `compute`, from the cache while all that it read is unchanged. A failure is a result
   * too, since a file that cannot be compiled alone may be sound as a part of another.
   */
  async remember<T>(input: unknown, compute: () => Promise<T>): Promise<T> {
    const key = JSON.stringify([input, this.editsHash, sassPaths()]);
    const json = await this.site.remember(key, async () => JSON.stringify(await compute()));
    return JSON.parse(json) as T;
  }
}

/** The folders in which Sass looks last for an import, whether or not it is told to. */
export function sassPaths(): string[] {
  return process.env.SASS_PATH?.split(delimiter).filter(Boolean) ?? [];
}

/** The one name of a file that links lead to, which is the name that esbuild knows it by. */
export function realPath(path: string, site: Site): string {
  return fromProject(site.realPath(path));
}

export function isInPackage(path: string): boolean {
  return /(?:^|\/)node_modules\//.test(path);
}

/**
 * Both compilers may call back from another process's stream, where `site` cannot tell whose reads
 * it is noting. This ties a callback to the work at hand.
 */
export function tied<Args extends unknown[], Result>(
  callback: (...args: Args) => Result,
): (...args: Args) => Result {
  const inContext = AsyncLocalStorage.snapshot();
  return (...args) => inContext(callback, ...args);
}

/** The message for something thrown over a file. */
export function messageFor(error: unknown, path: string): Message {
  const { line, remedy, path: own = path } = error instanceof BuildError ? error.where : {};
  return { text: messageOf(error), path: own, line, remedy };
}
