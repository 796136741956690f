/**
 * How generated code waits for a promise. A function that has such a place is a generator, which the
 * renderer runs straight through until a promise does turn up. Any other is a plain function.
 */
import { isPromise } from '../../util/awaitable';
import { BuildError } from '../../util/error';
import { isList, isPlainObject } from '../../util/values';

/** No template can have this in it, since a file with a NUL is not text. */
const YIELD = 'yield/*\0*/ _late';

/** What goes before and after the code of a value that may be a promise. */
export const WAIT = ['(_r.isLate(_late = ', `) ? ${YIELD} : _late)`] as const;

export const awaited = (code: string): string => WAIT[0] + code + WAIT[1];

export const waits = (code: string): boolean => code.includes(YIELD);

/** The code of a function that gives a promise only if it had to wait. `params` are in brackets. */
export function functionOf(params: string, statements: string): string {
  return waits(statements)
    ? `((_steps) => ${params} => _r.drive(_steps${params}))(function* ${params} { ${statements} })`
    : `${params} => { ${statements} }`;
}

/** The same code, for a place where JavaScript cannot wait. A promise is then an error. */
export const withoutWaits = (code: string): string => code.replaceAll(YIELD, '_r.atOnce(_late)');

const GeneratorFunction = function* () {}.constructor as FunctionConstructor;

/** Throws unless the statements, which may wait, are valid. */
export function checkSyntax(statements: string): void {
  new (waits(statements) ? GeneratorFunction : Function)(statements);
}

/** Asks no data for its `then`, which would count as reading that. */
export function isLate(value: unknown): value is Promise<unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return !isList(value) && !isPlainObject(value) && 'then' in value && isPromise(value);
}

/** For a place that cannot wait. */
export function atOnce(value: unknown): unknown {
  if (!isLate(value)) return value;
  Promise.resolve(value).catch(() => undefined);
  throw new BuildError('This is async, but the tag of your own that it is in cannot wait.', {
    remedy: 'Give its result a name before that tag, with {% set name = … %}.',
  });
}
