import { randomUUID } from 'node:crypto';
import { fold, foldNumber, hash } from '../util/hash';
import { keysOf } from '../util/key-order';
import { numberColumnsOf } from '../util/number-columns';
import { getOrMake, isList, isOpaque, isPlainObject } from '../util/values';
import { NO_ANSWER } from './kind';
import { ITEMS, KEYS, WHOLE } from './query';
import { cacheKeyOf, isCode } from './user-code';

/** Longer descriptions are hashed, so that a list which many pages hold costs each of them little. */
const LONGEST = 200;
const LONG_LIST = 16;

interface Walk {
  /** The objects that are not yet described, by the order in which they were met. */
  open: Map<object, number>;
  met: number;
  loops: number;
  /** Set inside an object whose `cacheKey` stands for all the code in it. */
  hasKey: boolean;
}

function isOpen(source: object): boolean {
  return (isList(source) || isPlainObject(source)) && !isOpaque(source);
}

/** Hashes of values, which differ whenever the values do. An object must not change once it is hashed. */
export class ValueHashes {
  private readonly known = new Map<object, string>();
  private readonly items = new Map<object, number>();

  constructor(
    /** What a view shows. */
    private readonly sourceOf: (view: object) => object | undefined = () => undefined,
    /** A name for an object whose fields are tracked by themselves, such as a page. */
    private readonly nameOf: (source: object) => string | undefined = () => undefined,
    /** Whether a list or an object is known to be in more than one place. */
    private readonly isAliased: (value: object) => boolean = () => false,
  ) {}

  /** Of the value and all that is inside it. */
  whole(value: unknown, sum = 0): number {
    return fold(sum, this.ofLeaf(value) ?? this.describe((walk) => this.visit(value, walk)));
  }

  /**
   * Of a value by itself. Of a list or an object it tells only which it is, as what is inside has its
   * own path. But an object that is also somewhere else counts whole, since a template may compare the two.
   */
  shallow(value: unknown, sum = 0): number {
    if (typeof value === 'string') return fold(sum + 1, value);
    if (typeof value !== 'object' || value === null) return this.whole(value, sum);
    let name = this.nameOf(value);
    const source = name === undefined ? (this.sourceOf(value) ?? value) : value;
    if (source !== value) name = this.nameOf(source);
    if (name !== undefined) return fold(sum + 2, name);
    const time = source instanceof Date ? source.getTime() : NaN;
    if (!Number.isNaN(time)) return foldNumber(sum + 3, time);
    if (!isOpen(source) || this.isAliased(value)) return this.whole(source, sum);
    return foldNumber(sum, isList(source) ? 1 : 2);
  }

  /** Of what lies at a key path inside `root`, and of the way there. */
  at(root: unknown, path: readonly string[], isRoot = false): number {
    let value = root;
    let sum = 0;
    for (let depth = 0; depth < path.length; depth++) {
      const key = path[depth] as string;
      if (key === WHOLE) return this.whole(value, sum);
      let holder = value as object;
      if (depth > 0 || !isRoot) {
        sum = this.shallow(value, sum);
        if (typeof value !== 'object' || value === null) return sum;
        holder = this.sourceOf(value) ?? value;
        if (!isOpen(holder) || this.nameOf(holder) !== undefined) return sum;
      }
      if (key === KEYS) return fold(sum, JSON.stringify(keysOf(holder)));
      if (key === ITEMS) return foldNumber(sum, this.ofItems(holder));
      if (!Object.hasOwn(holder, key)) return foldNumber(sum, 0);
      try {
        value = Reflect.get(holder, key);
      } catch {
        return NO_ANSWER;
      }
    }
    return this.shallow(value, sum);
  }

  /** Many pages may hold one long list, each under a path of its own. */
  private ofItems(list: object): number {
    const make = (): number =>
      Object.values(list).reduce((sum: number, item) => this.shallow(item, sum), 1);
    return isList(list) && list.length < LONG_LIST ? make() : getOrMake(this.items, list, make);
  }

  private describe(start: (walk: Walk) => string): string {
    const walk: Walk = { open: new Map(), met: 0, loops: 0, hasKey: false };
    let text;
    try {
      text = start(walk);
    } catch {
      // Too deep to follow, or a getter threw: count it as changed.
      return randomUUID();
    }
    if (walk.open.size === 0) return text;
    // An object on a loop is fixed by the whole graph and its place in it.
    const whole = hash(text);
    for (const [object, place] of walk.open) this.known.set(object, `@${whole}:${place}`);
    return `@${whole}`;
  }

  /** `undefined` for a value that has to be looked into. */
  private ofLeaf(value: unknown): string | undefined {
    if (typeof value === 'string')
      return value.length > LONGEST ? `#${hash(value)}` : `"${value.length}:${value}`;
    if (typeof value === 'bigint') return `${value}n`;
    if (value === null || (typeof value !== 'object' && typeof value !== 'function'))
      return String(value);
    const name = this.nameOf(this.sourceOf(value) ?? value);
    if (name !== undefined) return `&${name.length}:${name}`;
    return value instanceof Date ? `D${Date.prototype.getTime.call(value) / 1000}` : undefined;
  }

  private visit(given: unknown, walk: Walk): string {
    const leaf = this.ofLeaf(given);
    if (leaf !== undefined) return leaf;

    const value = this.sourceOf(given as object) ?? (given as object);
    const known = this.known.get(value);
    if (known !== undefined) return known;
    const place = walk.open.get(value);
    if (place !== undefined) {
      walk.loops++;
      return `^${place}`;
    }

    const { loops, hasKey } = walk;
    walk.hasKey ||= cacheKeyOf(value) !== undefined;
    walk.open.set(value, walk.met++);
    const full = this.contents(value, walk);
    walk.hasKey = hasKey;
    const text = full.length > LONGEST ? `#${hash(full)}` : full;
    if (walk.loops === loops) {
      walk.open.delete(value);
      this.known.set(value, text);
    }
    return text;
  }

  private contents(value: object, walk: Walk): string {
    if (isList(value)) return `[${value.map((item) => this.visit(item, walk)).join()}]`;
    if (isCode(value)) {
      const key = cacheKeyOf(value);
      // A function's source counts too, for the author who forgets to change the cacheKey.
      const source =
        typeof value === 'function' ? [String(value), Reflect.get(value, 'safe') === true] : [];
      // A key is a promise about behaviour, and not that the data in an instance stays the same.
      return `F${JSON.stringify([key, ...source])}${walk.hasKey ? this.fields(value, walk) : ''}`;
    }
    if (value instanceof Map || value instanceof Set) return `M${this.visit([...value], walk)}`;
    if (value instanceof Uint8Array) return `B${hash(value)}`;
    if (value instanceof RegExp || value instanceof URL) return `R${JSON.stringify(String(value))}`;
    return isOpaque(value) ? `K${JSON.stringify(cacheKeyOf(value))}` : this.fields(value, walk);
  }

  private fields(object: object, walk: Walk): string {
    let text = `${numberColumnsOf(object) ?? ''}{`;
    for (const key of keysOf(object)) {
      text += `${key.length}:${key}${this.visit(Reflect.get(object, key), walk)},`;
    }
    return `${text}}`;
  }
}
