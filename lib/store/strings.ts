/** Append-only lists of strings, which load from disk as one block, with no allocation for each. */

/** Strings concatenated, and the offset of each. The last offset is the total length. */
export interface Joined {
  text: string;
  starts: Int32Array;
  /** Whether any character is outside Latin-1. */
  isWide: boolean;
}

const WIDE = /[^\0-\xFF]/;

export class StringList {
  /** Added since the last `join`. */
  protected added: string[] = [];
  /** The total length. */
  size: number;
  private isWide: boolean;

  constructor(protected joined: Joined = { text: '', starts: new Int32Array(1), isWide: false }) {
    this.isWide = joined.isWide;
    this.size = joined.text.length;
  }

  get count(): number {
    return this.joined.starts.length - 1 + this.added.length;
  }

  /** Returns the string's index. */
  add(text: string): number {
    // The test also makes V8 flatten a concatenated string, which frees its pieces.
    if (WIDE.test(text)) this.isWide = true;
    this.added.push(text);
    this.size += text.length;
    return this.count - 1;
  }

  get(number: number): string {
    const { text, starts } = this.joined;
    return number < starts.length - 1
      ? text.slice(starts[number], starts[number + 1])
      : (this.added[number - starts.length + 1] as string);
  }

  /** The whole list, in the form that is saved. */
  join(): Joined {
    const old = this.joined;
    const starts = new Int32Array(this.count + 1);
    starts.set(old.starts);
    let end = old.text.length;
    this.added.forEach((text, at) => (starts[old.starts.length + at] = end += text.length));
    this.joined = { text: old.text + this.added.join(''), starts, isWide: this.isWide };
    this.added = [];
    return this.joined;
  }
}

/** Gives each distinct string one index. Its hash table is saved too: to fill a Map would take longer than a small rebuild. */
export class StringInterner extends StringList {
  private readonly recent = new Map<string, number>();
  /** The strings that have been read, so that V8 hashes each only once. */
  private readonly strings: (string | undefined)[];

  constructor(
    joined?: Joined,
    /** A hash table of the joined names, with linear probing. A slot holds a name's index plus one. */
    private slots: Int32Array = new Int32Array(1),
  ) {
    super(joined);
    this.strings = new Array<string | undefined>(this.count);
  }

  override get(number: number): string {
    return (this.strings[number] ??= super.get(number));
  }

  override add(name: string): number {
    const known = this.find(name);
    if (known !== undefined) return known;
    const number = super.add(name);
    this.recent.set(name, number);
    this.strings.push(name);
    return number;
  }

  find(name: string): number | undefined {
    const { slots, strings } = this;
    const mask = slots.length - 1;
    for (let at = mask && slotOf(name) & mask; slots[at] !== 0; at = (at + 1) & mask) {
      const number = (slots[at] as number) - 1;
      if ((strings[number] ?? super.get(number)) !== name) continue;
      strings[number] = name;
      return number;
    }
    return this.recent.get(name);
  }

  override join(): Joined & { slots: Int32Array } {
    const { count } = this;
    let first = count - this.added.length;
    if (count * 2 > this.slots.length) {
      this.slots = new Int32Array(2 ** Math.ceil(Math.log2(count * 3)));
      first = 0;
    }
    const { slots } = this;
    const mask = slots.length - 1;
    for (let number = first; number < count; number++) {
      let at = slotOf(this.get(number)) & mask;
      while (slots[at] !== 0) at = (at + 1) & mask;
      slots[at] = number + 1;
    }
    this.recent.clear();
    return { ...super.join(), slots };
  }
}

function slotOf(name: string): number {
  let sum = 0;
  for (let at = 0; at < name.length; at++) sum = Math.imul(sum ^ name.charCodeAt(at), 0x9e3779b1);
  return sum ^ (sum >>> 15);
}
