import type { Context, Where } from '../component';
import type { PlannedEntry } from '../plan/plan';
import type { PageContent } from './content';
import type { SourceFile } from './source-file';

/** How a derived field is worked out. */
export interface Deriver {
  compute(context: Context): unknown;
  /** Why its result cannot be kept, if it cannot. */
  uncacheable?: string;
  /** As its query says. */
  withoutOutputs?: boolean;
  /** Set if it is a component's query: the step's key, and the query's name. */
  query?: readonly [step: string, name: string];
}

/** What the build knows about a page besides its context. */
export interface PageState {
  readonly entry: PlannedEntry;
  readonly context: Context;
  /** The path of the file that the page comes from. */
  readonly source: string | undefined;
  /** That file, unless it is copied rather than read. */
  readonly sourceFile: SourceFile | undefined;
  readonly content: PageContent;
  readonly dest: string | undefined;
  /** Whether a component chose `dest`, perhaps from the page's data. */
  readonly moved: boolean;
  readonly listed: boolean;
  readonly isFormatted: boolean;
  /** Whether a hook that sees all pages, such as `collect`, has read or set its content. */
  readonly isContentCollected: boolean;
  /** The keys that front matter set. */
  readonly declared: readonly string[];
  /** For each value that another file gave, its place there. */
  readonly given: ReadonlyMap<string, Where> | undefined;
  readonly derived: ReadonlyMap<string, Deriver> | undefined;
}

/** How messages name a page. */
export function nameOf(page: PageState): string {
  return page.source ?? page.dest ?? 'a page with no source';
}

export function isDerived(page: PageState, key: string): boolean {
  return (key === 'body' || (page.derived?.has(key) ?? false)) && !Object.hasOwn(page.context, key);
}
