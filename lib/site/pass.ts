/** What `site` needs of the pass that is running. */
import type { Awaitable, Content, Context, Site } from '../component';
import type { Memos } from '../incremental/memos';
import type { Queries } from '../incremental/queries';
import { Trackers } from '../incremental/tracker';
import type { Views } from '../incremental/views';
import type { Lists } from '../pages/lists';
import type { PageState } from '../pages/page';
import type { PageRecord, Pages } from '../pages/pages';
import type { Step } from '../plan/chain';
import { AT_STEP, BuildError } from '../util/error';
import { suggest } from '../util/suggest';

export type Phase = 'preprocess' | 'collect' | 'finish' | 'format';

/** A step that is ready to run. */
export interface BoundStep extends Step {
  readonly site: Site;
  /** Identifies it from one build to the next, for as long as its entry and that entry's steps stay the same. */
  readonly key: string;
  /** Why its results cannot be kept, if they cannot. */
  readonly uncacheable?: string;
}

export interface Pass {
  readonly phase: Phase;
  readonly queries: Queries;
  /** Only pass 2 has them. */
  readonly views?: Views;
  data(): Record<string, unknown>;
  lists(): Lists;
  /** Runs the rest of the chains of the entries with this name, or of those up to this page's. */
  complete(wanted: string | Context): Promise<void>;
  /** Protects a value that all pages get from the writes of this one: by a copy, or by a view. */
  share<T>(value: T): T;
  pageOf(context: Context): PageState | undefined;
  /** These two also note the dependency. */
  entryOf(context: Context): PageState['entry'] | undefined;
  isPage(path: string): boolean;
  ask(step: BoundStep, name: string, input: unknown): unknown;
  /** Only pass 1 changes pages. */
  readonly editing?: {
    readonly pages: Pages;
    /** Call it before a page leaves or enters a list. */
    beforeListsChange(page: PageRecord): void;
    /** Call it on reading from `pages`, which no view tracks. */
    noteUntracked(reason: string): void;
  };
  /** Only the preview's pass 2 can be stopped. */
  readonly signal?: AbortSignal;
  /** Only pass 2 makes files. */
  addOutput?(dest: string, content: Content | Promise<string | Uint8Array>): void;
  cacheBytes?(
    key: string,
    make: () => Awaitable<Uint8Array>,
    things: string,
  ): Awaitable<Uint8Array>;
}

/**
 * The pass that is running. A step keeps one `site` for the whole build, since a helper that it makes
 * in pass 1 is called in pass 2.
 */
export class Running {
  /** These outlast a pass, as work that pass 1 starts may end in pass 2. */
  readonly trackers = new Trackers();
  readonly memos: Memos = new WeakMap();
  /** The next moment at which an answer about the time, such as that of `isPast`, will change. */
  validUntil = Infinity;
  private latest?: Pass;

  get pass(): Pass {
    if (!this.latest) throw new Error('No pass has started.');
    return this.latest;
  }

  start(pass: Pass): void {
    this.latest = pass;
  }
}

/** The error for a member of `site` that is used in the wrong phase. */
export function wrongPhase(member: string, { phase }: Pass, ...right: Phase[]): BuildError {
  return new BuildError(`site.${member} cannot be used in "${phase}".`, {
    ...AT_STEP,
    remedy: `It works in ${right.map((one) => `"${one}"`).join(', ')}.`,
  });
}

export function checkQuery({ type, component: { queries = {} } }: Step, name: string): void {
  if (Object.hasOwn(queries, name)) return;
  throw new BuildError(`The step ${type} has no query "${name}".`, {
    ...AT_STEP,
    remedy: suggest(name, Object.keys(queries)) ?? 'Declare it in the "queries" of the component.',
  });
}
