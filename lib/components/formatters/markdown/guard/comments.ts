/** `{#id}` starts as a Swig comment does. Its `#` is swapped for another character while tags are sought. */
import { guard, type Guarded } from './index';
import type { GuardOptions } from './tags';

const HIDDEN = '\uFDD3';
/** Braces that end on their line with no `#` before the last. They may hold tags. */
const ID = /\{#(?=[^\s#{}]|\{\{)(?=(?:[^{}\n]|\{\{[^{}\n]*\}\}|\{%[^{}\n]*%\})*(?<!#)\})/g;

export function guardBesideIds(markdown: string, options: GuardOptions): Guarded {
  const shown = (text: string): string => text.replaceAll(`{${HIDDEN}`, '{#');
  const guarded = guard(markdown.replace(ID, `{${HIDDEN}`), options);
  return { markdown: shown(guarded.markdown), restore: (html) => shown(guarded.restore(html)) };
}
