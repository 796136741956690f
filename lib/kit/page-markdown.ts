/** Converting a value as the page's own Markdown is converted, for the filter `markdown`. */
import type { Awaitable, Site } from '../component';
import { lex, loadMarked } from '../formats/markdown';
import { withoutParagraph } from '../formats/paragraph';
import { andThen } from '../util/awaitable';

type Convert = (markdown: string) => Awaitable<string>;

/** By `site.rendering`. */
const converters = new WeakMap<object, Convert>();

/** For the step `markdown`: lends its settings to the rest of the page's chain. */
export function lendConverter(convert: Convert, site: Site): void {
  converters.set(site.rendering, convert);
}

/** A page that has no such step gets Markdown with no params. */
export function convertValue(markdown: string, site: Site): Awaitable<string> {
  const convert = converters.get(site.rendering) ?? plainly;
  return andThen(convert(markdown), withoutParagraph);
}

function plainly(markdown: string): string {
  return loadMarked().Parser.parse(lex(markdown));
}
