/** Which files of earlier builds are no longer wanted, and taking them away. */
import * as fs from 'node:fs';
import { posix } from 'node:path';
import type { Digests } from '../store/digests';
import { changing, isSameFile, patiently, statOf } from '../util/disk';
import { groupBy } from '../util/lists';
import { fromProject, within } from '../util/paths';
import type { Manifest, WrittenFile } from './manifest';
import type { FileSet } from './read-files';
import type { Finished } from './stage';

interface Leftovers {
  /** To be removed. */
  stale: WrittenFile[];
  /** The old output of pages that failed or were postponed, which stays in the site and on the list. */
  spared: WrittenFile[];
}

export function findLeftovers(
  wanted: ReadonlySet<string>,
  manifest: Manifest,
  inputs: FileSet,
  { project, index, stage }: Finished,
  digests: Digests,
): Leftovers {
  const leftovers: Leftovers = { stale: [], spared: [] };
  const unwanted = manifest.own.files.filter(({ path }) => !wanted.has(path));
  if (unwanted.length === 0) return leftovers;

  const { problems, plan, request } = project;
  const pages = [...stage.failed];
  const failed = new Set(pages.flatMap(({ dest }) => (dest ? fromProject(dest) : [])));
  // A page that failed may have had another address before.
  const failedSources = new Set(
    [...index.failed, ...pages.flatMap(({ source }) => source ?? [])].map(fromProject),
  );
  const claims = groupBy(
    manifest.others.flatMap(({ target, files }) => files.map((file) => ({ ...file, target }))),
    ({ path }) => [path],
  );

  for (const file of unwanted) {
    const { path, source } = file;
    const hasFailed = index.incomplete || failed.has(path) || failedSources.has(source ?? path);
    if (hasFailed || stage.spared.paths.has(path) || stage.spared.sources.has(source)) {
      leftovers.spared.push(file);
      continue;
    }
    const others = claims.get(path) ?? [];
    // A claim lapses with its target, and with its source.
    const isClaimed = others.some(
      (claim) =>
        request.targets.includes(claim.target) &&
        (claim.source === undefined || statOf(claim.source)),
    );
    const digest = digests.of(path);
    if (digest === undefined || !within(plan.siteRoot, path)) continue;
    // A link may have been put in the site's place since, and lead to the sources.
    if (inputs.reaches(path) || (source !== undefined && isSameFile(path, source))) continue;
    // It stays on our list too, so that the other target can tell that nobody has edited it.
    if (isClaimed) leftovers.spared.push(file);
    else if ([file, ...others].some((one) => one.digests.includes(digest)))
      leftovers.stale.push(file);
    else {
      problems.warn({
        path,
        message: 'This file is no longer built, but it was edited, so it stays.',
      });
    }
  }
  return leftovers;
}

/** Removes stale files, and the folders that this empties. */
export function removeStale(
  paths: readonly string[],
  siteRoot: string,
  onRemoved: () => void,
): void {
  for (const path of paths) {
    changing('remove', path, () => patiently(() => fs.rmSync(path, { force: true })));
    onRemoved();
    try {
      for (
        let folder = posix.dirname(path);
        within(siteRoot, folder);
        folder = posix.dirname(folder)
      ) {
        fs.rmdirSync(folder);
      }
    } catch {
      // The folder holds something else.
    }
  }
}
