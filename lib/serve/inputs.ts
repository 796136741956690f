/** What a build read, as things to watch. */
import { posix } from 'node:path';
import picomatch from 'picomatch';
import type { Result } from '../build';
import { folderOf, fromFolder, fromProject } from '../util/paths';

export interface Inputs {
  /** Watched with all that is below them, whether or not they exist yet. */
  folders: string[];
  /** Likewise, so that a template which would shadow another is noticed. */
  files: string[];
  /** Not watched, but built again if it is removed. */
  siteRoot?: string;
  /** Whether a file below one of the folders can matter, as a log that lies beside the sources cannot. */
  matters(path: string): boolean;
}

/** Folders that a watch does not go down into, unless the build named something inside. */
export const UNWATCHED = /(?:^|\/)(?:\.git|\.grunt|node_modules)(?:\/|$)/;

/** An engine that fails does not say what it had read, but that is likely near, and of the same kind. */
function suspectsOf({ problems, request }: Result): string[] {
  const paths = problems.errors.flatMap(({ path = '', pages }) => [path, ...pages.slice(0, 1)]);
  const endings = paths.flatMap((path) =>
    path === request.gruntfile ? [] : (/\.\w+$/.exec(path) ?? []),
  );
  return [...new Set(endings)].map((ending) => `**/*${ending}`);
}

/** `more` are files to watch besides. */
export function inputsOf(result: Result, more: Iterable<string>): Inputs {
  const asked = result.files?.asked ?? { files: [], folders: [], patterns: [] };
  const patterns = [
    ...[...asked.patterns, ...suspectsOf(result)].map((pattern) => ({ pattern, cwd: '.' })),
    ...(result.plan?.entries ?? []).flatMap(({ patterns, cwd = '.' }) =>
      patterns.map((pattern) => ({ pattern, cwd })),
    ),
  ];
  const files = new Set([...asked.files, ...more].map(fromProject));
  const listed = new Set(asked.folders.map(fromProject));
  const folders = new Set(listed);
  const names: string[] = [];
  for (const { pattern, cwd } of patterns) {
    const { base, glob, isGlob, negated } = picomatch.scan(pattern, { unescape: true });
    if (negated) continue;
    (isGlob ? folders : files).add(fromProject(fromFolder(cwd, base)));
    // Only the file's name counts, which errs on the side of a build too many.
    // Parentheses are a group to picomatch, but plain letters to Grunt.
    const isUnsure = /\/[^/{]*\}|[()\\]/.test(pattern);
    if (isGlob) names.push(isUnsure ? '*' : glob.replace(/.*\//, '') || '*');
  }

  const isCovered = (path: string): boolean => {
    for (
      let inner = path;
      inner !== folderOf(inner) && !inner.endsWith('..');
      inner = folderOf(inner)
    ) {
      if (UNWATCHED.test(posix.basename(inner))) return false;
      if (folders.has(folderOf(inner))) return true;
    }
    return false;
  };
  const isNamed = picomatch(names, { dot: true, nocase: true });
  return {
    folders: [...folders].filter((folder) => !isCovered(folder)).sort(),
    files: [...files].filter((file) => !isCovered(file)).sort(),
    siteRoot: result.plan?.siteRoot,
    matters: (path) =>
      files.has(path) ||
      listed.has(folderOf(path)) ||
      isNamed(posix.basename(path)) ||
      !isCovered(path),
  };
}
