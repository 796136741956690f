/**
 * In pass 2, data that pages share is reached only through views. A view notes what is read, and
 * takes a write into a copy that only the current run sees.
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

interface ViewOptions {
  trackers: Trackers;
  dates: SiteDates;
  rootOf(source: object): Root | undefined;
  onUncacheable(reason: string): void;
  /** Is called with each function or class instance, before any page can use it. */
  onCode(code: object): void;
}

/** The first items of a longer list are tracked one by one, as they are often all that is read of it. */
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

  constructor(readonly options: ViewOptions) {}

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
      this.options.trackers.current.reach(
        handler.source,
        key === undefined ? address : address.at(key),
      );
    return (handler?.proxy ?? this.protect(value, key ?? '')) as T;
  }

  /** What a view shows; `undefined` for anything else. */
  sourceOf(view: object): object | undefined {
    return this.handlers.get(view)?.source ?? this.spied.get(view);
  }

  /** The query that a view shows the answer to, as far as the current run knows. */
  addressOf(view: object): Query | undefined {
    return this.handlers.get(view)?.addressFor(this.options.trackers.current);
  }

  /** Counts all that is inside a view as read. What is read of a root is always noted key by key. */
  readWhole(view: object): void {
    const address = this.handlers.get(view)?.countsByPath ? this.addressOf(view) : undefined;
    if (address) this.options.trackers.current.note(address.at(WHOLE));
  }

  /** Whether a run has written to something that a result for all pages was made from. */
  hasOverwrittenSharedInput({ state: { overlays } }: Tracker): boolean {
    if (!overlays) return false;
    return [...overlays.keys()].some(
      (source) => (this.views.get(source) ?? this.handlers.get(source))?.isSharedInput,
    );
  }

  /** Makes the view of a list or a plain object. */
  private add(value: object): View | undefined {
    if (!(isList(value) || isPlainObject(value)) || this.spied.has(value)) return undefined;
    const handler = new View(value, this, this.options.rootOf(value));
    this.views.set(value, handler);
    return handler;
  }

  /** Makes a proxy that `handler` serves. */
  proxyFor(handler: View): object {
    const proxy = new Proxy(isList(handler.source) ? new ListShell() : new ObjectShell(), handler);
    this.handlers.set(proxy, handler);
    return proxy;
  }

  /** For what has no view yet. */
  private protect(value: object, name: string): object {
    if (this.sourceOf(value)) return value;
    const handler = this.add(value);
    if (handler) return handler.proxy;
    if (isCode(value)) return getOrMake(this.spies, value, () => this.spyOn(value, name));
    const { state } = this.options.trackers.current;
    return getOrMake((state.copies ??= new Map<object, object>()), value, () => this.copy(value));
  }

  private spyOn(code: object, name: string): object {
    this.options.onCode(code);
    const reason = cacheKeyOf(code) === undefined && lacksCacheKey(`the helper ${name}`);
    const onUse = (): void => {
      if (reason) this.options.onUncacheable(reason);
    };
    const spy = spyOn(code, onUse, (result) => this.protectResult(result));
    this.spied.set(spy, code);
    return spy;
  }

  /** A helper may return shared data too. Other results are left as they are. */
  private protectResult(result: unknown): unknown {
    if (result instanceof Promise) return result.then((late) => this.protectResult(late));
    return isList(result) || isPlainObject(result) ? this.of(result) : result;
  }

  private copy(value: object): object {
    if (value instanceof Date) return this.options.dates.copy(value);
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
  proxy: object;
  /** Whether work whose result serves several pages has read it. */
  isSharedInput = false;

  constructor(
    readonly source: object,
    private readonly views: Views,
    readonly root: Root | undefined,
  ) {
    this.countsByPath = !root && !isOpaque(source);
    this.proxy = views.proxyFor(this);
  }

  private get tracker(): Tracker {
    return this.views.options.trackers.current;
  }

  addressFor(tracker: Tracker): Query | undefined {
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

  /** Notes a read, and gives the object that holds the answer for the current run. */
  private look(key: string | symbol): object {
    const { tracker } = this;
    this.note(tracker, key);
    return tracker.state.overlays?.get(this.source) ?? this.source;
  }

  private isDerived(key: string | symbol): key is string {
    return typeof key === 'string' && (this.root?.isDerived?.(key) ?? false);
  }

  private overlay(): object {
    const overlays = (this.tracker.state.overlays ??= new Map<object, object>());
    return getOrMake(overlays, this.source, () => {
      if (isList(this.source)) return this.source.map((item) => this.views.of(item));
      const source = this.source as Record<string, unknown>;
      return mapValues(source, (value, key) => this.views.of(value, key));
    });
  }

  get(_: object, key: string | symbol): unknown {
    const { tracker, source } = this;
    const holder = tracker.state.overlays?.get(source) ?? source;
    const isOwn = Object.hasOwn(holder, key);
    if (!isOwn && this.isDerived(key)) return this.views.of(this.root?.derive?.(key), key);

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

  ownKeys(shell: object): (string | symbol)[] {
    const holder = this.look(KEYS);
    if (!Object.isExtensible(shell)) return Reflect.ownKeys(shell);
    const keys = inOrder(holder, Reflect.ownKeys(holder));
    return [...new Set([...keys, ...(this.root?.derivedKeys?.() ?? [])])];
  }

  getOwnPropertyDescriptor(shell: object, key: string | symbol): PropertyDescriptor | undefined {
    const holder = this.look(key);
    if (!Object.isExtensible(shell)) return Reflect.getOwnPropertyDescriptor(shell, key);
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

  defineProperty(shell: object, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    const target = Object.isExtensible(shell) ? this.overlay() : shell;
    return Reflect.defineProperty(target, key, descriptor);
  }

  /**
   * `Object.freeze` and `Object.seal` start here. A frozen proxy must mirror its shell for ever, so the
   * shell gets an accessor for each key. Those who come later get a new proxy, to write to freely; but
   * not for a page, which maps and lists know by its identity.
   */
  preventExtensions(shell: object): boolean {
    if (!Object.isExtensible(shell)) return true;
    for (const key of this.ownKeys(shell)) {
      const descriptor = this.getOwnPropertyDescriptor(shell, key) ?? {};
      if (descriptor.get) descriptor.set = (value: unknown) => this.set(shell, key, value);
      Reflect.defineProperty(shell, key, descriptor);
    }
    Reflect.setPrototypeOf(shell, this.getPrototypeOf());
    if (!this.root) this.proxy = this.views.proxyFor(this);
    return Reflect.preventExtensions(shell);
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    return Reflect.deleteProperty(this.overlay(), key);
  }
}
