/** What a step must know of `fingerprint` to refer to a file that is yet to get its hash. */
import type { Content, Site } from '../component';
import { splitName, withExt } from '../util/paths';
import { shortHash } from '../util/slug';

const ALL_STEPS = Object.freeze({});

/** A destination with the hash of its content in its name. */
export function hashedPath(destPath: string, content: Content, site: Site): string {
  const digest =
    typeof content === 'object' && 'file' in content
      ? site.hash(content.file).slice(0, 8)
      : shortHash(content);
  return withExt(destPath, `.${digest}${splitName(destPath)[1]}`);
}

/** The sources of the stylesheets whose URLs a step has written anew, and checks by itself. */
export function linkedSheets(site: Site): Set<string | undefined> {
  return site.once(ALL_STEPS, 'linked', () => new Set());
}
