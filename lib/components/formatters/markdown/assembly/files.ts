/** Finding and reading the files that a page includes, within limits. */
import type { Site } from '../../../../component';
import { likelyBlock, startsWithKey } from '../../../../formats/front-matter';
import { whyForbidden } from '../../../../kit/confine';
import { BuildError } from '../../../../util/error';
import { folderOf, join, splitName, within } from '../../../../util/paths';
import { suggest } from '../../../../util/suggest';
import { toList } from '../../../../util/values';
import type { File } from './source';

const MOST_FILES = 2000;
const MOST_TEXT = 5_000_000;

/** One for each page. Its errors have no place yet. */
export class Files {
  private count = 0;
  private size = 0;

  constructor(private readonly site: Site) {}

  /** `given` counts from the file that it is typed in, or else from the project. */
  find(given: string, { folder }: File): string {
    const { site } = this;
    if (given === '') throw new BuildError('"include" needs the path of a file.');
    const places = given.startsWith('/')
      ? [join('.', given)]
      : [join(folder, given), join('.', given)];
    const [first = ''] = places;
    // One that may not be read is not looked for, so a page cannot find out what is there.
    const path = places.find((place) => !whyRefused(place, site) && site.exists(place));
    if (path !== undefined) return path;
    const why = whyRefused(first, site);
    if (why) throw new BuildError(`"${given}" cannot be included: it ${why}.`);
    const near = site.list(folderOf(first)).filter((name) => !name.startsWith('.'));
    throw new BuildError(`There is no file "${given}" to include.`, {
      remedy:
        suggest(splitName(first).join(''), near) ??
        'Give its path from the file that names it, or from the project.',
    });
  }

  /** Whether it is the source of a page that the build leaves out, such as a draft. */
  isHidden(path: string): boolean {
    return this.site.isPage(path) && this.site.ask('isLeftOut', path) === true;
  }

  /** Counts a text that goes into the page. */
  spend(text: string): void {
    this.size += text.length;
    if (++this.count <= MOST_FILES && this.size <= MOST_TEXT) return;
    const limit = this.size > MOST_TEXT ? '5 million characters' : '2,000 files';
    throw new BuildError(`This page includes more than the limit of ${limit}.`, {
      remedy: 'Include less, or split the page.',
    });
  }
}

function whyRefused(path: string, site: Site): string | undefined {
  const { cwd, siteRoot } = site.entry;
  const isInSite = (one: string): boolean => within(siteRoot, one) !== undefined;
  // What an earlier build has left there would make a rebuild differ from a clean build.
  if (isInSite(path) && !isInSite(cwd ?? '.')) return 'is in the built site';
  return whyForbidden(path, site, { roots: toList(cwd) });
}

/** What follows a file's front matter, and the blank lines after that. */
export function markdownIn(text: string): string {
  const block = likelyBlock(text, true);
  // A part of a page may start with a rule, and have another further down.
  const isRule = block && /^[ \t]*\n\s*\S/.test(block.matter) && !startsWithKey(block.matter);
  return (block && !isRule ? block.content : text).replace(/^(?:[ \t]*\n)+/, '');
}

export function checkNoCycle(path: string, from: File, page: string | undefined): void {
  const chain: (string | undefined)[] = [];
  for (let file: File | undefined = from; file; file = file.outer) chain.unshift(file.path ?? page);
  if (!chain.includes(path)) return;
  const cycle = [...chain.slice(chain.indexOf(path)), path].join(' → ');
  throw new BuildError(`A file includes itself: ${cycle}.`, {
    remedy: 'Remove one of these includes.',
  });
}
