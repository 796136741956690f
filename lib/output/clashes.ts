/** Destinations that cannot all be had. */
import { nameOf, type PageState } from '../pages/page';
import type { Problems } from '../report/problems';
import { folderOf, fromProject, within } from '../util/paths';

/** The name under which a file system that ignores letter case and accents' form knows a path. */
export function foldCase(path: string): string {
  return /[^ -@[-~]/.test(path) ? path.normalize('NFC').toLowerCase() : path;
}

/** A file or folder with the name of a device, a sign that Windows forbids, or a dot or space at its end. */
const NOT_ON_WINDOWS =
  /(?:^|\/)(?:con|prn|aux|nul|(?:com|lpt)[1-9])(?:\.[^/]*)?(?=\/|$)|[<>:"|?*][^/]*|[. ](?=\/|$)/i;

interface Claim {
  page: PageState;
  dest: string;
}

/** The places in the site that are taken, by a page or by one of its further outputs. */
export class Destinations {
  private readonly taken = new Map<string, Claim>();
  private readonly folded = new Map<string, Claim>();
  private readonly folders = new Map<string, Claim>();
  private readonly unportable = new Set<string>();

  constructor(
    private readonly problems: Problems,
    /** Gets both pages of each clash. */
    private readonly failed: Set<PageState>,
  ) {}

  /** Reports any clash, and returns whether there is none. */
  claim(page: PageState, dest: string): boolean {
    const claim = { page, dest };
    const path = fromProject(dest);
    const twin = this.taken.get(path);
    let isFree = !twin;
    if (twin) this.clash(claim, twin);
    else this.warnOfLookalike(claim, foldCase(path));
    this.taken.set(path, claim);
    if (NOT_ON_WINDOWS.test(path)) this.warnOfWindows(page, path);

    const inside = this.folders.get(path);
    if (inside) isFree = this.fileAndFolder(claim, inside);
    for (let folder = folderOf(path); !this.folders.has(folder); folder = folderOf(folder)) {
      this.folders.set(folder, claim);
      const file = this.taken.get(folder);
      if (file) isFree = this.fileAndFolder(file, claim);
    }
    return isFree;
  }

  private warnOfLookalike(claim: Claim, name: string): void {
    const other = this.folded.get(name);
    this.folded.set(name, claim);
    if (!other) return;
    this.problems.warn({
      path: nameOf(claim.page),
      message: `"${claim.dest}" differs only in letter case from "${other.dest}", the page of ${nameOf(other.page)}.`,
      remedy: 'On macOS and Windows they are one file. Rename one.',
    });
  }

  private warnOfWindows(page: PageState, path: string): void {
    const inside = within(page.entry.siteRoot, path) ?? '';
    const found = NOT_ON_WINDOWS.exec(inside);
    const name = found && inside.slice(0, found.index + found[0].length);
    // One warning serves all that is in such a folder.
    if (!name || this.unportable.has(name)) return;
    this.unportable.add(name);
    this.problems.warn({
      path: nameOf(page),
      message: `Windows does not allow a file or folder named "${name}".`,
      remedy: 'The site cannot be built or checked out there. Give the page another address.',
    });
  }

  private clash(claim: Claim, twin: Claim): void {
    const isFurther = (one: Claim): boolean => one.dest !== one.page.dest;
    const what = (one: Claim): string => (isFurther(one) ? 'an output of ' : '') + nameOf(one.page);
    const message = `${what(twin)} and ${what(claim)} would both be written to "${claim.dest}".`;
    const remedy = [claim, twin].some(isFurther)
      ? 'Outputs that differ need names that differ.'
      : remedyFor(claim.page, twin.page);
    this.fail(claim, twin, message, remedy);
  }

  private fileAndFolder(file: Claim, inside: Claim): false {
    const message = `"${fromProject(file.dest)}" would be both this page and the folder of ${nameOf(inside.page)}.`;
    this.fail(file, inside, message);
    return false;
  }

  private fail({ page }: Claim, other: Claim, message: string, remedy?: string): void {
    this.problems.error({ path: nameOf(page), message, remedy });
    this.failed.add(page).add(other.page);
  }
}

function remedyFor(page: PageState, twin: PageState): string | undefined {
  if (page.source === twin.source && page.entry !== twin.entry) {
    return `Two entries match this source. Leave it out of one with "!${page.source}".`;
  }
  if (page.moved || page.entry !== twin.entry) return 'Give one of them another address.';
  if (page.entry.cutsAtFirstDot)
    return `Grunt's "ext" cuts a name at its first dot. Add extDot: "last".`;
  return page.entry.cwd === undefined && folderOf(nameOf(page)) !== folderOf(nameOf(twin))
    ? 'Give the entry a "cwd" to keep the folders below it.'
    : undefined;
}
