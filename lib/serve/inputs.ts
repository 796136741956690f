/** What a build read, as things to watch. */
import picomatch from 'picomatch';
import type { Result } from '../build';
import { join, normalise, within } from '../text/paths';

export interface Inputs {
  /** Watched with all that is below them, whether or not they exist yet. */
  folders: string[];
  /** Likewise, so that a template which would shadow another is noticed. */
  files: string[];
}

export function inputsOf({ plan, world }: Result): Inputs {
  const asked = world?.files.asked ?? { files: [], folders: [], patterns: [] };
  const patterns = [
    ...asked.patterns.map((pattern) => ({ pattern, cwd: '.' })),
    ...(plan?.entries ?? []).flatMap(({ patterns, cwd = '.' }) =>
      patterns.map((pattern) => ({ pattern, cwd })),
    ),
  ];
  const files = new Set(asked.files);
  const folders = new Set(asked.folders);
  for (const { pattern, cwd } of patterns) {
    const { base, isGlob, negated } = picomatch.scan(pattern);
    if (!negated)
      (isGlob ? folders : files).add(base.startsWith('/') ? normalise(base) : join(cwd, base));
  }

  const outermost = [...folders].filter(
    (folder) => ![...folders].some((other) => covers(other, folder)),
  );
  const loose = [...files].filter((file) => !outermost.some((folder) => covers(folder, file)));
  return { folders: outermost.sort(), files: loose.sort() };
}

/** Folders that a watch does not go down into, unless the build named something inside. */
export const UNWATCHED = /(?:^|\/)(?:\.git|\.grunt|node_modules)(?:\/|$)/;

function covers(folder: string, path: string): boolean {
  const inside = within(folder, path);
  return Boolean(inside) && !UNWATCHED.test(inside ?? '');
}
