import type { Site } from '../component';
import { isHidden, within } from '../util/paths';

interface Confinement {
  /** Folders that may be read besides the project's. */
  roots?: readonly string[];
  /** Set when a template or the Gruntfile gave the path, which may then name a dotfile. */
  trusted?: boolean;
}

/** Why a path may not be read, as the end of a sentence; or `undefined` if it may. */
export function whyForbidden(
  path: string,
  site: Site,
  { roots = [], trusted = false }: Confinement = {},
): string | undefined {
  const folders = ['.', ...roots];
  const check = (target: string, homes: string[]): string | undefined => {
    const inside = homes.flatMap((home) => within(home, target) ?? []);
    if (inside.length === 0) return 'is outside the project';
    return trusted || !inside.every(isHidden) ? undefined : 'is a dotfile';
  };
  const realFolders = folders.map((folder) => site.realPath(folder));
  return check(path, folders) ?? check(site.realPath(path), realFolders);
}
