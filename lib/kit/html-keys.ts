/** Values that were read from HTML files, which a step that renders values as Markdown leaves alone. */
import type { Context } from '../component';
import { toList } from '../util/values';

/** `path` is a dotted key path in the context. */
export function noteHtmlKey(context: Context, path: string): void {
  context.htmlKeys = [...toList(context.htmlKeys), path];
}

export function isHtmlKey(context: Context, path: string): boolean {
  return toList(context.htmlKeys).includes(path);
}
