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
/** It used the clock, or an answer that is cached or uncacheable. So its reads of the index are not the whole story. */
export const READS_BEYOND_INDEX = 2;
/** It ran in pass 1, and had something that pass 2 would give otherwise, such as the list of pages. */
export const READS_UNFINISHED_SITE = 4;
/** A component has called `site.renderAgain`. */
export const WANTS_SECOND_RENDER = 8;

/** Everything that a run did besides returning a value. Whoever uses the value takes these on. */
export interface Trace {
  /** In order. One may be here twice, if another run noted it in between. */
  readonly reads: Read[];
  readonly warnings: Problem[];
  readonly outputs: Awaitable<FurtherOutput>[];
  /** The answers that it read before they were ready. With any, the run is discarded. */
  readonly waits: Promise<unknown>[];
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
}

let trackersMade = 0;

/** Follows one run of a task. */
export class Tracker {
  readonly trace: Trace = { reads: [], warnings: [], outputs: [], waits: [], flags: 0 };
  state = new RunState();
  /** A trace that may still grow, and how many of its warnings and outputs are taken on. */
  private followed?: { trace: Trace; warned: number; added: number };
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
  include(other: Trace, reads: readonly Read[], warned = 0, added = 0): void {
    const { trace } = this;
    const { warnings, outputs } = other;
    this.noteAll(reads);
    for (let at = warned; at < warnings.length; at++) trace.warnings.push(warnings[at] as Problem);
    for (let at = added; at < outputs.length; at++)
      trace.outputs.push(outputs[at] as FurtherOutput);
    for (const wait of other.waits) trace.waits.push(wait);
    trace.flags |= other.flags;
  }

  /** Includes a body's trace, which grows on if a formatter has started work and not awaited it. */
  follow(trace: Trace): void {
    this.followed = { trace, warned: 0, added: 0 };
    this.catchUp();
  }

  /** Includes what the followed trace has gained. */
  catchUp(): void {
    if (!this.followed) return;
    const { trace, warned, added } = this.followed;
    this.include(trace, trace.reads, warned, added);
    this.followed = { trace, warned: trace.warnings.length, added: trace.outputs.length };
  }

  /** For a run that does not use the body that it has asked for. Its reads still count. */
  dropEffects(): void {
    const { warnings, outputs, waits } = this.trace;
    warnings.length = outputs.length = waits.length = 0;
    this.followed = undefined;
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

  within<T>(tracker: Tracker, work: (tracker: Tracker) => T): T {
    const outer = this.active;
    this.active = tracker;
    try {
      return this.storage.run(tracker, work, tracker);
    } finally {
      this.active = outer;
    }
  }

  /** Turns off Node's async hooks, which would slow the Grunt tasks that follow. */
  close(): void {
    this.storage.disable();
  }
}
