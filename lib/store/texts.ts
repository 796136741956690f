/** Lists of texts that only grow, and that are read from disk without a string being made for each. */

/** Texts end to end, and where each one starts. The last number is where they end. */
export interface Joined {
  text: string;
  starts: Int32Array;
  /** Whether a letter of them needs more than a byte. */
  isWide: boolean;
}

const WIDE = /[^\0-\xFF]/;

export class Texts {
  /** Those that are not joined to the others yet. */
  protected added: string[] = [];
  /** How many letters they all have. */
  size: number;
  private isWide: boolean;

  constructor(protected joined: Joined = { text: '', starts: new Int32Array(1), isWide: false }) {
    this.isWide = joined.isWide;
    this.size = joined.text.length;
  }

  get count(): number {
    return this.joined.starts.length - 1 + this.added.length;
  }

  /** Gives the text's number. */
  add(text: string): number {
    // To test each one also has V8 drop the pieces that it was put together from.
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

  /** All of them, as they are saved. */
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

/** Texts that are all different, and that can be looked up. To fill a Map would take longer than a small rebuild. */
export class Names extends Texts {
  private readonly recent = new Map<string, number>();
  /** The strings in use. V8 is much quicker with one that it has met as a key before. */
  private readonly strings: (string | undefined)[];

  constructor(
    joined?: Joined,
    /** A hash table of the joined names, with linear probing. A slot has a name's number plus one. */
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
