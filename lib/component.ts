/**
 * The interface between a build and its components, the built-in ones and the user's alike. It has three
 * tiers, each with a page in the manual. A first component needs only the first.
 */

export type Awaitable<T> = T | Promise<T>;

/** What is known about a page: these keys, its front matter, and what components have added. */
export interface Context {
  /** Absent for a page with no source. */
  srcPath?: string;
  /** Absent, like `link`, for a page that is listed but not written. */
  destPath?: string;
  link?: string;
  /** The source's name without its extension. */
  basename?: string;
  /** The source's extension, with its dot. */
  ext?: string;
  published?: boolean;
  /** The `name` of the page's entry. */
  collection?: string;
  /** In pass 2, on another page's context: that page's chain, run up to its first layout. */
  readonly body?: string;
  [key: string]: unknown;
}

/** What a page or an output holds: text, bytes, or a file that is copied without being read. */
export type Content = string | Uint8Array | { readonly file: string };

export interface Page {
  /** Its text; empty if it holds bytes or a file that are not text. */
  content: string;
  /** What it holds, of whichever kind. Set this to give it bytes or a file. A spread leaves it out. */
  raw?: Content;
  context: Context;
}

export type ParamKind =
  'string' | 'number' | 'boolean' | 'function' | 'list' | 'object' | 'false' | 'null';

/** For each param, the kinds of value that it takes. */
export type ParamKinds<Params> = { [Name in keyof Params]-?: ParamKind | ParamKind[] };

/** Where a mistake is. By default: the source of the page at hand. */
export interface Where {
  path?: string;
  /** Counted from 1, in the file as saved. */
  line?: number;
  /** Another page than the one at hand, as in `collect`. */
  context?: Context;
  /** The line that sets this key of the page, or of the file `path`. A list leads to a nested key. */
  key?: string | readonly string[];
  /** The line of the Gruntfile that sets this param of the step. */
  param?: string;
  /** The line of the source that this stretch of the step's content came from. */
  span?: { content: string; offset: number; length: number };
  /**
   * A value that may have been typed elsewhere. The message names the data or front matter that has it.
   * If `span` is not in the source, the message goes to the line of a template that has this.
   */
  typed?: string;
  /** What to do about it. */
  remedy?: string;
  /** The error behind it, for `--stack`. */
  cause?: unknown;
}

/** `Result` is what its hooks may return as content. */
export interface Component<Params = Record<string, unknown>, Result extends Content = string>
  extends
    BasicComponent<Params, Result>,
    CachingComponent<Params>,
    EngineComponent<Params, Result> {}

/**
 * A component's only way to the outside. The cache sees what is asked here, and so knows when a
 * page must be rendered again. Paths are counted from the project's folder, with `/`.
 */
export interface Site extends BasicSite, CachingSite, EngineSite {}

// Tier 1, the basics: docs/components.md

interface BasicComponent<Params, Result extends Content> {
  /** Pass 1, one page. May change `context`, and return new content or pages to take its place. */
  preprocess?(
    content: string,
    context: Context,
    params: Params,
    site: Site,
  ): Awaitable<Result | Page[] | undefined> | Awaitable<void>;
  /** Pass 1, the entry's pages at once. Returns them, added to, thinned or reordered. */
  collect?(pages: Page[], params: Params, site: Site): Awaitable<Page[]>;
  /** Pass 2, one page. Returns new content. Bytes or a file end the chain. */
  format?(content: string, context: Context, params: Params, site: Site): Awaitable<Result>;
  /** With this, a param of the wrong kind is an error and an unknown one a warning. */
  params?: ParamKinds<Params>;
  /**
   * A promise that its pass 2 results depend on nothing but its arguments and `site`. Change the
   * string when its behaviour changes. Without one, its pages are rendered on every build.
   */
  cacheKey?: string;
}

interface BasicSite {
  /** A file's text, decoded as sources are. A missing file is an error. */
  read(path: string): string;
  /** A JSON, YAML or TOML file's value, or the rows of a CSV or TSV file. */
  readData(path: string): unknown;
  /** Whether there is a file (not a folder) at `path`. */
  exists(path: string): boolean;
  /** Loads a package that the user installs, or a list. An absence is an error with the install command. */
  require(name: string | string[]): unknown;
  /** The options `extraContext` and `dataFiles`, merged. */
  readonly data: Readonly<Record<string, unknown>>;
  readonly options: {
    readonly linkPrefix: string;
    readonly siteUrl?: string;
    readonly timezone: string;
    readonly indexNames: readonly string[];
  };
  /** The listed pages of each named entry. In `collect`, use `collection(name)`. */
  readonly collections: Readonly<Record<string, readonly Context[]>>;
  /**
   * In pass 1: sets a value unless front matter did, and returns whether it was set. If it comes `from` another
   * file, a message about the key is put there.
   */
  infer(context: Context, key: string, value: unknown, from?: Pick<Where, 'path' | 'key'>): boolean;
  /** In pass 1: gives a page a new `destPath`, inside the site root, and works out `link` again. */
  move(context: Context, destPath: string): void;
  /**
   * In pass 2: adds a file to the site for as long as any page asks for it, and gives its link.
   * `destPath` must be inside the site root.
   */
  addOutput(destPath: string, content: Content | Promise<string | Uint8Array>): string;
  warn(message: string, where?: Where): void;
  /** An error to throw, which is reported with its file and line. */
  error(message: string, where?: Where): Error;
}

// Tier 2, caching: docs/component-caching.md

interface CachingComponent<Params> {
  /** Its queries, by name. */
  queries?: Record<string, QueryDefinition<Params>>;
}

/** A named question that a component can ask, through `site.ask`. */
export interface QueryDefinition<Params = Record<string, unknown>> {
  /** Must depend only on its arguments, and so not on the page that asks. It may be async. */
  answer(input: unknown, params: Params, site: Site): unknown;
  /** Keep a costly answer across builds, while all that it read is unchanged. For text and bytes. */
  keep?: boolean;
  /**
   * For a hook of pass 2 that cannot wait: `ask` never gives a promise. It gives `''` until the answer is
   * there, and the page is then rendered again. The query does not see what the page has written to shared data.
   */
  sync?: boolean;
  /** For an answer that reads a `body` but links to nothing in it: its askers need not add that body's files. */
  withoutOutputs?: boolean;
  /** @deprecated It has no effect: every derived field is cached alike. */
  quick?: boolean;
  /** What `--explain` calls the answer. A shared list or object in `input` comes as its name. */
  describe?(input: unknown): string;
}

interface CachingSite {
  /**
   * The answer to one of the component's `queries`, worked out once for all pages. The page at hand
   * then depends on what it reads of the answer, and not on what the answer was made from. `input` is
   * plain data, which may hold pages and shared lists.
   */
  ask(query: string, input?: unknown): unknown;
  /**
   * In pass 1: adds a field, unless front matter did, that is computed in pass 2 when it is first read, as
   * `body` is. `compute` is a function of the page's context, or the name of a query that gets that as
   * its input. It must read the outside only through `site`.
   */
  derive(context: Context, key: string, compute: string | ((context: Context) => unknown)): void;
  /**
   * In pass 2: bytes that are slow to make, such as an encoded image. `key` must name all that they
   * depend on, since they are kept by it alone: for any step, and through failed builds and upgrades,
   * until no page needs them. `things` is what the progress bar calls them, in the plural.
   */
  cacheBytes(
    key: string,
    make: () => Awaitable<Uint8Array>,
    things?: string,
  ): Awaitable<Uint8Array>;
  /**
   * Computes something once a build for each `key`. What `compute` reads through `site` counts as read by
   * every caller. `owner` is the step's `params`, a frozen object of your own to share the result
   * among steps, or in pass 2 any list or object from a context.
   */
  once<T>(owner: object, key: string, compute: () => T): T;
}

// Tier 3, for authors of engines: docs/engine-authors.md

interface EngineComponent<Params, Result extends Content> {
  /** The end of pass 1, when every destination is final. Only adds to contexts. */
  finish?(pages: Page[], params: Params, site: Site): Awaitable<void>;
  /** For a formatter, just before `finish`: returns more pages for its entry, such as a long file's parts. */
  addPages?(pages: Page[], params: Params, site: Site): Awaitable<Page[]>;
  /** Pass 2, after its own `format`. Applies the layout. */
  wrap?(body: string, context: Context, params: Params, site: Site): Awaitable<Result>;
  /** Whether `wrap` has a layout for this page; if not, `body` runs on past it. Default: true. */
  hasLayout?(context: Context, params: Params, site: Site): boolean;
  /**
   * Pass 2, when another page or a derived field reads this page's `body`: makes it fit to be shown
   * elsewhere. Every step of the chain is asked, in order. `isFormatted` is false for one that comes
   * after the first layout, and whose `format` has so not seen the body.
   */
  shareBody?(
    body: string,
    context: Context,
    params: Params,
    site: Site,
    isFormatted: boolean,
  ): string;
  /**
   * Before the sources are read, for any step of an entry that has some: may set work going outside this
   * thread. `prepare` will get about `expected` sources or more. The result is `site.prepared` until then.
   */
  startEarly?(params: Params, site: Site, expected: number): object | undefined;
  /**
   * Before pass 1, for the first step of either chain: gets the text of the entry's new and edited
   * sources by path, to work ahead on. Its result is `site.prepared`, whose `close`, if any, is called last.
   */
  prepare?(sources: ReadonlyMap<string, string>, params: Params, site: Site): object | undefined;
  /**
   * In pass 1, for a first formatter whose `prepare` gave something: gets the content of each page
   * whose source is new or edited, as `preprocess` hooks leave it. `format` will most likely get the same.
   */
  workAhead?(content: string, context: Context, params: Params, site: Site): void;
  /** What the steps before it may need to know of it. They find this in `site.laterSteps`. */
  traits?(params: Params): Traits;
  /** Components that must come earlier, if they are in the same chain. */
  after?: string[];
  /**
   * With `cacheKey`, a promise that `preprocess` does nothing but change its own page, going by its
   * arguments and `site`. While it and the steps before it promise so, an unchanged source skips it.
   */
  cachePreprocess?: boolean;
  /**
   * For a slow formatter. Its pages are rendered after all others, and only if those did not fail. The
   * preview commits the others without them, and then builds once more.
   */
  deferred?: boolean;
  /** `false` if it needs no text of a copied file, which is then not read for it. It gets `''`. */
  readsCopies?: boolean;
}

/** What a step does, for earlier steps that must allow for it. Yours may add keys of their own. */
export interface Traits {
  /** It runs the content as a Swig template with these delimiters, so tags must reach it whole. */
  runsTags?: Record<'varControls' | 'tagControls' | 'cmtControls', readonly [string, string]>;
  /** It takes text, and itself carries that text's tags to a later step. */
  carriesTags?: boolean;
  /** It turns references to sources into links. */
  resolvesLinks?: boolean;
  /** Asked if an earlier step has `wrap` too. With `false`, layouts are left to that one. */
  appliesLayouts?: () => boolean;
  /** It reads Markdown, whose headings depend on these params of `markdown`. */
  readsMarkdown?: object;
  /** It runs the calls of shortcodes, so they must reach it whole. */
  readsShortcodes?: boolean;
  /** It puts the page's contents where `markdown` has found a marker for them. */
  showsContents?: boolean;
  /** It gives headings their ids, by these params of `toc`. */
  headingIds?: object;
  /** It publishes the images that a page shows, by these params of `images`. */
  resizesImages?: object;
  /** It makes a page for each item of a list. */
  makesItemPages?: boolean;
  /** It puts a hash of each file's content in the file's name, as `fingerprint` does. */
  hashesNames?: boolean;
  [trait: string]: unknown;
}

interface EngineSite {
  // Files and packages.

  /**
   * Runs a script of the project's, once a build, and gives its export, or what that returns if it is a
   * function. The work that asks is done again in every build. Never give it a path from a page's data.
   */
  runScript(path: string): Promise<unknown>;
  /** The sorted names in a folder, those of folders ending in `/`. Empty if there is none. */
  list(folder: string): string[];
  /** The files that match Grunt's patterns, but for editors' backups and the like. */
  glob(patterns: string | string[]): string[];
  /** A hexadecimal digest of a file's bytes, which are not held in memory. */
  hash(path: string): string;
  /** When a file was last modified. */
  modified(path: string): Date;
  /** `path` with symbolic links followed; as given if nothing is there. */
  realPath(path: string): string;
  /** Whether a file is one of the target's sources, drafts included; or in pass 2, an output. */
  isPage(path: string): boolean;
  /** Like `require`, for a package that is an ES module only. Gives its exports. */
  import(name: string): Promise<unknown>;

  // The step, and the time.

  /** The entry that the step is in. */
  readonly entry: {
    readonly name?: string;
    readonly cwd?: string;
    /** The folder that its pages go to. */
    readonly dest?: string;
    /** The published folder that holds `dest`. */
    readonly siteRoot: string;
    readonly outExt: string;
    readonly copy: boolean;
    /** The default values for its pages. */
    readonly context: Readonly<Record<string, unknown>>;
  };
  /** The steps that follow this one in its chain. */
  readonly laterSteps: readonly {
    type: string;
    params: Readonly<Record<string, unknown>>;
    /** Whether its component can apply a layout. */
    wraps: boolean;
    traits: Traits;
  }[];
  /** What the step's `prepare` gave, or else its `startEarly`. */
  readonly prepared: unknown;
  /** The build's start, or `SOURCE_DATE_EPOCH`. A page that uses it is rendered on every build. */
  readonly now: Date;
  /** The start of `now`'s day in `timezone`. A page that uses it is rendered once a day. */
  readonly today: Date;
  /** Whether `now` has reached a date. A page that asks is rendered again only when the answer changes. */
  isPast(date: Date): boolean;

  // Other pages.

  /** The listed pages. Not there yet in `preprocess`. */
  readonly fileContexts: readonly Context[];
  /** Every page that is written, listed or not, and every copied file (with `copied: true`). */
  readonly outputs: readonly Context[];
  /** Those of `outputs` that have this `destPath` now. In pass 1 it does not list the whole site. */
  outputsAt(destPath: string): Iterable<Context>;
  /** Waits for the chains of a collection's entries. Gives `undefined` if no entry has the name. */
  collection(name: string): Promise<readonly Context[] | undefined>;
  /**
   * In `collect`: waits until a page of a later entry has its last `destPath`. It does not wait for an
   * entry that is still running, such as the caller's own.
   */
  placed(context: Context): Promise<void>;
  /** The traits of a page's formatters, merged: for a link that must allow for how it is made. */
  traitsOf(context: Context): Traits;

  // Changing a page, in pass 1.

  /** Sets values as front matter does: they win over inferred ones. */
  declare(context: Context, values: Record<string, unknown>): void;
  /** Keeps a page out of `fileContexts` and `collections`. It is still written. */
  unlist(context: Context): void;
  /** Has a page written as pass 1 leaves it, with no formatters. */
  skipFormatters(context: Context): void;

  // Reporting.

  /** In pass 1: adds a line to what the build prints, about something that is no mistake. */
  inform(message: string): void;
  /** In `collect` and `finish`: reports what was thrown over one page, and lets the others go on. */
  fail(context: Context, error: unknown): void;

  // Rendering a page, in pass 2.

  /** Whether a key of `context` is the page's own, rather than from `data`. */
  isOwn(key: string): boolean;
  /** A new object each time the page is rendered. Use it as the key of a `WeakMap` of per-page state. */
  readonly rendering: object;
  /** Has the page rendered a second time, for a helper that must know what comes later on it. */
  renderAgain(): void;
  /** In a second render, the `rendering` of the first. There is never a third. */
  readonly lastRendering: object | undefined;
  /**
   * A field such as `body` that is not ready reads as empty, and the page then starts again. This waits
   * instead, and gives a promise of what `read` returns. `read` may run more than once.
   */
  whenReady<T>(read: () => T): Awaitable<T>;
  /** @deprecated Leave out `isWorthIt`. To wait costs no more than to start again. */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- Only this form is deprecated.
  whenReady<T>(read: () => T, isWorthIt: (() => boolean) | undefined): Awaitable<T>;
  /** Is aborted when a save makes the preview drop this build. Slow work should then stop. */
  readonly signal: AbortSignal;

  // The cache.

  /** Has the page at hand rendered on every build. `reason` is what `--explain` says. */
  uncacheable(reason: string): void;
  /**
   * Keeps a costly result across builds. It is used again while `input`, the step's entry and all
   * that `compute` read through `site` are unchanged.
   */
  remember<T extends Awaitable<string>>(input: string, compute: () => T): T | string;
}
