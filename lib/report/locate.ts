/** Working out the file and line of a mistake. None of this runs in a build that has none. */
import { readFileSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Where } from '../component';
import { DATA_EXTENSIONS } from '../formats/data';
import { decode } from '../formats/decode';
import type { Assembly } from '../kit/assemblies';
import { BuildError, lineAt, messageOf } from '../util/error';
import { escapeRegExp } from '../util/escape';
import { fromProject, isOutside, isUsersFile, splitName } from '../util/paths';
import { toList } from '../util/values';
import type { Problem } from './problems';
import { spanLine, spanOrigin } from './spans';
import { keepingLast, TextIndex } from './text-index';

/** What was going on when the mistake came up. */
export interface ErrorContext {
  gruntfile: string;
  /** The files that the build has read so far, other than sources. */
  filesRead?: () => readonly string[];
  /** How the page's Markdown was put together, if it has shortcodes or includes. */
  assembly?: () => Assembly | undefined;
  step?: { type: string; trail: readonly string[] };
  page?: { source?: string; text: string; content: string; given?: ReadonlyMap<string, Where> };
}

export type Place = Pick<Problem, 'path' | 'line'>;

/** A file's text for a message; empty if it cannot be read. */
export function fileText(path: string): string {
  try {
    return decode(readFileSync(path), path).text;
  } catch {
    return '';
  }
}

/** Gives files' texts, and reads a file once for all the problems in it that come together. */
export function fileTexts(): (path: string) => TextIndex {
  return keepingLast((path: string) => new TextIndex(fileText(path)));
}

export function locate(message: string, where: Where, around: ErrorContext): Problem {
  const stack = where.cause instanceof Error ? where.cause.stack : undefined;
  const place = placeOf(where, around);
  const origin = where.typed ? originOf(where.typed, place, around) : undefined;
  const remedy = origin ? [origin, ...toList(where.remedy)].join(' ') : where.remedy;
  return { message, ...place, remedy, stack };
}

const BEFORE_VALUE = /(?<=^|[\s"'`[,:])/my;
const AFTER_VALUE = /["'`\],}]|[ \t]*$|[ \t]+[#}]/my;

/** The first line that has a value as a whole. */
function lineOfValue(value: string, text: TextIndex): number | undefined {
  return text.lineWith(BEFORE_VALUE, value, AFTER_VALUE);
}

const indexOfSource = keepingLast((text: string) => new TextIndex(text));

function textOf(path: string, { page }: ErrorContext): TextIndex {
  return path === page?.source && page.text !== ''
    ? indexOfSource(page.text)
    : new TextIndex(fileText(path));
}

/** The first line that has a value, in the templates and data files that were read. */
function placeInFilesRead(value: string, around: ErrorContext): Place | undefined {
  for (const path of around.filesRead?.().toSorted() ?? []) {
    const line = lineOfValue(value, textOf(path, around));
    if (line !== undefined) return { path, line };
  }
  return undefined;
}

/** Says where a value was typed, unless that is the line at fault. */
function originOf(
  value: string,
  { path, line = 0 }: Place,
  around: ErrorContext,
): string | undefined {
  if (path !== undefined && lineOfValue(value, new TextIndex(textOf(path, around).line(line))))
    return undefined;
  const read = around.filesRead?.() ?? [];
  const isData = (file: string): boolean =>
    DATA_EXTENSIONS.includes(splitName(file)[1].toLowerCase());
  const files = [...toList(around.page?.source), ...read.filter(isData).sort(), around.gruntfile];
  const places = [...new Set(files)].flatMap((file) => {
    const found = lineOfValue(value, textOf(file, around));
    return found === undefined ? [] : `${file}:${found}`;
  });
  return places.length > 0
    ? `"${value}" is typed at ${places.slice(0, 3).join(' and ')}.`
    : undefined;
}

/** The problem that something thrown stands for. */
export function problemOf(error: unknown, around: ErrorContext): Problem {
  if (error instanceof BuildError) {
    return locate(error.message, { ...error.where, cause: error.where.cause ?? error }, around);
  }
  const message = around.step
    ? `The step ${around.step.type} failed: ${messageOf(error)}`
    : messageOf(error);
  const thrower = placesInStack(error).find(({ path }) => !isOutside(path));
  return locate(message, { ...thrower, cause: error }, around);
}

/** A source may hold several pages, each with its front matter before its content. `own` ends where this one does. */
const pageIn = keepingLast((text: string, content: string) => {
  const start = content === '' ? -1 : text.lastIndexOf(content);
  return { start, own: start === -1 ? text : text.slice(0, start + content.length) };
});

function placeOf(where: Where, around: ErrorContext): Place {
  const { gruntfile, step, page } = around;
  const keys = toList(where.key);
  if (where.path !== undefined) {
    const { path } = where;
    return {
      path,
      line: where.line ?? (keys.length > 0 ? keyLine(fileText(path), keys) : undefined),
    };
  }
  if (where.param !== undefined || page?.source === undefined) {
    return gruntfileLine(gruntfile, [
      ...(step?.trail ?? []),
      ...(where.param ? [where.param] : []),
    ]);
  }
  const { source: path, text, content, given } = page;
  const { start, own } = pageIn(text, content);
  if (where.span) {
    const assembly = around.assembly?.();
    const origin = assembly && spanOrigin(assembly, where.span);
    if (origin?.path !== undefined) return origin;
    if (origin && start !== -1 && assembly.content === content)
      return { path, line: lineAt(text, start) + origin.line - 1 };
    const line = spanLine(own, where.span);
    const elsewhere = line === undefined && where.typed && placeInFilesRead(where.typed, around);
    return elsewhere || { path, line };
  }
  if (keys[0] === undefined) return { path, line: where.line };
  const from = given?.get(keys[0]);
  if (from?.path !== undefined)
    return placeOf({ path: from.path, key: [...toList(from.key), ...keys.slice(1)] }, around);
  return { path, line: keyLine(start > 0 ? text.slice(0, start) : text, keys, start > 0) };
}

/** The line of the innermost of `keys` that is found. Each is looked for after the one before. */
function keyLine(
  text: string,
  [outer = '', ...inner]: readonly string[],
  last = false,
): number | undefined {
  const places = (margin: string, key: string, end = '[:=]'): number[] => {
    const name = `(["']?)${escapeRegExp(key)}\\1[ \\t]*${end}`;
    return [...text.matchAll(new RegExp(margin + name, 'gm'))].map((match) => match.index);
  };
  const nested = '(?:^[ \\t]+|[{,][ \\t]*)';
  const pick = (margin: string, end?: string): number | undefined =>
    places(margin, outer, end).at(last ? -1 : 0);
  // JSON indents its outermost keys too.
  const indent = /^\s*\{[ \t]*\n([ \t]+)/.exec(text)?.[1] ?? '';
  const start = pick(`^${indent}`) ?? pick('^\\[', '\\]$') ?? pick(nested);
  if (start === undefined) return undefined;
  // TOML does not indent the keys of a table.
  const margin = text[start] === '[' ? '^[ \\t]*' : nested;
  const at = inner.reduce(
    (from, key) => places(margin, key).find((one) => one > from) ?? from,
    start,
  );
  return lineAt(text, at);
}

/** A frame of a stack, or the heading that Node puts above a syntax error. */
const FRAME = /^ +at (?:async )?(?:[^(\n]* \()?(.+?):(\d+):\d+\)?$|(?<![^])(.+):(\d+)$/gm;

/** The lines of the user's own code in an error's stack, the innermost first. */
export function placesInStack(error: unknown): Required<Place>[] {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  return [...stack.matchAll(FRAME)].flatMap(([, frame, frameLine, heading, headingLine]) => {
    const name = frame ?? heading ?? '';
    const file = name.startsWith('file:') ? fileURLToPath(name) : name;
    if (!isAbsolute(file) || !isUsersFile(file)) return [];
    return { path: fromProject(file), line: Number(frameLine ?? headingLine) };
  });
}

/**
 * Config has no line numbers, so this follows a trail of words through the Gruntfile's text. A word
 * that does not come later, such as a param that is set in the options, is looked for earlier.
 */
export function gruntfileLine(gruntfile: string, trail: readonly string[]): Place {
  const text = fileText(gruntfile).replace(/^[ \t]*(?:\/\/|\/?\* |import ).*/gm, '');
  let at = -1;
  for (const word of trail) {
    const pattern = new RegExp(
      `(["'\`])${escapeRegExp(word)}\\1|(?<![\\w$./-])${escapeRegExp(word)}(?=\\s*[:=(])`,
      'g',
    );
    const places = [...text.matchAll(pattern)].map((match) => match.index);
    const lineStart = text.lastIndexOf('\n', at);
    at = places.find((place) => place > lineStart) ?? places.at(-1) ?? at;
  }
  return { path: gruntfile, line: at === -1 ? undefined : lineAt(text, at) };
}
