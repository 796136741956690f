/** What we ask of `git log`, and how its answer is read. */

/** A file as one commit has it. */
export interface Version {
  path: string;
  /** The id of its content. */
  blob: string;
}

export interface Change {
  /** Absent for a deletion. */
  after?: Version;
  /** The file in each parent of the commit that has it. */
  before: Version[];
}

export interface Commit {
  hash: string;
  /** The author date, in milliseconds. */
  time: number;
  isMerge: boolean;
  /** Of a merge, only the files that differ from every parent. */
  changes: Change[];
}

const COMMIT = '\u0001';

/** Spelt out, so that a user's git config changes nothing. */
export const LOG = [
  ...['-c', 'log.showSignature=false', 'log', '--no-color', '--encoding=UTF-8', '-O/dev/null'],
  ...['--raw', '--no-abbrev', '-l0', '-z', `--format=${COMMIT}%H %at %P`],
];

/** For `LOG`: all commits, each before its parents. A repository with no commit gives none. */
export const WHOLE_HISTORY = [
  '--ignore-missing',
  '--date-order',
  '--root',
  '-c',
  '--combined-all-paths',
  'HEAD',
  '--',
];

export function commitsIn(log: string): Commit[] {
  const commits: Commit[] = [];
  const fields = log.split('\0').values();
  for (const field of fields) {
    const line = field.trim();
    if (line.startsWith(COMMIT)) {
      const [hash = '', seconds, ...parents] = line.slice(1).split(' ');
      commits.push({
        hash,
        time: Number(seconds) * 1000,
        isMerge: parents.length > 1,
        changes: [],
      });
    } else if (line.startsWith(':'))
      commits.at(-1)?.changes.push(changeOf(line, () => fields.next().value ?? ''));
  }
  return commits;
}

/** `line` has the modes, then the blobs, then the status. Each list has the parents first. */
function changeOf(line: string, nextPath: () => string): Change {
  const words = line.split(' ');
  const blobs = words.slice((words.length - 1) / 2, -1);
  const namesAll = blobs.length > 2 || words.at(-1)?.startsWith('R');
  const only = namesAll ? undefined : nextPath();
  const versions = blobs.map((blob) => {
    const path = only ?? nextPath();
    return /^0+$/.test(blob) ? undefined : { path, blob };
  });
  return { after: versions.pop(), before: versions.filter((one) => one !== undefined) };
}

/** The files in the output of `git ls-tree -r -z`. */
export function versionsIn(tree: string): Version[] {
  const entries = tree.matchAll(/(\w+)\t([^\0]+)\0/g);
  return Array.from(entries, ([, blob = '', path = '']) => ({ path, blob }));
}
