/** Moves the staged files into the site, removes the stale ones, and keeps the list of what we wrote. */
import type { Project } from '../pages/project';
import type { PlannedEntry } from '../plan/plan';
import type { Digests } from '../store/digests';
import { fromProject } from '../util/paths';
import { isOn } from '../util/values';
import { warnOfCopiedDrafts, warnOfLeftDrafts } from './drafts';
import { renameLookalikes } from './letter-case';
import { Manifest, type TargetFiles, type WrittenFile } from './manifest';
import { moveIntoPlace } from './move';
import { removableFiles, writableOutputs } from './obstacles';
import { Overwrites } from './overwrites';
import { readFilesOf } from './read-files';
import type { Scratch } from './scratch';
import type { Finished, Output } from './stage';
import { findLeftovers, removeStale } from './stale';

export interface Committed {
  written: string[];
  removed: string[];
}

/**
 * Changes nothing, and returns nothing, if the build has failed and `--force` is not given. With no
 * `scratch`, only tells what it would do. `onChange` is called as the site changes, so that after a
 * failure it is known whether it has.
 */
export function commit(
  staged: readonly Output[],
  build: Finished,
  digests: Digests,
  scratch?: Scratch,
  onChange: () => void = () => undefined,
): Committed | undefined {
  const { project } = build;
  const { plan, request, problems } = project;
  const manifest = new Manifest(plan.siteRoot, request.target, problems);
  manifest.adopt(request.targets);
  const wanted = new Set(staged.map(({ dest }) => fromProject(dest)));
  const read = readFilesOf(build);
  const overwrites = new Overwrites(project, read, manifest);
  const leftovers = findLeftovers(wanted, manifest, read.inputs, build, digests);
  const [stale, stuck] = removableFiles(leftovers.stale, problems);
  const removed = stale.map(({ path }) => path);
  const { outputs, refused } = writableOutputs(staged, new Set(removed), overwrites, build);
  if (problems.hasErrors() && !request.flags.force) return undefined;

  const entries = noteEntries(manifest.own, project);
  warnOfLeftDrafts(wanted, manifest, build);
  warnOfCopiedDrafts(build);
  const changed = outputs.filter(({ digest, before }) => digest !== before);
  overwrites.keepDoubtful(changed, !scratch);
  const result = { written: changed.map(({ dest }) => dest), removed };
  if (!scratch) return result;

  const refusedPaths = new Set(refused.map(({ dest }) => fromProject(dest)));
  const staying = [
    ...leftovers.spared,
    ...stuck,
    ...manifest.own.files.filter(({ path }) => refusedPaths.has(path)),
  ];
  const files = outputs.map(toWrittenFile);
  const save = (all: WrittenFile[]): void =>
    manifest.save({ target: request.target, entries, files: all }, scratch);

  // Saved first, with both the old and the new, so that a build that is killed loses track of none.
  save([...withOldDigests(files, outputs, manifest.own), ...staying, ...stale]);
  const blocking = findBlocking(removed, changed);
  removeStale([...blocking], plan.siteRoot, onChange);
  if (changed.length > 0) moveIntoPlace(changed, refused, scratch.path(), digests, onChange);
  const others = removed.filter((path) => !blocking.has(path));
  removeStale(renameLookalikes(others, wanted, plan.siteRoot), plan.siteRoot, onChange);
  for (const path of removed) digests.forget(path);
  if (removed.length > 0) save([...files, ...staying]);
  return result;
}

function toWrittenFile({ page, dest, digest }: Output): WrittenFile {
  const draft = isOn(page.context.draft) || undefined;
  return {
    path: fromProject(dest),
    digests: [digest],
    source: page.source && fromProject(page.source),
    draft,
  };
}

/** Each file as it may be found if the build stops midway: new, or as we last wrote it. */
function withOldDigests(files: WrittenFile[], outputs: Output[], last: TargetFiles): WrittenFile[] {
  let old: Map<string, string[]> | undefined;
  return files.map((file, index) => {
    const before = outputs[index]?.before;
    if (before === undefined || file.digests.includes(before)) return file;
    old ??= new Map(last.files.map(({ path, digests }) => [path, digests]));
    return old.get(file.path)?.includes(before)
      ? { ...file, digests: [...file.digests, before] }
      : file;
  });
}

/** The stale files that are where a new folder must go, or in a folder where a new file must. */
function findBlocking(stale: readonly string[], changed: readonly Output[]): Set<string> {
  if (stale.length === 0) return new Set();
  const foldersOf = (path: string): string[] =>
    path
      .split('/')
      .slice(0, -1)
      .map((_, index, parts) => parts.slice(0, index + 1).join('/'));
  const files = new Set(changed.map(({ dest }) => fromProject(dest)));
  const folders = new Set([...files].flatMap(foldersOf));
  return new Set(
    stale.filter((path) => folders.has(path) || foldersOf(path).some((one) => files.has(one))),
  );
}

/** Names the entries that have sources, and warns of those that have lost all of theirs. */
function noteEntries(last: TargetFiles, { plan, files }: Project): string[] {
  const keyOf = (entry: PlannedEntry): string =>
    JSON.stringify([entry.cwd ?? '.', ...entry.patterns]);
  const hasSources = ({ sources }: PlannedEntry): boolean =>
    sources.some(({ src }) => src && files.sources.has(src));
  for (const entry of plan.entries) {
    if (!hasSources(entry) && last.entries.includes(keyOf(entry))) {
      entry.check.warn(
        `"${entry.patterns.join(', ')}" had pages in the last build, and now matches nothing.`,
      );
    }
  }
  return plan.entries.filter(hasSources).map(keyOf);
}
