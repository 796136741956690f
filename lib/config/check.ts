import type { ParamKind } from '../component';
import { gruntfileLine } from '../report/locate';
import type { Problems } from '../report/problems';
import { suggest } from '../text/suggest';
import { describe, isList, toList } from '../text/values';

export type Kinds = Record<string, ParamKind | ParamKind[]>;

const KINDS: Record<ParamKind, [words: string, test: (value: unknown) => boolean]> = {
  string: ['text', (value) => typeof value === 'string'],
  number: ['a number', Number.isFinite],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  function: ['a function', (value) => typeof value === 'function'],
  list: ['a list', isList],
  object: ['an object', (value) => typeof value === 'object' && value !== null && !isList(value)],
  false: ['false', (value) => value === false],
  null: ['null', (value) => value === null],
};

/** Reports mistakes in one part of the Gruntfile, which a trail of words leads to. */
export class Checker {
  constructor(
    private readonly problems: Problems,
    private readonly gruntfile: string,
    readonly trail: readonly string[],
  ) {}

  /** A checker for the part that follows these words. */
  at(...words: string[]): Checker {
    return new Checker(this.problems, this.gruntfile, [...this.trail, ...words]);
  }

  error(message: string, remedy?: string): void {
    this.problems.error({ ...gruntfileLine(this.gruntfile, this.trail), message, remedy });
  }

  warn(message: string, remedy?: string): void {
    this.problems.warn({ ...gruntfileLine(this.gruntfile, this.trail), message, remedy });
  }

  /** The values that are of the right kind. `noun` says what a key is: "option", "swig param". */
  values(given: object, kinds: Kinds, noun: string): Record<string, unknown> {
    const right = Object.entries(given).filter(([key, value]: [string, unknown]) => {
      if (value === undefined) return false;
      if (!Object.hasOwn(kinds, key)) {
        this.at(key).warn(`Unknown ${noun} "${key}".`, suggest(key, Object.keys(kinds)));
        return false;
      }
      const allowed = toList(kinds[key]).map((kind) => KINDS[kind]);
      if (allowed.some(([, test]) => test(value))) return true;
      const expected = allowed.map(([words]) => words).join(' or ');
      this.at(key).error(`The ${noun} "${key}" must be ${expected}, but is ${describe(value)}.`);
      return false;
    });
    return Object.fromEntries(right);
  }
}
