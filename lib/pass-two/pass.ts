/** Pass 2 as `site` sees it. It is made from the finished index, which components reach through views. */
import type { Awaitable, Content, Context } from '../component';
import { input, inputKinds } from '../incremental/inputs';
import { Queries } from '../incremental/queries';
import { ValueHashes } from '../incremental/value-hashes';
import { Views, type Root } from '../incremental/views';
import type { Stage } from '../output/stage';
import { isContent } from '../pages/content';
import type { Lists } from '../pages/lists';
import type { Project } from '../pages/project';
import type { IndexedPage, SiteIndex } from '../pages/site-index';
import type { BoundStep } from '../site/pass';
import type { Steps } from '../site/steps';
import type { Cache } from '../store/cache';
import type { FurtherOutput } from '../store/records';
import { andThen, handled, isPromise } from '../util/awaitable';
import { AT_STEP, BuildError } from '../util/error';
import { hash, toHex } from '../util/hash';
import { describe, getOrMake, isList, repeatedParts } from '../util/values';
import { bodyKind } from './body';
import { dependOnFileIn } from './chain';
import { collapseToColumns } from './columns';
import type { RenderEnv } from './env';
import { derivedKind, PageRoot } from './fields';
import { indexKinds, type Parts } from './index-queries';
import { ASKED, StepQueries } from './step-queries';

export class PassTwo implements RenderEnv {
  readonly phase = 'format';
  readonly project: Project;
  readonly queries: Queries;
  readonly views: Views;
  readonly stepQueries: StepQueries;
  private readonly parts: Parts;
  private readonly partKinds: Map<object, string>;
  /** For the progress bar: how many of each kind of costly bytes are made, and are to be. */
  private readonly making = new Map<string, { done: number; total: number }>();
  private dests?: Set<string | undefined>;

  constructor(
    readonly steps: Steps,
    readonly index: SiteIndex,
    private readonly cache: Cache,
    private readonly stage: Stage,
    readonly signal?: AbortSignal,
  ) {
    const { project, dates, now, running } = steps;
    const { collections } = index.lists;
    this.project = project;
    this.parts = { data: project.data, lists: { ...index.lists, now }, collections };
    this.partKinds = new Map(Object.entries(this.parts).map(([kind, part]) => [part, kind]));

    const repeated = repeatedParts(project.data);
    const hashes = new ValueHashes(
      (view) => this.views.sourceOf(view),
      (source) => this.identityOf(source),
      // A view here is in a query's answer, and so shows something that has a place of its own too.
      (value) => (this.views.sourceOf(value) ? !isList(value) : repeated.has(value)),
    );
    this.queries = new Queries(cache, running.trackers, hashes, (reads) =>
      collapseToColumns(reads, index, this.queries.table),
    );
    this.views = new Views({
      trackers: running.trackers,
      dates,
      rootOf: (source) => this.rootOf(source),
      // It is hashed before its first use, which may fill a cache of its own.
      onCode: (code) => hashes.whole(code),
      onUncacheable: (reason) => this.queries.noteUncacheable(reason),
    });
    this.stepQueries = new StepQueries(this, this.parts);
    this.queries.define({
      ...inputKinds(project),
      ...indexKinds(this, this.parts, hashes),
      isPage: input((path) => this.isSourceOrOutput(path)),
      // The bytes of a key never change. To validate the dependency is to learn that they are still needed.
      bytes: { answerTo: ({ subject }) => (cache.bytes.noteUsed(subject), 0) },
      body: bodyKind(this),
      derived: derivedKind(this),
      [ASKED]: this.stepQueries,
    });
  }

  data(): Record<string, unknown> {
    return this.views.of(this.project.data);
  }

  lists(): Lists {
    return this.views.of(this.parts.lists as Lists);
  }

  complete(): Promise<void> {
    return Promise.resolve();
  }

  share<T>(value: T): T {
    return this.views.of(value);
  }

  pageOf(context: Context): IndexedPage | undefined {
    return this.index.byContext.get(this.views.sourceOf(context) ?? context);
  }

  entryOf(context: Context): IndexedPage['entry'] | undefined {
    const page = this.pageOf(context);
    if (page) this.queries.note('stepsOf', page.id);
    return page?.entry;
  }

  isPage(path: string): boolean {
    this.queries.note('isPage', path);
    return this.isSourceOrOutput(path);
  }

  ask(step: BoundStep, name: string, given: unknown): unknown {
    return this.stepQueries.ask(step, name, given);
  }

  addOutput(dest: string, content: Content | Promise<string | Uint8Array>): void {
    const { trace } = this.queries.trackers.current;
    const output = andThen<unknown, FurtherOutput>(content, (ready) => {
      if (!isContent(ready)) {
        const message = `An output must be text, bytes or { file }, but is ${describe(ready)}.`;
        throw new BuildError(message, AT_STEP);
      }
      return { dest, digest: this.stage.hold(dest, dependOnFileIn(ready, this.queries)) };
    });
    // A run that is discarded never awaits it.
    trace.outputs.push(isPromise(output) ? handled(output) : output);
  }

  cacheBytes(
    key: string,
    make: () => Awaitable<Uint8Array>,
    things: string,
  ): Awaitable<Uint8Array> {
    if (this.cache.use.cacheOnly) throw new Error('There is no time to make these bytes.');
    const name = toHex(hash(key));
    this.queries.note('bytes', name);
    return this.cache.bytes.get(name, async () => {
      const count = getOrMake(this.making, things, () => ({ done: 0, total: 0 }));
      count.total++;
      const bytes: unknown = await make();
      this.project.request.progress?.(++count.done, count.total, things);
      if (bytes instanceof Uint8Array) return bytes;
      throw new BuildError(`site.cacheBytes needs bytes, but got ${describe(bytes)}.`, AT_STEP);
    });
  }

  private isSourceOrOutput(path: string): boolean {
    const { files } = this.project;
    this.dests ??= new Set(this.index.pages.map(({ dest }) => dest));
    return files.isAmong(files.sources, path) || files.isAmong(this.dests, path);
  }

  /** Pages, parts of the site and the clock are hashed by a name, since reads inside them are tracked. */
  private identityOf(source: object): string | undefined {
    const id = this.index.byContext.get(source)?.id;
    if (id !== undefined) return id;
    if (source instanceof Date) return this.steps.dates.isClock(source) ? '\0now' : undefined;
    const kind = this.partKinds.get(source);
    return kind && `\0${kind}`;
  }

  private rootOf(source: object): Root | undefined {
    const page = this.index.byContext.get(source);
    if (page) return new PageRoot(page, this.queries);
    const kind = this.partKinds.get(source);
    return kind === undefined ? undefined : { address: this.queries.table.of(kind) };
  }
}
