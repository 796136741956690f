/** Promises that nothing waits for. An engine would print "[object Promise]". */
import { hasPlace, type TemplateText } from '../../../kit/template-files';
import { isPromise } from '../../../util/awaitable';
import { BuildError, lineAt, messageOf } from '../../../util/error';
import { escapeRegExp } from '../../../util/escape';
import type { Template } from './adapter';

const REMEDY = 'Give the function a variable of its own, and call it by that name.';
const PRINTED = '[object Promise]';

export function refuse(promise: Promise<unknown>, what: string): never {
  Promise.resolve(promise).catch(() => undefined);
  throw new BuildError(`${what} is async, but this engine cannot wait for it here.`, {
    remedy: REMEDY,
  });
}

/** An engine that can wait may still be told to print a promise, as EJS is without `await`. */
export function unprintable(promise: Promise<unknown>, what: string): Promise<unknown> {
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

/** Gives a helper's failure a line, and catches a printed promise that no helper of the step gave. */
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

/** Some engines do not say where a helper threw. Its first call then stands for the place. */
function withLine(error: unknown, text: string): unknown {
  const name = /The helper "([^"\n]+)" failed/.exec(messageOf(error))?.[1];
  if (name === undefined || hasPlace(error)) return error;
  // Pug and EJS set `path`, and have the line in their message.
  const { line, path } = error as { line?: number; path?: string };
  if (line !== undefined || path !== undefined) return error;
  const inTag = '(?<=\\{[{%][^{}]*|<%[^%]*)';
  const at = text.search(new RegExp(`${inTag}(?<![\\w.])${escapeRegExp(name)}\\b`));
  return at === -1 ? error : Object.assign(error as Error, { line: lineAt(text, at) });
}
