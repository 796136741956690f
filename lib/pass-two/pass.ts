/** Pass 2 as `site` sees it. It is made from the finished index, which components reach through views. */
import type { Awaitable, Content, Context } from '../component';
import { CycleError } from '../incremental/cycles';
import { inputKinds } from '../incremental/inputs';
import { Once } from '../incremental/once';
import { Queries } from '../incremental/queries';
import type { Query } from '../incremental/query';
import { ValueHashes } from '../incremental/value-hashes';
import { Views, type Root } from '../incremental/views';
import type { Stage } from '../output/stage';
import { isContent } from '../pages/content';
import type { Lists } from '../pages/lists';
import { nameOf } from '../pages/page';
import type { Project } from '../pages/project';
import type { IndexedPage, SiteIndex } from '../pages/site-index';
import type { BoundStep, Pass } from '../site/pass';
import type { Steps } from '../site/steps';
import type { Cache } from '../store/cache';
import type { FurtherOutput, QueryKey } from '../store/records';
import { andThen, attempt, isPromise } from '../util/awaitable';
import { AT_STEP, BuildError } from '../util/error';
import { hash, toHex } from '../util/hash';
import { normalise } from '../util/paths';
import { describe, getOrMake, isList, repeatedParts } from '../util/values';
import { Bodies } from './bodies';
import { bodyOf, located } from './chain';
import { widenToColumns } from './columns';
import { pageKinds, type Parts } from './page-queries';
import { PageRoot } from './page-root';
import { ASKED, StepQueries, type EarlierAnswers } from './step-queries';

export class PassTwo implements Pass {
  readonly phase = 'format';
  readonly project: Project;
  readonly queries: Queries;
  readonly views: Views;
  readonly once: Once;
  readonly bodies = new Bodies();
  private readonly parts: Parts;
  private readonly partKinds: Map<object, string>;
  private readonly stepQueries: StepQueries;
  /** For the progress bar, by what they are called. */
  private readonly making = new Map<string, { done: number; total: number }>();
  private dests?: Set<string | undefined>;

  constructor(
    readonly steps: Steps,
    readonly index: SiteIndex,
    private readonly cache: Cache,
    private readonly stage: Stage,
    readonly signal?: AbortSignal,
    earlier?: EarlierAnswers,
  ) {
    const { project, dates, now } = steps;
    const { collections } = index.lists;
    const parts = { data: project.data, lists: { ...index.lists, now }, collections };
    this.project = project;
    this.parts = parts;
    this.partKinds = new Map(Object.entries(parts).map(([kind, part]) => [part, kind]));

    const repeated = repeatedParts(project.data);
    const hashes = new ValueHashes(
      (view) => this.views.sourceOf(view),
      (source) => {
        const id = index.byContext.get(source)?.id;
        if (id !== undefined) return id;
        if (source instanceof Date) return dates.isClock(source) ? '\0now' : undefined;
        const kind = this.partKinds.get(source);
        return kind && `\0${kind}`;
      },
      // A view here is in a query's answer, and so shows something that has a place of its own too.
      (value) => (this.views.sourceOf(value) ? !isList(value) : repeated.has(value)),
    );
    this.stepQueries = new StepQueries({
      steps,
      earlier,
      queries: () => this.queries,
      views: () => this.views,
      rootAt: (kind, subject) =>
        this.views.of(
          kind === 'field' ? index.byId.get(subject)?.context : parts[kind as keyof Parts],
        ),
      rootName(kind, subject) {
        const page = kind === 'field' ? index.byId.get(subject) : undefined;
        return page ? `(${nameOf(page)})` : kind === 'collections' ? kind : '';
      },
    });
    const kinds = {
      ...inputKinds(project, (path) => this.isPage(path)),
      ...pageKinds({
        index,
        steps,
        parts,
        hashes,
        isEdited: ({ path, digest }) => cache.sources.isNew(path, digest),
        derive: (page, key) => this.derive(page, key),
      }),
      [ASKED]: this.stepQueries,
      // The bytes of a key never change. To check the dependency is to learn that they are still needed.
      bytes: {
        answerTo: ({ subject }: QueryKey) => (cache.bytes.noteUsed(subject), 0),
        explain: () => 'the cache is out of date',
      },
    };
    this.queries = new Queries(kinds, cache, hashes, (reads) =>
      widenToColumns(reads, index, this.queries.table),
    );
    this.views = new Views({
      trackers: this.queries.trackers,
      dates,
      rootOf: (source) => this.rootOf(source),
      // It is hashed as it starts out, since using it may fill a cache of its own.
      onCode: (code) => hashes.whole(code),
      onUncacheable: (reason) => this.queries.noteUncacheable(reason),
    });
    this.once = new Once(this.queries.trackers, this.views);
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

  isPage(path: string): boolean {
    const { files } = this.project;
    this.dests ??= new Set(this.index.pages.map(({ dest }) => dest));
    return files.isAmong(files.sources, path) || files.isAmong(this.dests, path);
  }

  ask(step: BoundStep, name: string, input: unknown): unknown {
    return this.stepQueries.ask(step, name, input);
  }

  addOutput(dest: string, content: Content | Promise<string | Uint8Array>): void {
    const { trackers } = this.queries;
    const tracker = trackers.current;
    const output = andThen<unknown, FurtherOutput>(content, (ready) => {
      if (!isContent(ready)) {
        const message = `An output must be text, bytes or { file }, but is ${describe(ready)}.`;
        throw new BuildError(message, AT_STEP);
      }
      return { dest, digest: this.stage.hold(dest, this.noteFileIn(ready)) };
    });
    // An attempt that is thrown away never waits for it.
    if (isPromise(output)) output.catch(() => undefined);
    tracker.outputs.push(output);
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

  /** Makes the attempt at hand depend on the bytes of a file that goes out unread. */
  noteFileIn(content: Content): Content {
    if (typeof content === 'string' || content instanceof Uint8Array) return content;
    const file = normalise(content.file);
    this.queries.note('hash', file);
    return { file };
  }

  /** Makes the attempt at hand depend on the page itself, as all work on one does. */
  noteOwn(page: IndexedPage): void {
    this.queries.note('steps', this.steps.of(page.entry).key);
    this.queries.note('page', page.id);
  }

  addressOf(page: IndexedPage): Query {
    return this.queries.table.of('field', page.id);
  }

  private rootOf(source: object): Root | undefined {
    const page = this.index.byContext.get(source);
    if (!page) {
      const kind = this.partKinds.get(source);
      return kind === undefined ? undefined : { address: this.queries.table.of(kind) };
    }
    return new PageRoot(page, this);
  }

  derive(page: IndexedPage, key: string): Awaitable<unknown> {
    const deriver = page.derived?.get(key);
    if (!deriver) return bodyOf(page, this);
    this.noteOwn(page);
    if (deriver.uncacheable) this.queries.noteUncacheable(deriver.uncacheable);
    return attempt(
      () => deriver.compute(this.views.of(page.context)),
      (error) => {
        throw error instanceof CycleError ? error : located(error, this, page);
      },
    );
  }
}
