import type { Site, Where } from '../component';
import { join } from '../util/paths';
import { decodePath, isExternal } from '../util/urls';

interface AddressRules {
  /** An address with one of these endings is a file; any other is a folder. */
  endings: readonly string[];
  indexFile: string;
  where: Where;
}

/** The `destPath` for an address: from the site root if it starts with `/`, else from the entry's `dest`. */
export function destinationOf(
  address: string,
  { endings, indexFile, where }: AddressRules,
  site: Site,
): string {
  const path = decodePath(address);
  const refuse = (why: string): Error => site.error(`The address "${address}" ${why}.`, where);
  const [control] = /\p{Cc}/u.exec(path) ?? [];
  if (control !== undefined) {
    const isBreak = /[\n\r]/.test(control);
    const what = isBreak ? 'a line break' : control === '\t' ? 'a tab' : 'a control character';
    throw site.error(`The address ${JSON.stringify(address)} cannot hold ${what}.`, {
      ...where,
      remedy: isBreak ? 'Write it on one line. In YAML, | and > keep a line break.' : 'Remove it.',
    });
  }
  if (isExternal(address)) throw refuse('must be a path, not a full URL');
  if (/[?#\\]/.test(address) || path.includes('\\')) throw refuse('cannot hold ?, # or \\');
  if (path.split('/').includes('..'))
    throw refuse('cannot hold "..", which could lead outside the site root');

  const { siteRoot, dest = siteRoot } = site.entry;
  const isFile = endings.some((ending) => ending !== '' && path.endsWith(ending));
  return join(path.startsWith('/') ? siteRoot : dest, path, isFile ? '' : indexFile);
}
