/** What a shortcode is, and what it is given. */
import type { Awaitable, Context, Site, Where } from '../../../../component';
import type { Arguments } from '../../../../formats/shortcodes';
import { hasPlace } from '../../../../kit/template-files';
import { BuildError } from '../../../../util/error';

export interface Shortcode {
  /** What is between its tags: Markdown, text that is not converted, or nothing. */
  inside: 'markdown' | 'text' | 'none';
  /** Whether a call with no closing tag is likely to be a mistake. */
  needsInside?: boolean;
  /** Gives HTML. `body` is that of the inside. */
  run(call: Call, body: string, tools: Tools): Awaitable<string>;
}

export interface Call {
  shortcode: Shortcode;
  name: string;
  args: Arguments;
  /** Its inside as typed. */
  text: string;
  isBlock?: boolean;
  /** The included file that it is typed in. Absent for the page's own text. */
  file?: string;
  /** From the page's folder to that of the file that it is typed in. */
  way: string;
  whereIs(): Where;
  /** Takes the URLs that it gives in another spelling than was typed, for a later step's messages. */
  urls?: string[];
}

export interface Tools {
  page: Context;
  site: Site;
  /** Converts with the page's settings, and with those for fences on. It runs no calls, and shows tags of HTML as text. */
  convert: (markdown: string) => Awaitable<string>;
}

/** Of calls and includes inside each other. */
export const DEEPEST_CALL = 20;

export function tooDeep(): BuildError {
  return new BuildError(`Shortcodes and includes are nested past the limit of ${DEEPEST_CALL}.`, {
    remedy: 'Nest less, or look for one that calls itself.',
  });
}

/** An error that does not say where it is, with that place. */
export function at(whereIs: () => Where, error: unknown): unknown {
  if (!(error instanceof BuildError) || hasPlace(error)) return error;
  return new BuildError(error.message, { ...error.where, ...whereIs() });
}

export function placed<T>(whereIs: () => Where, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw at(whereIs, error);
  }
}
