/** Finds the sources that no other one imports, which are those to write. */
import { BuildError } from '../../../util/error';
import { compile } from './compile';
import { messageFor, realPath, type Compiled, type Job } from './job';
import { isScript } from './kinds';

export interface Roots {
  roots: Map<string, Compiled>;
  /** The files that went into another. */
  imported: Set<string>;
}

/** Only compiling a file tells what it imports. So the likely roots go first, and spare the rest. */
export async function findRoots(paths: readonly string[], job: Job): Promise<Roots> {
  const compiled = new Map<string, Compiled>();
  const importers = new Map<string, string[]>();
  const spared = new Set<string>();
  const ranks = new Map(paths.map((path) => [path, rankOf(path, job)]));
  for (const path of paths.toSorted((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0))) {
    if (spared.has(path)) continue;
    const result = await compile(path, job).catch((error: unknown) => unreadable(error, path));
    compiled.set(path, result);
    for (const file of result.imports.map((one) => realPath(one, job.site))) {
      importers.set(file, [...(importers.get(file) ?? []), path]);
      if (!result.isInCycle) spared.add(file);
    }
  }

  // Of modules that import each other, and that nothing else imports, any may be the one that a page loads.
  const isRoot = (path: string): boolean =>
    compiled.has(path) &&
    (importers.get(path) ?? []).every((other) => importers.get(other)?.includes(path));
  return {
    roots: new Map([...compiled].filter(([path]) => isRoot(path))),
    imported: new Set([...importers.keys()].filter((path) => !isRoot(path))),
  };
}

/** Scripts, which may import styles too, and of those first the ones that export nothing. */
function rankOf(path: string, job: Job): number {
  try {
    const text = job.read(path);
    if (isScript(path)) return /^(?:export|module\.exports)\b/m.test(text) ? 1 : 0;
    return /@(?:use|import|forward)\b/.test(text) ? 2 : 3;
  } catch {
    return 4;
  }
}

function unreadable(error: unknown, path: string): Compiled {
  if (!(error instanceof BuildError) || error.where.path === undefined) throw error;
  return { files: [], imports: [], references: [], warnings: [], error: messageFor(error, path) };
}
