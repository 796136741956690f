/** Runs git. A history with no merge, in a full clone, takes one `git log`. */
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { codeOf } from '../../../util/error';
import { getOrMake } from '../../../util/values';
import { joinsEdits, type Log } from './dates';
import { commitsIn, LOG, versionsIn, WHOLE_HISTORY, type Commit, type Version } from './log';

export interface Repository {
  /** The top of its working tree. */
  root: string;
  /** The commits at which a shallow clone's history is cut off. */
  cutOff: string[];
  /** Differs whenever another commit is checked out. */
  head: string;
  /** Whether it was cloned with `--filter`, so that git fetches old contents when it needs them. */
  isPartial: boolean;
}

export class GitError extends Error {
  constructor(
    reason: string,
    readonly remedy: string,
  ) {
    super(reason);
  }
}

export const CLONE_IN_FULL = 'Let git reach the remote, or clone without --filter.';

/** The preview drops a build at each save. The next one joins its git, or it might never see one end. */
const running = new Map<string, Promise<Log>>();

export function logOf(repository: Repository): Promise<Log> {
  const key = JSON.stringify([resolve(repository.root), repository]);
  return getOrMake(running, key, () => readLog(repository).finally(() => running.delete(key)));
}

async function readLog(repository: Repository): Promise<Log> {
  const { commits, missesRenames } = await readCommits(repository);
  const [head] = commits;
  const present =
    head && commits.some(({ isMerge }) => isMerge)
      ? versionsIn(await git(repository, ['ls-tree', '-r', '-z', head.hash]))
      : latestVersions(commits);
  const editedInMerge = await editsInMerges(commits, repository);
  return { commits, present, editedInMerge, missesRenames };
}

/**
 * To see a rename with an edit, git compares contents. A partial clone would fetch them commit by
 * commit, so we first find out which are needed, and have them fetched at once.
 */
async function readCommits(
  repository: Repository,
): Promise<Pick<Log, 'commits' | 'missesRenames'>> {
  const read = async (likeness: string): Promise<Commit[]> =>
    commitsIn(await git(repository, [...LOG, `--find-renames=${likeness}`, ...WHOLE_HISTORY]));
  if (!repository.isPartial) return { commits: await read('50%'), missesRenames: false };

  const commits = await read('100%');
  const input = commits.flatMap(blobsToCompare);
  if (input.length === 0) return { commits, missesRenames: false };
  try {
    // The pack is of no use, but git fetches all that it lacks for one in a single request.
    await git(repository, ['pack-objects', '--stdout', '--window=0', '-q'], { input });
    return { commits: await read('50%'), missesRenames: false };
  } catch {
    return { commits, missesRenames: true };
  }
}

/** Those of the added and the deleted files, if the commit has both. */
function blobsToCompare({ changes }: Commit): string[] {
  const added = changes.flatMap(({ after, before }) => (after && before.length === 0 ? after : []));
  const deleted = changes.flatMap(({ after, before }) => (after ? [] : before));
  return added.length > 0 && deleted.length > 0
    ? [...added, ...deleted].map(({ blob }) => blob)
    : [];
}

/** With no merge, the last change to a path tells what is there now. */
function latestVersions(commits: readonly Commit[]): Version[] {
  const latest = new Map<string, Version>();
  for (const { changes } of commits.toReversed()) {
    for (const { path } of changes.flatMap(({ before }) => before)) latest.delete(path);
    for (const { after } of changes) if (after) latest.set(after.path, after);
  }
  return [...latest.values()];
}

/** Has git repeat the merges that join edits. One before 2.36 cannot, and they then count as automatic. */
async function editsInMerges(
  commits: readonly Commit[],
  repository: Repository,
): Promise<Log['editedInMerge']> {
  const input = commits.filter(({ changes }) => changes.some(joinsEdits)).map(({ hash }) => hash);
  if (input.length === 0) return new Map();
  const args = [...LOG, '--remerge-diff', '--no-renames', '--no-walk', '--stdin'];
  const log = await git(repository, args, { input, isOffline: true }).catch(() => '');
  return new Map(
    commitsIn(log).map(({ hash, changes }) => [
      hash,
      changes.flatMap(({ after }) => after?.path ?? []),
    ]),
  );
}

interface Run {
  input?: readonly string[];
  /** Fail rather than fetch what a partial clone lacks. */
  isOffline?: boolean;
}

function git(
  repository: Repository,
  args: string[],
  { input = [], isOffline }: Run = {},
): Promise<string> {
  const env = {
    ...process.env,
    // With a write for each commit, git would soon fill the pipe and stop, while we are busy with the sources.
    GIT_FLUSH: '0',
    GIT_TERMINAL_PROMPT: '0',
    ...(isOffline && { GIT_ALLOW_PROTOCOL: 'none' }),
  };
  const options = { cwd: repository.root, maxBuffer: Infinity, env };
  return new Promise((done, fail) => {
    const { stdin } = execFile('git', args, options, (error, output, stderr) => {
      if (!error) done(output);
      else if (codeOf(error) === 'ENOENT')
        fail(new GitError('it is not installed', 'Install git.'));
      else fail(failureOf(stderr, error.signal ?? `the code ${error.code}`, repository));
    });
    // A git that stops reading says why when it ends.
    stdin?.on('error', () => undefined).end(input.map((line) => `${line}\n`).join(''));
  });
}

/** What git prints after its error is its advice, such as the command that trusts another user's folder. */
function failureOf(stderr: string, end: string, { isPartial }: Repository): GitError {
  const lines = stderr.split('\n').flatMap((line) => line.trim() || []);
  const at = Math.max(
    0,
    lines.findIndex((line) => line.startsWith('fatal:')),
  );
  const reason = lines[at]?.replace(/\.$/, '') ?? `it ended with ${end}`;
  if (isPartial && stderr.includes('promisor'))
    return new GitError(reason, `This is a partial clone. ${CLONE_IN_FULL}`);
  return new GitError(
    reason,
    lines.slice(at + 1).join(' ') || 'See that "git log" works in this folder.',
  );
}
