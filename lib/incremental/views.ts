/**
 * In pass 2, data that pages share is reached only through views. A view notes what is read, and
 * takes a write into a copy that only the attempt at hand sees.
 */
import { inspect } from 'node:util';
import { inOrder } from '../util/key-order';
import { getOrMake, isList, isOpaque, isPlainObject, mapValues } from '../util/values';
import { ITEMS, KEYS, WHOLE, type Query } from './query';
import type { SiteDates } from './site-dates';
import type { Tracker, Trackers } from './tracker';
import { cacheKeyOf, isCode, lacksCacheKey, spyOn } from './user-code';

/** An object with an address of its own, however it was reached: a page's context, or a part of the site. */
export interface Root {
  readonly address: Query;
  derivedKeys?(): string[];
  isDerived?(key: string): boolean;
  derive?(key: string): unknown;
}

interface Surroundings {
  trackers: Trackers;
  dates: SiteDates;
  rootOf(source: object): Root | undefined;
  onUncacheable(reason: string): void;
  /** Is told of a function or a class instance before any page can use it. */
  onCode(code: object): void;
}

/** So many items of a longer list count one by one, as they are often all that is read of it. */
const FIRST_ITEMS = 32;

// A proxy may not contradict a frozen target, so each gets an empty shell instead of its source.
// Node's inspector looks past the proxy at the shell: these let console.log show the data.
class ListShell extends Array<unknown> {
  [inspect.custom](): unknown {
    return [...this];
  }
}
export class ObjectShell {
  [inspect.custom](): unknown {
    return Object.fromEntries(Object.entries(this));
  }
}

export class Views {
  // Weak, since a getter may make a new object for every page that reads it.
  private readonly views = new WeakMap<object, View>();
  private readonly handlers = new WeakMap<object, View>();
  private readonly spies = new WeakMap<object, object>();
  private readonly spied = new WeakMap<object, object>();

  constructor(readonly around: Surroundings) {}

  /** `value` as pass 2 may see it. `name` is the key that it was found under. */
  of<T>(value: T, name = ''): T {
    if (typeof value === 'object' ? value === null : typeof value !== 'function') return value;
    return (this.views.get(value as object)?.proxy ?? this.protect(value as object, name)) as T;
  }

  /** Likewise, for a value that is the answer to `address`, or to its part `key`. */
  reach<T>(value: T, address: Query, key?: string): T {
    if (typeof value !== 'object' || value === null) return this.of(value, key);
    const handler = this.views.get(value) ?? this.handlers.get(value) ?? this.add(value);
    if (handler?.countsByPath)
      this.around.trackers.current.reach(
        handler.source,
        key === undefined ? address : address.at(key),
      );
    return (handler?.proxy ?? this.protect(value, key ?? '')) as T;
  }

  /** What a view shows; `undefined` for anything else. */
  sourceOf(view: object): object | undefined {
    return this.handlers.get(view)?.source ?? this.spied.get(view);
  }

  isRoot(value: unknown): value is object {
    return this.handlers.get(value as object)?.root !== undefined;
  }

  /** The query that a view shows the answer to, as far as the attempt at hand knows. */
  addressOf(view: object): Query | undefined {
    const handler = this.handlers.get(view);
    // A root has one even where reads are not noted, so that a kept query about a page stays kept.
    return handler?.root?.address ?? handler?.addressFor(this.around.trackers.current);
  }

  /** Counts all that is inside a view as read. What is read of a root is always noted key by key. */
  readWhole(view: object): void {
    const address = this.handlers.get(view)?.countsByPath ? this.addressOf(view) : undefined;
    if (address) this.around.trackers.current.note(address.at(WHOLE));
  }

  /** Whether an attempt has written to something that a result for all pages was made from. */
  hasOverwrittenSharedInput({ overlays }: Tracker): boolean {
    if (!overlays) return false;
    return [...overlays.keys()].some(
      (source) => (this.views.get(source) ?? this.handlers.get(source))?.isSharedInput,
    );
  }

  /** Makes the view of a list or a plain object. */
  private add(value: object): View | undefined {
    if (!(isList(value) || isPlainObject(value)) || this.spied.has(value)) return undefined;
    const handler = new View(value, this, this.around.rootOf(value));
    this.views.set(value, handler);
    this.handlers.set(handler.proxy, handler);
    return handler;
  }

  /** For what has no view yet. */
  private protect(value: object, name: string): object {
    if (this.sourceOf(value)) return value;
    const handler = this.add(value);
    if (handler) return handler.proxy;
    if (isCode(value)) return getOrMake(this.spies, value, () => this.spyOn(value, name));
    const tracker = this.around.trackers.current;
    return getOrMake((tracker.copies ??= new Map<object, object>()), value, () => this.copy(value));
  }

  private spyOn(code: object, name: string): object {
    this.around.onCode(code);
    const reason = cacheKeyOf(code) === undefined && lacksCacheKey(`the helper ${name}`);
    const onUse = (): void => {
      if (reason) this.around.onUncacheable(reason);
    };
    const spy = spyOn(code, onUse, (result) => this.protectResult(result));
    this.spied.set(spy, code);
    return spy;
  }

  /** A helper may hand out shared data too. What else it returns is its own affair. */
  private protectResult(result: unknown): unknown {
    if (result instanceof Promise) return result.then((late) => this.protectResult(late));
    return isList(result) || isPlainObject(result) ? this.of(result) : result;
  }

  private copy(value: object): object {
    if (value instanceof Date) return this.around.dates.copy(value);
    if (value instanceof Set) return new Set([...value].map((item: unknown) => this.of(item)));
    if (value instanceof Map) {
      return new Map([...value].map((pair: unknown[]) => [this.of(pair[0]), this.of(pair[1])]));
    }
    if (value instanceof URL) return new URL(value.href);
    if (value instanceof RegExp) return new RegExp(value);
    return Uint8Array.prototype.slice.call(value as Uint8Array);
  }
}

class View implements ProxyHandler<object> {
  /** Whether reads inside it count by the path that it was reached by. */
  readonly countsByPath: boolean;
  readonly proxy: object;
  /** Whether work whose result serves several pages has read it. */
  isSharedInput = false;

  constructor(
    readonly source: object,
    private readonly views: Views,
    readonly root: Root | undefined,
  ) {
    this.countsByPath = !root && !isOpaque(source);
    this.proxy = new Proxy(isList(source) ? new ListShell() : new ObjectShell(), this);
  }

  private get tracker(): Tracker {
    return this.views.around.trackers.current;
  }

  addressFor(tracker: Tracker): Query | undefined {
    if (tracker.task.isUntracked) return undefined;
    return this.root?.address ?? tracker.addressOf(this.source);
  }

  /** Notes a read, and gives the view's address if it has one. */
  private note(tracker: Tracker, key: string | symbol): Query | undefined {
    if (tracker.task.isShared) this.isSharedInput = true;
    const address = this.addressFor(tracker);
    if (!address || typeof key !== 'string') return undefined;
    const { source } = this;
    if (!isList(source) || key === 'length') tracker.note(address.at(key));
    else if (!(key in Array.prototype)) {
      const index = Number(key);
      const isAlone = Number.isNaN(index) || (index < FIRST_ITEMS && source.length > FIRST_ITEMS);
      tracker.note(address.at(isAlone ? key : ITEMS));
    }
    return address;
  }

  /** Notes a read, and gives the object that holds the answer for the attempt at hand. */
  private look(key: string | symbol): object {
    const { tracker } = this;
    this.note(tracker, key);
    return tracker.overlays?.get(this.source) ?? this.source;
  }

  private isDerived(key: string | symbol): key is string {
    return typeof key === 'string' && (this.root?.isDerived?.(key) ?? false);
  }

  private overlay(): object {
    return getOrMake((this.tracker.overlays ??= new Map<object, object>()), this.source, () => {
      if (isList(this.source)) return this.source.map((item) => this.views.of(item));
      const source = this.source as Record<string, unknown>;
      return mapValues(source, (value, key) => this.views.of(value, key));
    });
  }

  get(_: object, key: string | symbol): unknown {
    const { tracker, source } = this;
    const holder = tracker.overlays?.get(source) ?? source;
    const isOwn = Object.hasOwn(holder, key);
    if (!isOwn && this.isDerived(key)) return this.root?.derive?.(key);

    const address = this.note(tracker, key);
    if (!isOwn && key === '__proto__') return undefined;
    const value = (holder as Record<string | symbol, unknown>)[key];
    if (!isOwn || typeof key !== 'string') return value;
    if (holder === source)
      return address ? this.views.reach(value, address, key) : this.views.of(value, key);
    // In an overlay it may be the source's value or another, so no path can be trusted to lead to it.
    if (typeof value === 'object' && address) tracker.note(address.at(key).at(WHOLE));
    return value;
  }

  has(_: object, key: string | symbol): boolean {
    return key in this.look(key) || this.isDerived(key);
  }

  ownKeys(): (string | symbol)[] {
    const holder = this.look(KEYS);
    const keys = inOrder(holder, Reflect.ownKeys(holder));
    return [...new Set([...keys, ...(this.root?.derivedKeys?.() ?? [])])];
  }

  getOwnPropertyDescriptor(shell: object, key: string | symbol): PropertyDescriptor | undefined {
    const holder = this.look(key);
    if (isList(holder) && key === 'length') return { value: holder.length, writable: true };
    const own = Reflect.getOwnPropertyDescriptor(holder, key);
    if (!own && !this.isDerived(key)) return undefined;
    // With a getter, so that asking whether a derived field exists does not work it out.
    return {
      get: () => this.get(shell, key),
      enumerable: own?.enumerable ?? false,
      configurable: true,
    };
  }

  getPrototypeOf(): object {
    return isList(this.source) ? Array.prototype : Object.prototype;
  }

  set(_: object, key: string | symbol, value: unknown): boolean {
    return key === '__proto__' || Reflect.set(this.overlay(), key, value);
  }

  defineProperty(_: object, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    return Reflect.defineProperty(this.overlay(), key, descriptor);
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    return Reflect.deleteProperty(this.overlay(), key);
  }
}
