/**
 * The list of the files that we wrote, one for each site root. Removing stale files depends on it,
 * so unlike the cache it is not disposable: a change of format needs a new version and a migration.
 */
import * as fs from 'node:fs';
import { Problems } from '../report/problems';
import { changing, rename, statOf } from '../util/disk';
import { codeOf } from '../util/error';
import { fromProject, within } from '../util/paths';
import { fileNameFor } from '../util/slug';
import { isList, isPlainObject } from '../util/values';
import type { Scratch } from './scratch';

export const MANIFEST_FOLDER = '.grunt/jstatic-written';
const VERSION = 1;

export interface WrittenFile {
  /** Counted from the project's folder. */
  path: string;
  /** What the file may hold if nobody has edited it. There are two after it was replaced. */
  digests: string[];
  source?: string;
  draft?: true;
}

/** What one target wrote. */
export interface TargetFiles {
  target: string;
  /** The entries that had pages. */
  entries: string[];
  files: WrittenFile[];
}

/** One file of the manifest. */
interface List {
  path: string;
  siteRoot: string;
  targets: TargetFiles[];
  /** Its text on disk. */
  saved?: string;
}

/** The files of the manifest, one for each site root. */
export function listPaths(): string[] {
  const names = statOf(MANIFEST_FOLDER)?.isDirectory() ? fs.readdirSync(MANIFEST_FOLDER) : [];
  return names.filter((name) => name.endsWith('.json')).map((name) => `${MANIFEST_FOLDER}/${name}`);
}

export class Manifest {
  readonly own: TargetFiles;
  private readonly home: List;
  private readonly lists: List[];
  /** The other lists that `adopt` has taken files from. */
  private readonly donors = new Set<List>();

  constructor(
    private readonly siteRoot: string,
    target: string,
    problems: Problems,
  ) {
    const path = `${MANIFEST_FOLDER}/${fileNameFor(fromProject(siteRoot))}.json`;
    this.home = this.read(path, problems);
    const { targets } = this.home;
    this.own = targets.find((one) => one.target === target) ?? { target, entries: [], files: [] };
    this.home.targets = targets.filter((one) => one !== this.own);
    const rest = listPaths().filter((one) => one !== path);
    this.lists = [this.home, ...rest.map((one) => this.read(one))];
  }

  /** The files of the other targets, in this site root and in any other. */
  get others(): TargetFiles[] {
    return this.lists
      .flatMap(({ targets }) => targets)
      .filter(({ target }) => target !== this.own.target);
  }

  /**
   * Takes over the files in this site root that nobody else would remove: those that this target
   * wrote under another root, and those of a target that is gone. Another Gruntfile may still have
   * that target, so only the files whose source is gone too, or that are ours already.
   */
  adopt(names: readonly string[]): void {
    let ours: Set<string> | undefined;
    for (const list of this.lists) {
      for (const written of list.targets) {
        const isSame = written.target === this.own.target;
        if (!isSame && names.includes(written.target)) continue;
        written.files = written.files.filter((file) => {
          ours ??= new Set(this.own.files.map(({ path }) => path));
          const isOurs = ours.has(file.path);
          const isLeft =
            isSame || isOurs || (file.source !== undefined && !fs.existsSync(file.source));
          if (!isLeft || !within(this.siteRoot, file.path)) return true;
          if (!isOurs) this.own.files.push(file);
          ours.add(file.path);
          if (list !== this.home) this.donors.add(list);
          return false;
        });
      }
    }
  }

  private read(path: string, problems?: Problems): List {
    const empty = { path, siteRoot: fromProject(this.siteRoot), targets: [] };
    let fault = 'is damaged';
    try {
      const saved = fs.readFileSync(path, 'utf8');
      const list: unknown = JSON.parse(saved);
      if (
        isPlainObject(list) &&
        list.version === VERSION &&
        isList(list.targets) &&
        list.targets.every(isTargetFiles)
      ) {
        return { path, siteRoot: String(list.siteRoot), targets: list.targets, saved };
      }
      if (isPlainObject(list) && Number(list.version) > VERSION)
        fault = 'is from a later version of jstatic';
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return empty;
    }
    problems?.warn({
      path,
      message: `The list of files that earlier builds wrote ${fault}, so no stale file is removed.`,
      remedy: `A new list is started. Look for old pages in "${this.siteRoot}".`,
    });
    return empty;
  }

  /** Replaces the target's files. Its own list goes first, so that an adopted file is always on one. */
  save(written: TargetFiles, scratch: Scratch): void {
    write(this.home, [...this.home.targets, written], scratch);
    for (const list of this.donors) write(list, list.targets, scratch);
  }
}

function write(list: List, all: TargetFiles[], scratch: Scratch): void {
  const targets = all.toSorted((a, b) => (a.target < b.target ? -1 : 1));
  const text = JSON.stringify({ version: VERSION, siteRoot: list.siteRoot, targets });
  if (text === list.saved) return;
  const unfinished = `${scratch.path()}/manifest`;
  changing('write', list.path, () => {
    fs.writeFileSync(unfinished, text);
    rename(unfinished, list.path);
  });
  list.saved = text;
}

/** Every file that any target has written, by its path from the project's folder. */
export function writtenFiles(siteRoot: string): Map<string, WrittenFile> {
  const { others } = new Manifest(siteRoot, '', new Problems());
  return new Map(others.flatMap(({ files }) => files.map((file) => [file.path, file])));
}

/** The files that one target has written, in any site root. */
export function filesOfTarget(name: string): WrittenFile[] {
  const { others } = new Manifest('.', '', new Problems());
  return others.flatMap(({ target, files }) => (target === name ? files : []));
}

function isTargetFiles(value: unknown): value is TargetFiles {
  const isFile = (file: unknown): boolean =>
    isPlainObject(file) && typeof file.path === 'string' && isList(file.digests);
  return (
    isPlainObject(value) &&
    typeof value.target === 'string' &&
    isList(value.entries) &&
    isList(value.files) &&
    value.files.every(isFile)
  );
}
