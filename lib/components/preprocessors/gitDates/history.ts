/** Finds the project's repository, and runs git only if that has a commit which the cache has not seen. */
import { posix, resolve } from 'node:path';
import type { Awaitable, Site } from '../../../component';
import { andThen, isPromise } from '../../../util/awaitable';
import { AT_STEP } from '../../../util/error';
import { fromProject, join, within } from '../../../util/paths';
import { datesIn, type Dates } from './dates';
import { GitError, logOf, type Repository } from './git';

export interface History {
  /** A promise only while git runs. */
  datesOf(path: string): Awaitable<Dates | undefined>;
  /** Settles when git has ended, whether or not it failed. */
  ended?: Promise<unknown>;
  warning?: [message: string, remedy: string];
}

export function historyOf(site: Site): History {
  const repository = findRepository('.', site);
  if (!repository) {
    return {
      datesOf: () => undefined,
      warning: [
        'The project is in no git repository, so "gitDates" gives no dates.',
        'Build from a clone, or run: git init',
      ],
    };
  }
  const { root, cutOff } = repository;
  let json = site.remember(root, async () => {
    // Asked again, so that the kept result depends on the files that say which commit is checked out.
    findRepository('.', site);
    const log = await logOf(repository).catch((error: unknown) => {
      if (!(error instanceof GitError)) throw error;
      const { message, remedy } = error;
      throw site.error(`"gitDates" cannot run git: ${message}.`, { ...AT_STEP, remedy });
    });
    if (log.missesRenames) site.uncacheable('git could not fetch what a partial clone lacks');
    return JSON.stringify([...datesIn(log, cutOff)]);
  }) as Awaitable<string>;
  let dates: Map<string, Dates> | undefined;
  return {
    datesOf(source) {
      // A link that leads out of the repository has no other history than its own.
      const path = within(root, site.realPath(source)) ?? within(root, source) ?? '';
      return andThen(json, (text) => {
        dates ??= new Map(JSON.parse(text) as [string, Dates][]);
        // git keeps names composed, whatever the disk does.
        return dates.get(path.normalize('NFC'));
      });
    },
    ended: isPromise(json)
      ? json.then(
          (text) => (json = text),
          () => undefined,
        )
      : undefined,
    warning:
      cutOff.length === 0
        ? undefined
        : [
            'This is a shallow clone, so "gitDates" leaves out the dates that it cannot know.',
            'Run: git fetch --unshallow. In GitHub Actions, give the checkout fetch-depth: 0.',
          ],
  };
}

function findRepository(root: string, site: Site): Repository | undefined {
  const follow = (from: string, path: string): string => fromProject(resolve(from, path.trim()));
  // In a worktree or a submodule, .git is a file that names the real folder.
  const dotGit = join(root, '.git');
  const own = site.exists(dotGit)
    ? follow(root, site.read(dotGit).replace(/^gitdir:/, ''))
    : dotGit;
  if (!site.exists(join(own, 'HEAD'))) {
    const parent = posix.join(root, '..');
    return resolve(parent) === resolve(root) ? undefined : findRepository(parent, site);
  }

  const link = join(own, 'commondir');
  const common = site.exists(link) ? follow(own, site.read(link)) : own;
  const textOf = (path: string): string => (site.exists(path) ? site.read(path) : '');
  let head = site.read(join(own, 'HEAD'));
  const [, branch] = /^ref: (.+)/.exec(head) ?? [];
  if (branch !== undefined) {
    const tables = [own, common].map((folder) => join(folder, 'reftable/tables.list'));
    head +=
      textOf(join(common, branch)) || [join(common, 'packed-refs'), ...tables].map(textOf).join();
  }
  const cutOff = textOf(join(common, 'shallow')).match(/\w+/g) ?? [];
  const isPartial = /^\s*(?:promisor|partialclone)/im.test(textOf(join(common, 'config')));
  return { root, head, cutOff, isPartial };
}
