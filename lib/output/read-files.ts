/** The files that a build has read, which its commit must neither replace nor remove. */
import { identityOf } from '../util/disk';
import { groupBy } from '../util/lists';
import { fromProject } from '../util/paths';
import { getOrMake } from '../util/values';
import { foldCase } from './clashes';
import type { Finished } from './stage';

const nameIn = (path: string): string => foldCase(path.slice(path.lastIndexOf('/') + 1));

/** A set of files, each of which a link or other letter case can give a second name. */
export class FileSet {
  private readonly paths: Set<string>;
  private byName?: Map<string, string[]>;
  private readonly identities = new Map<string[] | Set<string>, Set<string | undefined>>();

  constructor(paths: readonly string[]) {
    this.paths = new Set(paths.map(fromProject));
  }

  /** Without looking at the disk. */
  has(path: string): boolean {
    return this.paths.has(path);
  }

  /** Also by way of a linked folder. It looks only at the files of the same name. */
  reaches(path: string): boolean {
    if (this.has(path)) return true;
    this.byName ??= groupBy([...this.paths], (one) => [nameIn(one)]);
    const namesakes = this.byName.get(nameIn(path));
    return namesakes !== undefined && this.isAmong(namesakes, path);
  }

  /** Under any name at all. It looks at every file. */
  holds(path: string): boolean {
    return this.has(path) || this.isAmong(this.paths, path);
  }

  private isAmong(paths: string[] | Set<string>, path: string): boolean {
    const identity = identityOf(path);
    if (identity === undefined) return false;
    return getOrMake(this.identities, paths, () => new Set([...paths].map(identityOf))).has(
      identity,
    );
  }
}

export interface ReadFiles {
  /** Sources, templates, data, copied files and the Gruntfile. */
  inputs: FileSet;
  /** What an engine has included, but also an earlier output that a component only takes the hash of. */
  hashed: FileSet;
}

export function readFilesOf({ project: { files, request }, stage }: Finished): ReadFiles {
  return {
    inputs: new FileSet([...files.sources, ...files.read, ...stage.copied, request.gruntfile]),
    hashed: new FileSet(files.hashed.filter((path) => !stage.copied.has(path))),
  };
}
