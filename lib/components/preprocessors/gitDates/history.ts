/** Finds the project's repository, and runs git only if that has a commit which the cache has not seen. */
import { execFile } from 'node:child_process';
import { posix, resolve } from 'node:path';
import type { Awaitable, Site } from '../../../component';
import { andThen, isPromise } from '../../../util/awaitable';
import { AT_STEP, codeOf } from '../../../util/error';
import { fromProject, join, within } from '../../../util/paths';
import { dependOn } from '../../shared/dependencies';
import { datesInLog, LOG_ARGUMENTS, type Dates } from './log';

export interface History {
  /** A promise only while git runs. */
  datesOf(path: string): Awaitable<Dates | undefined>;
  /** Settles when git has ended, whether or not it failed. */
  ended?: Promise<unknown>;
  warning?: [message: string, remedy: string];
}

interface Repository {
  /** The top of its working tree. */
  root: string;
  /** The commits at which a shallow clone's history is cut off. */
  cutOff: string[];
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
    return JSON.stringify([...datesInLog(await logOf(root, site), cutOff)]);
  }) as Awaitable<string>;
  let dates: Map<string, Dates> | undefined;
  return {
    datesOf: (path) =>
      andThen(json, (text) => {
        dates ??= new Map(JSON.parse(text) as [string, Dates][]);
        // git keeps names composed, whatever the disk does.
        return dates.get((within(root, path) ?? '').normalize('NFC'));
      }),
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
  const [, branch] = /^ref: (.+)/.exec(site.read(join(own, 'HEAD'))) ?? [];
  if (branch !== undefined && !dependOn(join(common, branch), site)) {
    dependOn(join(common, 'packed-refs'), site);
    for (const folder of [own, common]) dependOn(join(folder, 'reftable/tables.list'), site);
  }
  const shallow = join(common, 'shallow');
  return { root, cutOff: site.exists(shallow) ? (site.read(shallow).match(/\w+/g) ?? []) : [] };
}

function logOf(root: string, site: Site): Promise<string> {
  // With a write for each commit, git would soon fill the pipe and stop, while we are busy with the sources.
  const options = { cwd: root, maxBuffer: Infinity, env: { ...process.env, GIT_FLUSH: '0' } };
  return new Promise((done, fail) => {
    execFile('git', LOG_ARGUMENTS, options, (error, stdout, stderr) => {
      if (!error) return done(stdout);
      const isAbsent = codeOf(error) === 'ENOENT';
      const reason = isAbsent
        ? 'it is not installed'
        : stderr.trim().split('\n')[0] || (error.signal ?? error.message);
      fail(
        site.error(`"gitDates" cannot run git: ${reason}.`, {
          ...AT_STEP,
          remedy: isAbsent ? 'Install git.' : 'See that "git log" works in this folder.',
        }),
      );
    });
  });
}
