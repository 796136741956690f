/** The pages while pass 1 works on them, and the rules for changing one. */
import type { Context, Where } from '../component';
import type { PlannedEntry } from '../plan/plan';
import type { Source } from '../plan/sources';
import { BuildError } from '../util/error';
import { join, normalise, splitName, within } from '../util/paths';
import { copyData, getOrMake } from '../util/values';
import { ByDest } from './by-dest';
import { SourceText, type PageContent } from './content';
import type { Deriver, PageState } from './page';
import type { SourceFile } from './source-file';

export class PageRecord implements PageState {
  dest: string | undefined;
  /** The link that was worked out from `dest`. */
  link: string | undefined;
  moved = false;
  listed = true;
  isFormatted = true;
  isContentCollected = false;
  failed = false;
  declared: readonly string[] = [];
  given: Map<string, Where> | undefined;
  /** Never changed in place, since pages share it. */
  derived: ReadonlyMap<string, Deriver> | undefined;

  constructor(
    readonly entry: PlannedEntry,
    readonly context: Context,
    readonly source: string | undefined,
    readonly sourceFile: SourceFile | undefined,
    public content: PageContent,
  ) {}
}

/** Keys that front matter cannot set. */
export const RESERVED = ['srcPath', 'destPath', 'body', 'fileContexts', '__proto__'];

export class Pages {
  /** Each entry's pages as they stand. */
  readonly byEntry = new Map<PlannedEntry, PageRecord[]>();
  readonly byDest = new ByDest(this.byEntry);
  /** The sources of pages that were left out as drafts or unpublished. */
  readonly hidden = new Set<string>();
  /** The sources of pages that failed in pass 1, whose destinations are not known. */
  readonly failed = new Set<string>();
  /** Set when a step failed that might have made pages of its own. */
  incomplete = false;
  private readonly byContext = new Map<Context, PageRecord>();
  private readonly originals = new Map<PlannedEntry, Map<string | undefined, PageRecord>>();

  find(context: object): PageRecord | undefined {
    return this.byContext.get(context as Context);
  }

  create(entry: PlannedEntry, source: Source, file?: SourceFile): PageRecord {
    const { src, dest } = source;
    const [stem, ext] = splitName(src ?? dest ?? '');
    const basename = source.basename ?? stem;
    const link = dest === undefined ? undefined : entry.linkOf(dest);
    const context: Context = { srcPath: src, destPath: dest, basename, ext, link, published: true };
    const content = file ? new SourceText(file) : src === undefined ? '' : { file: src };
    const page = new PageRecord(entry, addDefaults(context, entry), src, file, content);
    page.dest = dest;
    page.link = link;
    page.listed = src !== undefined;
    this.byContext.set(context, page);
    return page;
  }

  /** The record for a context. One that a component made takes after the page of its `srcPath`. */
  recordOf(context: Context, entry: PlannedEntry): PageRecord {
    const known = this.byContext.get(context);
    if (known) return known;

    const originals = getOrMake(this.originals, entry, () => {
      return new Map(
        this.byEntry
          .get(entry)
          ?.toReversed()
          .map((page) => [page.source, page]),
      );
    });
    const original = context.srcPath === undefined ? undefined : originals.get(context.srcPath);
    for (const [key, value] of Object.entries(addDefaults({ published: true }, entry))) {
      if (!(key in context)) context[key] = value;
    }
    const { sourceFile, content = '' } = original ?? {};
    const page = new PageRecord(entry, context, context.srcPath, sourceFile, content);
    if (original) {
      const { dest, link, moved, declared, given, derived } = original;
      Object.assign(page, { dest, link, moved, derived });
      page.declared = declared.filter((key) => key !== 'link');
      page.given = given && new Map(given);
    }
    this.byContext.set(context, page);
    return page;
  }
}

function addDefaults(context: Context, entry: PlannedEntry): Context {
  for (const key in entry.context) context[key] = copyData(entry.context[key]);
  if (entry.name !== undefined) context.collection = entry.name;
  if (entry.copy) context.copied = true;
  return context;
}

export function declare(page: PageRecord, values: Record<string, unknown>): void {
  const keys = Object.keys(values).filter((key) => !RESERVED.includes(key));
  for (const key of keys) {
    page.context[key] = values[key];
    page.given?.delete(key);
  }
  page.declared = page.declared.length === 0 ? keys : [...page.declared, ...keys];
}

export function infer(page: PageRecord, key: string, value: unknown, from?: Where): boolean {
  if (page.declared.includes(key) || RESERVED.includes(key)) return false;
  page.context[key] = value;
  if (from) (page.given ??= new Map()).set(key, from);
  else page.given?.delete(key);
  return true;
}

/** A destination that a component chose, tidied. Throws unless a file of the site may go there. */
export function checkedDest(destPath: string, { siteRoot }: PlannedEntry, where?: Where): string {
  const dest = normalise(destPath);
  const inside = within(siteRoot, dest);
  if (inside && !/(?:^|\/)\.(?:git|grunt)(?:\/|$)|\0/i.test(inside)) return dest;
  const why = inside ? 'is not a place for a page' : `is outside the site root, "${siteRoot}"`;
  throw new BuildError(`The destination "${dest}" ${why}.`, where);
}

export function move(page: PageRecord, destPath: string): void {
  const { entry, context } = page;
  const dest = checkedDest(destPath, entry, { context });
  page.moved = true;
  context.destPath = page.dest = dest;
  page.link = entry.linkOf(dest);
  if (!page.declared.includes('link')) context.link = page.link;
}

/** Takes note of a `destPath` that a component has set by hand, or left out of a page it made. */
export function adoptDestPath(page: PageRecord): void {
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
