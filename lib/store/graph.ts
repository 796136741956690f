/**
 * Records and their dependencies, encoded in one append-only Int32Array. It is read and written whole,
 * and validated in place, so an unchanged page costs a build no allocation.
 *
 *     a query   the length of its path, kind, subject, answer (2), ...path
 *     a group   ~(how many members), ...members
 *     a record  answer (2), dependencies, effects, value; then, if that is in a pack,
 *               the pack, offset (2), length, checksum, whether it is bytes
 */
import type { Slot } from './packs';
import type { Dependency, Result, QueryKey } from './records';
import { StringInterner, StringList } from './strings';

/** Special values for the index of a string. */
const NONE = -1;
const IN_PACK = -2;

/** The group with no members. It is the first thing in the list, so nothing else is at 0. */
export const NO_DEPENDENCIES: Dependency = 0;

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

export class Graph {
  constructor(
    readonly names = new StringInterner(),
    readonly values = new StringList(),
    private words: Int32Array = Int32Array.of(~0),
    /** How many of the words are in use. */
    public length = 1,
  ) {}

  get used(): Int32Array {
    return this.words.subarray(0, this.length);
  }

  /** Its approximate size in bytes. */
  get size(): number {
    return this.length * 4 + this.names.size + this.values.size;
  }

  addQuery(kind: string, subject: number, path: readonly string[], answer: number): Dependency {
    const at = this.reserve(5 + path.length);
    const { words, names } = this;
    words[at] = path.length;
    words[at + 1] = names.add(kind);
    words[at + 2] = subject;
    this.setFloat(at + 3, answer);
    for (let key = 0; key < path.length; key++)
      words[at + 5 + key] = names.add(path[key] as string);
    return at;
  }

  addGroup(members: readonly Dependency[]): Dependency {
    if (members.length === 0) return NO_DEPENDENCIES;
    const at = this.reserve(1 + members.length);
    const { words } = this;
    words[at] = ~members.length;
    for (let member = 0; member < members.length; member++)
      words[at + 1 + member] = members[member] as number;
    return at;
  }

  /** Returns the record's offset. */
  addRecord({ answer, value, warnings, outputs }: Result, dependencies: Dependency): number {
    const at = this.reserve(typeof value === 'object' ? 11 : 5);
    const { words, values } = this;
    this.setFloat(at, answer);
    words[at + 2] = dependencies;
    words[at + 3] =
      (warnings ?? outputs) ? values.add(JSON.stringify({ warnings, outputs })) : NONE;
    if (typeof value !== 'object') words[at + 4] = value === undefined ? NONE : values.add(value);
    else {
      words[at + 4] = IN_PACK;
      words[at + 5] = this.names.add(value[0]);
      this.setFloat(at + 6, value[1]);
      words[at + 8] = value[2];
      words[at + 9] = value[3];
      words[at + 10] = Number(value[4]);
    }
    return at;
  }

  isGroup(dependency: Dependency): boolean {
    return this.word(dependency) < 0;
  }

  sizeOf(group: Dependency): number {
    return ~this.word(group);
  }

  memberOf(group: Dependency, index: number): Dependency {
    return this.word(group + 1 + index);
  }

  membersOf(group: Dependency): Dependency[] {
    return Array.from(this.words.subarray(group + 1, group + 1 + this.sizeOf(group)));
  }

  kindOf(query: Dependency): string {
    return this.names.get(this.word(query + 1));
  }

  /** The index of its subject in `names`. */
  subjectOf(query: Dependency): number {
    return this.word(query + 2);
  }

  keyOf(query: Dependency): QueryKey {
    const { names } = this;
    const path = new Array<string>(this.word(query));
    for (let key = 0; key < path.length; key++) path[key] = names.get(this.word(query + 5 + key));
    return { kind: this.kindOf(query), subject: names.get(this.subjectOf(query)), path };
  }

  /** The hash of the answer that a query got. */
  answerTo(query: Dependency): number {
    return this.float(query + 3);
  }

  answerIn(record: number): number {
    return this.float(record);
  }

  dependenciesIn(record: number): Dependency {
    return this.word(record + 2);
  }

  effectsIn(record: number): Pick<Result, 'warnings' | 'outputs'> | undefined {
    const text = this.word(record + 3);
    return text === NONE ? undefined : (JSON.parse(this.values.get(text)) as Result);
  }

  valueIn(record: number): string | Slot | undefined {
    const text = this.word(record + 4);
    if (text !== IN_PACK) return text === NONE ? undefined : this.values.get(text);
    return [
      this.packIn(record),
      this.float(record + 6),
      this.packedLengthIn(record),
      this.word(record + 9) >>> 0,
      this.word(record + 10) === 1,
    ];
  }

  isPacked(record: number): boolean {
    return this.word(record + 4) === IN_PACK;
  }

  packIn(record: number): string {
    return this.names.get(this.word(record + 5));
  }

  packedLengthIn(record: number): number {
    return this.word(record + 8);
  }

  private word(at: number): number {
    return this.words[at] as number;
  }

  private float(at: number): number {
    halves[0] = this.word(at);
    halves[1] = this.word(at + 1);
    return float[0] as number;
  }

  private setFloat(at: number, value: number): void {
    float[0] = value;
    this.words[at] = halves[0] as number;
    this.words[at + 1] = halves[1] as number;
  }

  private reserve(count: number): number {
    const at = this.length;
    this.length += count;
    this.words = withRoom(this.words, this.length);
    return at;
  }
}

/** Grows an array, if need be, to hold `length` numbers. */
export function withRoom(numbers: Int32Array, length: number): Int32Array {
  if (length <= numbers.length) return numbers;
  const longer = new Int32Array(Math.max(length * 2, 1024));
  longer.set(numbers);
  return longer;
}
