/** What every call of esbuild shares: options, and reading its messages. */
import type * as esbuild from 'esbuild';
import { fromProject } from '../../../util/paths';
import type { Job, Message, Place } from './job';

export type Library = typeof esbuild;
export type Failure = Pick<esbuild.BuildFailure, 'errors' | 'warnings'>;

/** With no target, esbuild writes the newest JavaScript. No browser has decorators, and not all have the others. */
const TOO_NEW = { decorators: false, using: false, 'from-base64': false };

export function optionsOf({ params }: Job): esbuild.CommonOptions {
  const { minify = true, sourcemap, target } = params;
  return {
    minify,
    target,
    supported: target === undefined ? TOO_NEW : {},
    sourcemap: sourcemap ? 'external' : false,
    logLevel: 'silent',
  };
}

/** Anything else that esbuild throws, as when its process is killed, must not be kept as a result. */
export function asFailure(error: unknown): Failure {
  if (error instanceof Error && 'errors' in error) return error as esbuild.BuildFailure;
  throw error;
}

export function told(
  { text, location, notes }: esbuild.Message,
  entry: string,
  placeOf: (path: string, line: number, column: number) => Place,
): Message {
  const sentence = /[.?:]$/.test(text) ? text : `${text}.`;
  const advice = notes.filter((note) => !note.location).map((note) => note.text);
  // Its own advice on an import is about options that a Gruntfile cannot set.
  const remedy = isUnresolved({ text })
    ? 'Check the path. If it names a package, install that.'
    : advice.join(' ') || undefined;
  const place = location
    ? placeOf(fromProject(location.file), location.line, location.column)
    : { path: entry };
  return { text: sentence, remedy, ...place };
}

export function isUnresolved({ text }: { text: string }): boolean {
  return text.startsWith('Could not resolve');
}
