import type { Context } from '../component';
import type { Query } from '../incremental/query';
import { ObjectShell, type Views } from '../incremental/views';
import type { IndexedPage } from '../pages/site-index';
import { setOwn } from '../util/values';
import type { RenderEnv } from './env';

/** What a formatter's context is made of, in the order in which a key is looked up. */
interface Layers {
  /** What formatters and templates have set, in this run only. */
  assigned: Map<string, unknown>;
  /** The page's context. Its keys and simple values count as read, whether or not they are. */
  own: Context;
  /** The address of that, by which reads inside its lists and objects are tracked. */
  address: Query;
  derived: ReadonlyMap<string, unknown> | undefined;
  /** Views of the site's data, and of `fileContexts`, `collections` and `now`. */
  data: Record<string, unknown>;
  lists: object;
  /** The option, for a site that has no value of its own by the name. It is not among the keys. */
  siteUrl: string | undefined;
}

const LIST_KEYS = ['fileContexts', 'collections', 'now'];

/** The context that a page's formatters get in the current run: one object over all the layers, which copies none of them. */
export function scopeOf(page: IndexedPage, env: RenderEnv): Context {
  const { queries } = env;
  const layers = {
    assigned: (queries.trackers.current.state.assigned = new Map<string, unknown>()),
    own: page.context,
    address: queries.table.of('field', page.id),
    derived: page.derived,
    data: env.data(),
    lists: env.lists(),
    siteUrl: env.steps.options.siteUrl,
  };
  return new Scope(layers, env.views).proxy;
}

class Scope implements ProxyHandler<object> {
  readonly proxy = new Proxy<object>(new ObjectShell(), this) as Context;

  constructor(
    private readonly layers: Layers,
    private readonly views: Views,
  ) {}

  get(_: object, key: string | symbol): unknown {
    if (typeof key !== 'string') return undefined;
    const { layers } = this;
    const { assigned, own, data } = layers;
    const value = assigned.get(key);
    if (value !== undefined || assigned.has(key)) return value;
    if (Object.hasOwn(own, key)) return this.views.reach(own[key], layers.address, key);
    if (layers.derived?.has(key)) return this.views.of(own)[key];
    if (key in Object.prototype && !Object.hasOwn(data, key)) {
      return key === 'constructor' || key === '__proto__' ? undefined : Reflect.get({}, key);
    }
    const shared = data[key];
    if (shared !== undefined) return shared;
    if (key === 'siteUrl') return layers.siteUrl;
    return LIST_KEYS.includes(key) ? Reflect.get(layers.lists, key) : undefined;
  }

  private isPlain(key: string): boolean {
    return this.layers.assigned.has(key) || Object.hasOwn(this.layers.own, key);
  }

  has(_: object, key: string | symbol): key is string {
    const { derived, data } = this.layers;
    return (
      typeof key === 'string' &&
      (this.isPlain(key) ||
        derived?.has(key) === true ||
        Object.hasOwn(data, key) ||
        LIST_KEYS.includes(key))
    );
  }

  ownKeys(): string[] {
    const { data, own, derived, assigned } = this.layers;
    return [
      ...new Set([
        ...LIST_KEYS,
        ...Object.keys(data),
        ...Object.keys(own),
        ...(derived?.keys() ?? []),
        ...assigned.keys(),
      ]),
    ];
  }

  getOwnPropertyDescriptor(shell: object, key: string | symbol): PropertyDescriptor | undefined {
    if (!this.has(shell, key)) return undefined;
    return {
      get: () => this.get(shell, key),
      enumerable: this.isPlain(key) || !this.layers.derived?.has(key),
      configurable: true,
    };
  }

  getPrototypeOf(): object {
    return Object.prototype;
  }

  set(_: object, key: string | symbol, value: unknown, receiver: object): boolean {
    // An object that inherits from the context, such as a macro's scope, keeps its own values.
    if (receiver !== this.proxy) setOwn(receiver, key, value);
    else if (typeof key === 'string') this.layers.assigned.set(key, value);
    return true;
  }

  defineProperty(_: object, key: string | symbol, { value }: PropertyDescriptor): boolean {
    if (typeof key === 'string') this.layers.assigned.set(key, value);
    return true;
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    if (typeof key !== 'string') return true;
    const { own, assigned } = this.layers;
    // A value that only hid the site's, as a loop's variable may, uncovers that again.
    if (Object.hasOwn(own, key) || !assigned.delete(key)) assigned.set(key, undefined);
    return true;
  }
}
