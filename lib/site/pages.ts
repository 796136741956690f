/** What the build knows about each page besides its context, and the rules for changing one. */
import { posix } from 'node:path';
import type { Context, Page } from '../component';
import type { PlannedEntry } from '../config/plan';
import type { Source } from '../config/sources';
import { BuildError } from '../text/error';
import { join, normalise, within } from '../text/paths';
import { copyData, getOrMake, setOwn } from '../text/values';

export type Deriver = (context: Context) => unknown;

export interface PageRecord extends Page {
  readonly entry: PlannedEntry;
  /** The file that the page comes from, and its text. */
  readonly source?: string;
  readonly text: string;
  /** Names the page from one build to the next. Given when pass 1 has placed it. */
  id: string;
  /** Where the page goes, and the link that was worked out from that. */
  dest?: string;
  link?: string;
  /** Whether a component chose `dest`, perhaps from the page's data. */
  moved: boolean;
  listed: boolean;
  failed: boolean;
  /** The keys that front matter set. */
  declared: readonly string[];
  derived?: Map<string, { compute: Deriver; impure?: string }>;
}

/** Keys that front matter cannot set. */
export const RESERVED = ['srcPath', 'destPath', 'body', 'fileContexts', '__proto__'];

export class Pages {
  /** Each entry's pages as they stand. */
  readonly byEntry = new Map<PlannedEntry, PageRecord[]>();
  /** The sources of pages that were left out as drafts or unpublished. */
  readonly hidden = new Set<string>();
  /** The sources of pages that failed in pass 1, whose destinations are not known. */
  readonly failed = new Set<string>();
  /** Set when a step failed that might have made pages of its own. */
  incomplete = false;
  private readonly byContext = new Map<Context, PageRecord>();
  private readonly originals = new Map<PlannedEntry, Map<string, PageRecord>>();

  get all(): PageRecord[] {
    return [...this.byEntry.values()].flat();
  }

  find(context: object): PageRecord | undefined {
    return this.byContext.get(context as Context);
  }

  create(entry: PlannedEntry, { src, dest }: Source, text: string): PageRecord {
    const path = src ?? dest ?? '';
    const ext = posix.extname(path);
    const link = dest === undefined ? undefined : entry.linkOf(dest);
    const basename = posix.basename(path, ext);
    const context: Context = { srcPath: src, destPath: dest, basename, ext, link, published: true };
    const page = this.add({ entry, source: src, text, content: text, context, dest, link });
    page.listed = src !== undefined;
    Object.assign(context, defaultsOf(entry));
    if (src !== undefined) getOrMake(this.originals, entry, () => new Map()).set(src, page);
    return page;
  }

  /** The record for a context. One that a component made takes after the page of its `srcPath`. */
  recordOf(context: Context, entry: PlannedEntry): PageRecord {
    const known = this.byContext.get(context);
    if (known) return known;

    const original = this.originals.get(entry)?.get(context.srcPath ?? '');
    for (const [key, value] of Object.entries({ published: true, ...defaultsOf(entry) })) {
      if (!(key in context)) context[key] = value;
    }
    const { source = context.srcPath, text = '', dest, link } = original ?? {};
    const page = this.add({
      entry,
      source,
      text,
      content: original?.content ?? '',
      context,
      dest,
      link,
    });
    if (original) {
      page.moved = original.moved;
      page.declared = original.declared.filter((key) => key !== 'link');
      page.derived = original.derived && new Map(original.derived);
    }
    return page;
  }

  private add(
    start: Omit<PageRecord, 'id' | 'moved' | 'listed' | 'failed' | 'declared'>,
  ): PageRecord {
    const { entry, source, text, content, context, dest, link } = start;
    const page: PageRecord = {
      entry,
      source,
      text,
      content,
      context,
      dest,
      link,
      id: '',
      moved: false,
      listed: true,
      failed: false,
      declared: [],
      derived: undefined,
    };
    this.byContext.set(context, page);
    return page;
  }

  /** Names each page by its destination, or else its source, and numbers those that share a name. */
  assignIds(): void {
    const uses = new Map<string, number>();
    for (const page of this.all) {
      const name = page.dest ?? page.source ?? '';
      const used = uses.get(name) ?? 0;
      uses.set(name, used + 1);
      page.id = used === 0 ? name : `${name}\0${used}`;
    }
  }
}

function defaultsOf(entry: PlannedEntry): Context {
  const defaults: Context = copyData(entry.context);
  if (entry.name !== undefined) defaults.collection = entry.name;
  if (entry.copy) defaults.copied = true;
  return defaults;
}

/** How messages name a page. */
export function nameOf(page: PageRecord): string {
  return page.source ?? page.dest ?? 'a page with no source';
}

export function declare(page: PageRecord, values: Record<string, unknown>): void {
  const keys = Object.keys(values).filter((key) => !RESERVED.includes(key));
  for (const key of keys) page.context[key] = values[key];
  page.declared = page.declared.length === 0 ? keys : [...page.declared, ...keys];
}

export function infer(page: PageRecord, key: string, value: unknown): boolean {
  if (page.declared.includes(key) || RESERVED.includes(key)) return false;
  setOwn(page.context, key, value);
  return true;
}

export function move(page: PageRecord, destPath: string): void {
  const { entry, context } = page;
  const dest = normalise(destPath);
  const inside = within(entry.siteRoot, dest);
  if (!inside || /(?:^|\/)\.(?:git|grunt)(?:\/|$)|\0/i.test(inside)) {
    const why = inside
      ? 'is not a place for a page'
      : `is outside the site root, "${entry.siteRoot}"`;
    throw new BuildError(`The destination "${dest}" ${why}.`, { context });
  }
  page.moved = true;
  context.destPath = page.dest = dest;
  page.link = entry.linkOf(dest);
  if (!page.declared.includes('link')) context.link = page.link;
}

/** Takes note of a `destPath` that a component has set by hand, or left out of a page it made. */
export function settle(page: PageRecord): void {
  const { entry, context } = page;
  if (!('destPath' in context) && page.dest === undefined && entry.dest !== undefined) {
    if (typeof context.basename !== 'string') {
      throw new BuildError('A page that this step made has no destination.', {
        remedy: 'Give its context a "destPath" or a "basename".',
      });
    }
    context.destPath = join(entry.dest, context.basename + entry.outExt);
  }
  if (context.destPath === page.dest) return;

  const ownLink = context.link === page.link ? undefined : context.link;
  if (typeof context.destPath === 'string') move(page, context.destPath);
  else context.link = page.link = page.dest = undefined;
  if (ownLink !== undefined) context.link = ownLink;
}
