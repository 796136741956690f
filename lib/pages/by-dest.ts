import { getOrMake } from '../util/values';
import type { PageState } from './page';

type Entry = PageState['entry'];

/** Finds pages by destination while pass 1 is changing them, at a cost that does not grow with the site. */
export class ByDest {
  /** Also holds pages that have since moved or left. A look-up drops those. */
  private readonly seen = new Map<string, Set<PageState>>();
  private readonly members = new Map<Entry, Set<PageState>>();
  private readonly outdated = new Set<Entry>();

  constructor(private readonly byEntry: ReadonlyMap<Entry, readonly PageState[]>) {}

  /** Call this once steps have run on an entry, since they may have added, dropped or moved pages. */
  entryChanged(entry: Entry): void {
    this.outdated.add(entry);
  }

  pageMoved(page: PageState): void {
    if (this.members.has(page.entry)) this.note(page);
  }

  *at(dest: string): Generator<PageState> {
    for (const entry of this.outdated) {
      const pages = new Set(this.byEntry.get(entry));
      this.members.set(entry, pages);
      for (const page of pages) this.note(page);
    }
    this.outdated.clear();
    const found = this.seen.get(dest);
    for (const page of found ?? []) {
      if (page.dest === dest && this.members.get(page.entry)?.has(page)) yield page;
      else found?.delete(page);
    }
  }

  private note(page: PageState): void {
    if (page.dest !== undefined) getOrMake(this.seen, page.dest, () => new Set()).add(page);
  }
}
