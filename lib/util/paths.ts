/** Paths as a build holds them: with `/`, and counted from the project's folder if inside it. */
import * as path from 'node:path';

const UNTIDY = /^[./]|\/[./]|\/$|^$|[\\:]/;

export function normalise(given: string): string {
  if (!UNTIDY.test(given)) return given;
  const relative = fromProject(given);
  const tidy = isOutside(relative) ? toPosix(path.normalize(given)) : relative;
  return tidy.length > 1 ? tidy.replace(/\/$/, '') : tidy;
}

/** The one spelling of a path that is counted from the project's folder, even if outside it. */
export function fromProject(given: string): string {
  return UNTIDY.test(given) ? toPosix(path.relative('.', given)) || '.' : given;
}

function toPosix(native: string): string {
  return native.replaceAll(path.sep, '/');
}

export function join(...parts: string[]): string {
  const joined = parts.join('/');
  return UNTIDY.test(joined) ? normalise(path.posix.join(...parts)) : joined;
}

/** `given` counted from `folder`, unless it is absolute, as `/a` and `C:\a` are. */
export function fromFolder(folder: string, given: string): string {
  return path.isAbsolute(given) ? normalise(given) : join(folder, given);
}

/** Whether a relative path leaves the folder that it is counted from. */
export function isOutside(relative: string): boolean {
  return relative === '..' || relative.startsWith('../') || path.isAbsolute(relative);
}

/** `target` counted from `folder`, or `undefined` if it is not inside. */
export function within(folder: string, target: string): string | undefined {
  const start = folder === '.' ? '' : `${folder}/`;
  if (target.startsWith(start) && !UNTIDY.test(target)) return target.slice(start.length);
  const relative = toPosix(path.relative(folder, target));
  return isOutside(relative) ? undefined : relative;
}

const OUR_CODE = path.resolve(__dirname, '../..') + path.sep;

/** Whether an absolute path is of the user's own, and not ours or an installed package's. */
export function isUsersFile(file: string): boolean {
  return (
    !file.startsWith(OUR_CODE) && !/(?:^|[/\\])node_modules[/\\]/.test(within('.', file) ?? file)
  );
}

/** The deepest folder that holds all of `folders`. */
export function commonFolder(folders: readonly string[]): string {
  return folders.reduce((common, folder) => {
    while (within(common, folder) === undefined && join(common, '..') !== common) {
      common = join(common, '..');
    }
    return common;
  }, folders[0] ?? '.');
}

/** `file` with `ext` in the place of its last extension. */
export function withExt(file: string, ext: string): string {
  return file.slice(0, extensionAt(file)) + ext;
}

/** A file's name without its last extension, and that extension. */
export function splitName(file: string): [basename: string, ext: string] {
  const dot = extensionAt(file);
  return [file.slice(slashAt(file) + 1, dot), file.slice(dot)];
}

function extensionAt(file: string): number {
  for (let at = file.length - 1; at > 0 && file[at] !== '/'; at--) {
    if (file[at] === '.') return file[at - 1] === '/' ? file.length : at;
  }
  return file.length;
}

/** Where the last slash is, or -1. For so few letters, a loop is several times quicker than `lastIndexOf`. */
function slashAt(file: string): number {
  let at = file.length - 1;
  while (at >= 0 && file[at] !== '/') at--;
  return at;
}

/** The folder that a file is in. Node's `dirname` is general, and slow enough to show in a rebuild. */
export function folderOf(file: string): string {
  const slash = slashAt(file);
  return slash > 0 ? file.slice(0, slash) : path.posix.dirname(file);
}

/** Whether a relative path names a dotfile, or passes through a dot folder. */
export function isHidden(relative: string): boolean {
  return /(?:^|\/)\.(?!\.?(?:\/|$))/.test(relative);
}

export function isHtml(file: string | undefined): boolean {
  return /\.html?$/i.test(file ?? '');
}

/** Whether a file stands for the folder that it is in. */
export function isIndex(file: string): boolean {
  return splitName(file)[0] === 'index';
}

/** The folder that a page's address stands for: `a/b` for both `a/b.html` and `a/b/index.html`. */
export function folderFor(file: string): string {
  return isIndex(file) ? folderOf(file) : withExt(file, '');
}
