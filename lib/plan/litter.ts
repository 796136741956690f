/** What editors and operating systems leave beside a user's files. A backup may hold a draft. */
import { isAbsolute, posix, resolve, sep } from 'node:path';
import { statOf } from '../util/disk';
import { normalise } from '../util/paths';

/** These are also the endings of files in their own right, unless they follow that of a `TEXT`. */
const BACKUP = /(?<=\.)(?:orig|bak|rej|save)(?:\.?\d+)?$/i;
const TEXT = /\.(?:md|markdown|html?|txt)$/i;

/** Each matches the part of a name that marks it as litter. */
const MARKS = [
  /~$/, // Backups
  /(?<=^(?:#|\.~lock\.).*)#$/, // Emacs's autosaves, LibreOffice's locks
  /(?<=\.)(?:sw[nop]|crswap|kate-swp)$/i, // Swap files
  BACKUP, // Backups, rejected patches, nano's rescued text
  /(?<=\.(?:md|markdown|html?)[._-])(?:old|bak|orig|backup|bkp?|te?mp|autosave|sw[a-m])\d*$/i, // Copies of a page
  /(?<=^(?:eh)?thumbs\.)db$|(?<=^desktop\.)ini$/i, // Windows
  /(?<=^\.)(?:DS_Store$|[_#])/, // macOS, Emacs's locks
  /^~\$/, // Microsoft Office's locks
];
/** A quick test, which nearly all paths fail. */
const SUSPECT =
  /[~#]|\.(?:_|DS_|orig|bak|rej|save|(?:sw.|crswap|kate-swp|db|ini)$|(?:md|markdown|html?)[._-])/i;

interface Search {
  cwd?: string;
  nocase?: boolean;
  matchBase?: boolean;
}

/** Whether a path that `patterns` matched is litter that none of them asks for. */
export function isLitter(path: string, patterns: readonly string[], search: Search = {}): boolean {
  if (!SUSPECT.test(path)) return false;
  const name = posix.basename(path);
  const mark = MARKS.find((one) => one.test(name));
  if (!mark) return false;
  if (mark === BACKUP) {
    const original = path.slice(0, path.search(BACKUP) - 1);
    if (!TEXT.test(original) && !statOf(original)?.isFile()) return false;
  }

  const picomatch = require('picomatch') as typeof import('picomatch');
  const { cwd = '.', nocase, matchBase } = search;
  const unmarked = name.replace(mark, (part) => 'q'.repeat(part.length));
  // A pattern asks for it if it would not match the same name without the mark.
  return !patterns.some((pattern) => {
    if (pattern === '' || pattern.startsWith('!')) return false;
    if (normalise(resolve(cwd, pattern)) === normalise(resolve(path))) return true;
    const absolute = (one: string): string => resolve(one).replaceAll(sep, '/');
    const seen = isAbsolute(pattern)
      ? absolute(path)
      : posix.relative(absolute(cwd), absolute(path));
    const basename = matchBase && !pattern.includes('/');
    const isMatch = picomatch(pattern, { dot: true, nocase, basename });
    return isMatch(seen) && !isMatch(seen.slice(0, -name.length) + unmarked);
  });
}
