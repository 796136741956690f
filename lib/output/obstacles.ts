/** Whatever would stop a commit halfway or make it destroy something, found before it starts. */
import * as fs from 'node:fs';
import type { Files } from '../pages/files';
import { nameOf } from '../pages/page';
import type { Problems } from '../report/problems';
import { statOf } from '../util/disk';
import { reasonOf } from '../util/error';
import { folderOf, fromProject, within } from '../util/paths';
import { getOrMake } from '../util/values';
import type { WrittenFile } from './manifest';
import { isChosen, type Overwrites, type Refusal } from './overwrites';
import type { Finished, Output } from './stage';

const LONGEST_NAME = 255;

/** Reports each output that cannot go out, and parts those from the others. */
export function writableOutputs(
  outputs: readonly Output[],
  stale: ReadonlySet<string>,
  overwrites: Overwrites,
  { project, stage }: Finished,
): { outputs: Output[]; refused: Output[] } {
  const { files, problems } = project;
  const exits = new Map<string, boolean>();
  const folders = new Map<string, string | undefined>();

  const whyNot = (output: Output): Refusal | undefined => {
    const { page, dest, digest, before, inside } = output;
    const path = fromProject(dest);
    const refusal = overwrites.whyNot(output, path);
    if (refusal || before === digest) return refusal;
    if (before === undefined && !inside && statOf(path)?.isDirectory() && !holdsOnly(path, stale))
      return ['a folder is in its place'];
    if (
      path.length > LONGEST_NAME / 4 &&
      path.split('/').some((name) => Buffer.byteLength(name) > LONGEST_NAME)
    ) {
      return [`a name in it is over ${LONGEST_NAME} bytes long`];
    }
    // Nothing is in the way inside a new folder, so only that folder's own place is looked at.
    const folder = inside ? fromProject(inside.folder.dest) : folderOf(path);
    const cause = getOrMake(folders, folder, () => whyNoFolder(folder, stale));
    if (cause !== undefined) return [cause];
    const { siteRoot } = page.entry;
    return isChosen(output) &&
      getOrMake(exits, `${siteRoot}\n${folder}`, () => leadsOut(folderOf(path), siteRoot, files))
      ? ['a link leads it out of the site root']
      : undefined;
  };

  const isWritable = (output: Output): boolean => {
    // A page may fail after it is staged, where a later one asks for an output that clashes.
    if (stage.failed.has(output.page)) return false;
    const [cause, remedy] = whyNot(output) ?? [];
    if (cause === undefined) return true;
    problems.error({
      path: nameOf(output.page),
      message: `Cannot write "${output.dest}": ${cause}.`,
      remedy,
    });
    return false;
  };
  const parted = { outputs: [] as Output[], refused: [] as Output[] };
  for (const output of outputs) parted[isWritable(output) ? 'outputs' : 'refused'].push(output);
  return parted;
}

/** Reports each stale file that cannot be removed, and parts those from the others. */
export function removableFiles(
  stale: readonly WrittenFile[],
  problems: Problems,
): [removable: WrittenFile[], stuck: WrittenFile[]] {
  const folders = new Map<string, string | undefined>();
  const [removable, stuck]: [WrittenFile[], WrittenFile[]] = [[], []];
  for (const file of stale) {
    const folder = folderOf(file.path);
    const cause = getOrMake(folders, folder, () => whyNotWritable(folder));
    (cause === undefined ? removable : stuck).push(file);
    if (cause === undefined) continue;
    problems.error({
      path: file.path,
      message: `Cannot remove this file, which is no longer built: ${cause}.`,
      remedy: 'Make that folder writable, and build again.',
    });
  }
  return [removable, stuck];
}

/** Whether a file that the build found in place, and so did not stage, has been deleted since. */
export function hasLostFiles(outputs: readonly Output[]): boolean {
  return outputs.some(({ dest, staged }) => staged === undefined && !fs.existsSync(dest));
}

/** Whether removing the stale files will take this folder away. */
function holdsOnly(folder: string, stale: ReadonlySet<string>): boolean {
  const items = fs.readdirSync(folder, { withFileTypes: true });
  const goes = (item: fs.Dirent): boolean =>
    item.isDirectory()
      ? holdsOnly(`${folder}/${item.name}`, stale)
      : stale.has(`${folder}/${item.name}`);
  return items.length > 0 && items.every(goes);
}

function whyNoFolder(folder: string, stale: ReadonlySet<string>): string | undefined {
  const stats = stale.has(folder) ? undefined : statOf(folder);
  if (!stats) return folder === folderOf(folder) ? undefined : whyNoFolder(folderOf(folder), stale);
  return stats.isDirectory() ? whyNotWritable(folder) : `"${folder}" is a file, not a folder`;
}

function whyNotWritable(folder: string): string | undefined {
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return undefined;
  } catch (error) {
    return `${reasonOf(error)} in "${folder}"`;
  }
}

function leadsOut(folder: string, siteRoot: string, files: Files): boolean {
  let existing = folder;
  while (within(siteRoot, existing) && !statOf(existing)) existing = folderOf(existing);
  return within(files.realPath(siteRoot), files.realPath(existing)) === undefined;
}
