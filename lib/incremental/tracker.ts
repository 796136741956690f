import { AsyncLocalStorage } from 'node:async_hooks';
import type { Awaitable } from '../component';
import type { PageState } from '../pages/page';
import type { Problem } from '../report/problems';
import type { FurtherOutput } from '../store/records';
import { Group, WHOLE, type Query, type Read } from './query';

/** What a piece of work gives besides its result. Whoever uses the result gives these too. */
export interface Effects {
  readonly warnings: readonly Problem[];
  readonly outputs: readonly Awaitable<FurtherOutput>[];
}

export interface Task {
  readonly page?: PageState;
  /** Whether the result is that page's file. */
  readonly isPage?: boolean;
  /** The query whose answer is being worked out, to find cycles by. */
  readonly query?: Query;
  /** Whether the result may serve other pages. */
  readonly isShared?: boolean;
  /** Set where the work is done again in every build, so that what it reads does not matter. */
  readonly isUntracked?: boolean;
}

/** Where an attempt has got to, for another to go on from. */
export interface Snapshot extends Pick<Tracker, 'reads' | 'copies' | 'assigned' | 'rendering'> {
  readonly addresses: Map<object, Query> | undefined;
}

let trackersMade = 0;

/** One attempt at a page, a query or a memo: what it read, and what it changed. */
export class Tracker implements Effects {
  /** In order. One may be here twice, if another attempt noted it in between. */
  readonly reads: Read[] = [];
  readonly warnings: Problem[] = [];
  readonly outputs: Awaitable<FurtherOutput>[] = [];
  /** Answers that were read before they were ready. The attempt must then be made again. */
  readonly waits: Promise<unknown>[] = [];
  isCacheable = true;
  /** Whether a component has asked for another attempt, which can learn from this one. */
  isRehearsal = false;
  /** The earlier attempt that asked for this one. */
  rehearsal?: Tracker;
  /** Private copies of the shared lists and objects that it wrote to. */
  overlays?: Map<object, object>;
  /** Private copies of shared values that can change with no write to notice, such as dates. */
  copies?: Map<object, object>;
  /** What formatters have set on the page's context. */
  assigned?: Map<string, unknown>;
  /** The page's derived fields that it has worked out for itself. */
  fields?: Map<string, unknown>;
  /** What components get as `site.rendering`. */
  rendering: object = {};
  /** For each shared list or object that it has reached, the query that it is the answer to. */
  private addresses?: Map<object, Query>;
  private readonly number = ++trackersMade;
  private group?: Group;

  constructor(
    readonly task: Task,
    /** Set for a memo, whose result goes to callers that do not see how it was reached. */
    private readonly caller?: Tracker,
  ) {}

  /** A tracker for a memo that this attempt needs. */
  forMemo(isUntracked = false): Tracker {
    const { page, query } = this.task;
    return new Tracker({ page, query, isShared: true, isUntracked }, this);
  }

  note(read: Read): void {
    if (read.notedBy === this.number || this.task.isUntracked) return;
    read.notedBy = this.number;
    this.reads.push(read);
  }

  /**
   * Learns that `shared` is the answer to `address`, so that reads inside it count by key path.
   * Where that cannot be done, because a memo may hand it on or because it has been reached by
   * another path too, all of it counts as read.
   */
  reach(shared: object, address: Query): void {
    if (this.task.isUntracked) return;
    const known = this.addresses?.get(shared);
    if (known === address) return;
    if (known) this.note(known.at(WHOLE));
    if (known ?? this.caller) this.note(address.at(WHOLE));
    else (this.addresses ??= new Map()).set(shared, address);
  }

  /** `undefined` for what is not tracked by path, as it is part of something that counts whole. */
  addressOf(shared: object): Query | undefined {
    if (!this.caller) return this.addresses?.get(shared);
    const outer = this.caller.addressOf(shared);
    if (outer) this.note(outer.at(WHOLE));
    return undefined;
  }

  /** Counts all of what it has reached as read, for a result that may hold some of that. */
  readAllReached(): void {
    for (const address of this.addresses?.values() ?? []) this.note(address.at(WHOLE));
  }

  addEffects({ warnings, outputs }: Effects): void {
    for (const warning of warnings) this.warnings.push(warning);
    for (const output of outputs) this.outputs.push(output);
  }

  /** Takes on all that a memo did, and all that it goes on to do until `pending` settles. */
  absorb(memo: Tracker, pending?: Promise<unknown>): void {
    // Even if it is empty so far, since an async memo reads on.
    this.note((memo.group ??= new Group(memo.reads)));
    this.addEffects(memo);
    for (const wait of memo.waits) this.waits.push(wait);
    this.isCacheable &&= memo.isCacheable;
    if (pending) this.absorbRest(memo, pending);
  }

  private absorbRest(memo: Tracker, pending: Promise<unknown>): void {
    const [warnings, outputs, waits] = [
      memo.warnings.length,
      memo.outputs.length,
      memo.waits.length,
    ];
    const onSettled = (): void => {
      this.addEffects({
        warnings: memo.warnings.slice(warnings),
        outputs: memo.outputs.slice(outputs),
      });
      this.waits.push(...memo.waits.slice(waits));
      this.isCacheable &&= memo.isCacheable;
    };
    pending.then(onSettled, onSettled);
  }

  /** `undefined` if it has done more than another attempt could take over. */
  snapshot(): Snapshot | undefined {
    if (!this.isRepeatable || this.overlays) return undefined;
    const { reads, copies, assigned, rendering, addresses } = this;
    return {
      reads: reads.slice(),
      copies,
      assigned,
      rendering,
      addresses: addresses && new Map(addresses),
    };
  }

  /** For an attempt that has done nothing yet. */
  resume({ reads, ...state }: Snapshot): void {
    for (const read of reads) this.note(read);
    Object.assign(this, state);
  }

  /** Keeps what `work` sets and writes apart from what this attempt does. Its reads and effects count. */
  apart<T>(work: () => T): T {
    const { overlays, copies, assigned, rendering } = this;
    this.overlays = this.copies = this.assigned = undefined;
    this.rendering = {};
    try {
      return work();
    } finally {
      Object.assign(this, { overlays, copies, assigned, rendering });
    }
  }

  /** Whether its result alone, with what it read, stands for all that it did. */
  get isRepeatable(): boolean {
    if (this.isRehearsal || this.rehearsal) return false;
    return this.isCacheable && this.warnings.length + this.outputs.length + this.waits.length === 0;
  }
}

/** Knows which attempt the code at hand belongs to, even after an `await` in a user's component. */
export class Trackers {
  private readonly storage = new AsyncLocalStorage<Tracker>();
  private readonly outside = new Tracker({});

  /** Set until the code that `within` called returns. It is much quicker to ask than the storage. */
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

  /** Stops watching promises, which would slow the tasks that follow. */
  close(): void {
    this.storage.disable();
  }
}
