/**
 * Follows each file back through the commits. A change belongs to a file if it made a version, by
 * path and content, that the file is known to come from. That holds on any branch and under any name.
 */
import { posix } from 'node:path';
import { getOrMake } from '../../../util/values';
import type { Change, Commit, Version } from './log';

/** In milliseconds. One that the history does not show is absent. */
export interface Dates {
  created?: number;
  updated?: number;
  /** The file may have been renamed and edited at once, which only its old content could tell. */
  isInDoubt?: boolean;
}

export interface Log {
  /** Each before its parents. */
  commits: Commit[];
  /** The files of the first one. */
  present: Version[];
  /** For the hash of a merge: the paths that differ from what git would have made by itself. */
  editedInMerge: ReadonlyMap<string, readonly string[]>;
  /** Whether a rename was seen only if it left the content as it was. */
  missesRenames: boolean;
}

const keyOf = ({ path, blob }: Version): string => blob + path;

/** By each file's present path from the top of the repository. */
export function datesIn(log: Log, cutOff: readonly string[]): Map<string, Dates> {
  const files = new Map<string, Dates>();
  /** For each version whose commit is still to come, the files that descend from it. */
  const heirs = new Map<string, Set<Dates>>();
  const follow = (version: Version, dates: Dates): unknown =>
    getOrMake(heirs, keyOf(version), () => new Set()).add(dates);
  for (const version of log.present)
    follow(
      version,
      getOrMake(files, version.path.normalize('NFC'), () => ({})),
    );

  const made = new Set(
    log.commits.flatMap(({ changes }) =>
      changes.flatMap(({ after }) => (after ? keyOf(after) : [])),
    ),
  );
  // Where a shallow clone starts, every file seems to be added.
  for (const commit of log.commits.filter(({ hash }) => !cutOff.includes(hash))) {
    const { time } = commit;
    const lost = log.missesRenames ? deletedTypes(commit) : undefined;
    for (const { after, before: known } of commit.changes) {
      const found = after && heirs.get(keyOf(after));
      if (!found) continue;
      heirs.delete(keyOf(after));
      const before = commit.isMerge ? [...known, ...inSubtree(after, made)] : known;
      for (const dates of found) {
        for (const version of before) follow(version, dates);
        if (isEdit(after, before, commit, log))
          dates.updated = Math.max(dates.updated ?? time, time);
        if (before.length > 0) continue;
        if (lost?.has(posix.extname(after.path))) dates.isInDoubt = true;
        else dates.created = Math.min(dates.created ?? time, time);
      }
    }
  }
  return files;
}

/**
 * The file that a subtree merge has put into a folder. git sees no rename if the project has a file
 * of its own at the old path, such as a README.md.
 */
function inSubtree({ path, blob }: Version, made: ReadonlySet<string>): Version[] {
  const tails = Array.from(path.matchAll(/\//g), ({ index }) => path.slice(index + 1));
  return tails.map((tail) => ({ path: tail, blob })).filter((one) => made.has(keyOf(one)));
}

/** A rename alone is none, nor is joining the edits of two branches. */
function isEdit(after: Version, before: Version[], { hash, isMerge }: Commit, log: Log): boolean {
  if (before.some(({ blob, path }) => blob === after.blob && (isMerge || path !== after.path)))
    return false;
  return !joinsEdits({ after, before }) || !!log.editedInMerge.get(hash)?.includes(after.path);
}

/** Whether a merge has made a new content out of different ones. */
export function joinsEdits({ after, before }: Change): boolean {
  const blobs = new Set(before.map(({ blob }) => blob));
  return after !== undefined && blobs.size > 1 && !blobs.has(after.blob);
}

/** The extensions of the files that a commit deletes. */
function deletedTypes({ changes }: Commit): Set<string> {
  const deleted = changes.flatMap(({ after, before }) => (after ? [] : before));
  return new Set(deleted.map(({ path }) => posix.extname(path)));
}
