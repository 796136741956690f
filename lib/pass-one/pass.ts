/** Pass 1 as `site` sees it. Pages are still changing, so components get them as they are. */
import type { Context } from '../component';
import { inputKinds } from '../incremental/inputs';
import { remember } from '../incremental/memos';
import { Queries } from '../incremental/queries';
import { READS_UNFINISHED_SITE } from '../incremental/tracker';
import { ValueHashes } from '../incremental/value-hashes';
import { listsOf, type Lists } from '../pages/lists';
import type { PageState } from '../pages/page';
import { Pages, type PageRecord } from '../pages/pages';
import type { Project } from '../pages/project';
import type { BoundStep, Pass, Phase } from '../site/pass';
import type { Steps } from '../site/steps';
import type { Cache } from '../store/cache';
import { hash } from '../util/hash';
import { toJson } from '../util/plain-data';
import { copyData, getOrMake } from '../util/values';

export class PassOne implements Pass {
  readonly pages = new Pages();
  readonly queries: Queries;
  readonly project: Project;
  readonly editing = {
    pages: this.pages,
    beforeListsChange: (page: PageRecord) => this.keepState(page),
    noteUntracked: (reason: string) => this.noteUntracked(reason),
  };
  /** The hook that is running, and the lists as they stood when it began, once it has needed them. */
  private hook: { phase: Phase; lists?: Lists; before?: Map<PageState, PageState> } = {
    phase: 'preprocess',
  };

  constructor(
    { project, running }: Steps,
    readonly cache: Cache,
    readonly complete: (wanted: string | Context) => Promise<void>,
  ) {
    this.project = project;
    this.queries = new Queries(cache, running.trackers, new ValueHashes());
    this.queries.define(inputKinds(project));
  }

  get phase(): Phase {
    return this.hook.phase;
  }

  enter(phase: Phase): void {
    this.hook = { phase };
  }

  data(): Record<string, unknown> {
    this.noteUntracked("reads the site's data in pass 1");
    return this.project.data;
  }

  lists(): Lists {
    this.noteUntracked('reads other pages in pass 1');
    return this.snapshot();
  }

  /** Pass 1 has no views to track which parts are read, so no result that is made from them can be kept. */
  noteUntracked(reason: string): void {
    this.queries.noteUncacheable(reason);
    this.noteUnfinished();
  }

  private noteUnfinished(): void {
    this.queries.trackers.current.trace.flags |= READS_UNFINISHED_SITE;
  }

  private snapshot(): Lists {
    return (this.hook.lists ??= listsOf(this.pages.byEntry, this.hook.before));
  }

  /** The lists are made lazily, since few hooks need them. So a page's state is saved before it changes. */
  private keepState(page: PageRecord): void {
    if (this.hook.lists) return;
    getOrMake((this.hook.before ??= new Map<PageState, PageState>()), page, () =>
      Object.assign({}, page),
    );
  }

  share<T>(value: T): T {
    this.noteUnfinished();
    return copyData(value);
  }

  pageOf(context: Context): PageRecord | undefined {
    return this.pages.find(context);
  }

  entryOf(context: Context): PageRecord['entry'] | undefined {
    return this.pageOf(context)?.entry;
  }

  isPage(path: string): boolean {
    const { files } = this.project;
    this.queries.note('isSource', path);
    this.noteUnfinished();
    return files.isAmong(files.sources, path);
  }

  /** Pages are still changing, so an answer is shared only through the cache, which validates it. */
  ask(
    { component, params, site, key, uncacheable }: BoundStep,
    name: string,
    input: unknown,
  ): unknown {
    const query = component.queries?.[name];
    const answer = (): unknown => query?.answer(input, params, site);
    const json = query?.keep && !uncacheable ? toJson(input) : undefined;
    if (json === undefined) return answer();
    return remember(this.queries, hash(`${key} ${name} ${json}`), answer);
  }
}
