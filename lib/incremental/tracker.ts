import { AsyncLocalStorage } from 'node:async_hooks';
import type { Awaitable } from '../component';
import type { PageState } from '../pages/page';
import type { Problem } from '../report/problems';
import type { FurtherOutput } from '../store/records';
import { WHOLE, type Query, type Read } from './query';

/** A page to render, a query to compute or a hook to call. It may take more than one run. */
export interface Task {
  readonly page?: PageState;
  /** What the error for a cycle calls it. */
  readonly name?: string;
  /** Whether the result may serve any page. */
  readonly isShared?: boolean;
  /** Set for a closure, which may hold views that this tracker has reached. */
  readonly caller?: Tracker;
}

/** Bit flags for what a run has done, beyond its reads. */
export const UNCACHEABLE = 1;
/** It used an answer that may rest on more than the index: one that is cached, or else uncacheable. */
export const OPAQUE = 2;
/** It read the pages or the site's data in pass 1, where such reads are not tracked. */
export const READS_UNFINISHED_SITE = 4;

/** Everything that a run did besides returning a value. Whoever uses the value takes these on. */
export interface Trace {
  /** In order. One may be here twice, if another run noted it in between. */
  readonly reads: Read[];
  readonly warnings: Problem[];
  readonly outputs: Awaitable<FurtherOutput>[];
  flags: number;
}

/** What is private to one run. A page's body hands it on to the layout. */
export class RunState {
  /** What formatters have set on the page's context. */
  assigned?: Map<string, unknown>;
  /** Copies of the shared lists and objects that it wrote to. */
  overlays?: Map<object, object>;
  /** Copies of shared values whose changes a view cannot intercept, such as dates. */
  copies?: Map<object, object>;
  /** For each shared list or object that it has reached, the query that it is the answer to. */
  addresses?: Map<object, Query>;
  /** What components get as `site.rendering`. */
  readonly rendering: object = {};
  /** Whether a component has called `site.renderAgain`. */
  wantsSecondRender = false;
}

let trackersMade = 0;

/** Follows one run of a task. */
export class Tracker {
  readonly trace: Trace = { reads: [], warnings: [], outputs: [], flags: 0 };
  state = new RunState();
  /** The answers that it read before they were ready. With any, the run is discarded. */
  readonly waits: Promise<unknown>[] = [];
  private readonly id = ++trackersMade;

  constructor(
    readonly task: Task,
    /** Set in a second render, which depends on all that the first one read. */
    readonly previousRender?: Tracker,
  ) {
    if (previousRender) this.noteAll(previousRender.trace.reads);
  }

  note(read: Read): void {
    if (read.notedBy === this.id) return;
    read.notedBy = this.id;
    this.trace.reads.push(read);
  }

  noteAll(reads: readonly Read[]): void {
    for (const read of reads) this.note(read);
  }

  /** Takes on another run's trace, with `reads` in the place of its own. */
  include({ warnings, outputs, flags }: Trace, reads: readonly Read[]): void {
    const { trace } = this;
    this.noteAll(reads);
    for (const warning of warnings) trace.warnings.push(warning);
    for (const output of outputs) trace.outputs.push(output);
    trace.flags |= flags;
  }

  /**
   * Learns that `shared` is the answer to `address`, so that reads inside it are tracked by key path.
   * All of it counts as read if it has been reached by another path too, or by a closure, whose result
   * may hand it on.
   */
  reach(shared: object, address: Query): void {
    const known = this.state.addresses?.get(shared);
    if (known === address) return;
    if (known) this.note(known.at(WHOLE));
    if (known ?? this.task.caller) this.note(address.at(WHOLE));
    else (this.state.addresses ??= new Map()).set(shared, address);
  }

  /** `undefined` for a value that is not tracked by key path, because all of it counts as read. */
  addressOf(shared: object): Query | undefined {
    const { caller } = this.task;
    if (!caller) return this.state.addresses?.get(shared);
    const outer = caller.addressOf(shared);
    if (outer) this.note(outer.at(WHOLE));
    return undefined;
  }

  /** Counts all that it has reached as read, for a result that may hold some of that. */
  readAllReached(): void {
    for (const address of this.state.addresses?.values() ?? []) this.note(address.at(WHOLE));
  }

  /** Whether a later build could skip the run, given only its result and its reads. */
  get isPure(): boolean {
    const { warnings, outputs, flags } = this.trace;
    return !(flags & UNCACHEABLE) && warnings.length + outputs.length === 0;
  }
}

/** Knows which run the code at hand belongs to, even after an `await` in a component. */
export class Trackers {
  private readonly storage = new AsyncLocalStorage<Tracker>();
  private readonly outside = new Tracker({});
  /** Set until the function given to `within` returns. It is much faster to read than the storage. */
  private active?: Tracker;

  get current(): Tracker {
    return this.active ?? this.storage.getStore() ?? this.outside;
  }

  within<T>(tracker: Tracker, work: () => T): T {
    const outer = this.active;
    this.active = tracker;
    try {
      return this.storage.run(tracker, work);
    } finally {
      this.active = outer;
    }
  }

  /** Turns off Node's async hooks, which would slow the Grunt tasks that follow. */
  close(): void {
    this.storage.disable();
  }
}
