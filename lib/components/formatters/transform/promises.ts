/** Most engines cannot wait for an async helper. They would print "[object Promise]", or take it for true. */
import type { TemplateText } from '../../../kit/template-files';
import { isPromise } from '../../../util/awaitable';
import { BuildError, lineAt, messageOf } from '../../../util/error';
import { escapeRegExp } from '../../../util/escape';
import { isPlainObject } from '../../../util/values';
import type { Options, Template } from './adapter';

const REMEDY = 'Do its work in a preprocessor or a data script, or use Swig, which waits.';
const PRINTED = '[object Promise]';

function refuse(promise: Promise<unknown>, what: string): never {
  Promise.resolve(promise).catch(() => undefined);
  throw new BuildError(`${what} is async, but this engine cannot wait.`, { remedy: REMEDY });
}

/** An engine that can wait may still be told to print a promise, as EJS is without `await`. */
function unprintable(promise: Promise<unknown>, what: string): Promise<unknown> {
  const own = promise.then();
  return Object.assign(own, {
    toString(): never {
      own.catch(() => undefined);
      throw new BuildError(`${what} is async, and its promise is printed.`, {
        remedy: 'Write "await" before the call.',
      });
    },
  });
}

/** Makes each function among `values` throw if it returns a promise, or with `canWait` once that is printed. */
export function refusePromises(values: Options, canWait = false): Options {
  const handle = canWait ? unprintable : refuse;
  for (const name in values) {
    const value = values[name];
    if (typeof value !== 'function') continue;
    values[name] = new Proxy(value, {
      apply(target, self, args): unknown {
        const result: unknown = Reflect.apply(target, self, args);
        return result instanceof Promise ? handle(result, `"${name}"`) : result;
      },
    });
  }
  return values;
}

/** Likewise, for the helpers among an engine's options. */
export function checkedOptions(options: Options): Options {
  const groups = ['helpers', 'filters', 'globals'].filter((key) => isPlainObject(options[key]));
  const checked = groups.map(
    (key) => [key, refusePromises({ ...(options[key] as Options) })] as const,
  );
  return { ...options, ...Object.fromEntries(checked) };
}

/** Gives those errors a line, and catches a printed promise that came from anywhere else. */
export function checked(template: Template, { text }: TemplateText): Template {
  return (locals, ...more) => {
    try {
      const result = template(locals, ...more);
      // The page may as well be about JavaScript, so only another run can tell.
      if (!isPromise(result) && result.includes(PRINTED))
        refusingPrint(() => template(locals, ...more));
      return result;
    } catch (error) {
      throw withLine(error, text);
    }
  };
}

function refusingPrint(work: () => unknown): void {
  const prototype = Promise.prototype as object;
  if (Object.hasOwn(prototype, 'toString')) return;
  Object.defineProperty(prototype, 'toString', {
    configurable: true,
    value(this: Promise<unknown>) {
      refuse(this, 'A printed value');
    },
  });
  try {
    work();
  } finally {
    Reflect.deleteProperty(prototype, 'toString');
  }
}

/** The engines whose tags are in braces do not say where a helper threw. */
function withLine(error: unknown, text: string): unknown {
  const name = /"([^"\n]+)" is async, but this engine cannot wait/.exec(messageOf(error))?.[1];
  if (name === undefined || (error instanceof BuildError && (error.where.path ?? error.where.span)))
    return error;
  const at = text.search(new RegExp(`(?<=\\{[{%][^{}]*)(?<![\\w.])${escapeRegExp(name)}\\b`));
  return at === -1
    ? error
    : Object.assign(error as Error, { line: lineAt(text, at), remedy: REMEDY });
}
