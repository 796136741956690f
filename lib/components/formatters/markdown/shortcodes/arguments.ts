/** What the built-in shortcodes share: reading their arguments, and writing elements. */
import type { Awaitable } from '../../../../component';
import { withoutParagraph } from '../../../../formats/paragraph';
import { andThen } from '../../../../util/awaitable';
import { BuildError } from '../../../../util/error';
import { escapeHtml } from '../../../../util/escape';
import { suggest } from '../../../../util/suggest';
import type { Call, Tools } from './call';

/**
 * The arguments as text. `names` has all that the shortcode takes, of which the first `positional` can
 * also be given by position. Names match in any letter case, and an unknown one is a warning.
 */
export function read<const Name extends string>(
  call: Call,
  names: readonly Name[],
  { site }: Tools,
  positional = 1,
): Partial<Record<Name, string>> {
  const values: Partial<Record<Name, string>> = {};
  for (const [key, value] of Object.entries(call.args)) {
    const name = names.find(
      (one, index) =>
        one.toLowerCase() === key.toLowerCase() || (index < positional && key === `${index}`),
    );
    if (name) values[name] = String(value);
    else {
      const word = /^\d+$/.test(key) ? String(value) : key;
      site.warn(`"${call.name}" takes no argument "${word}".`, {
        ...call.whereIs(),
        remedy:
          (word === key && suggest(key, names)) ||
          `Give these as name="value": ${names.join(', ')}.`,
      });
    }
  }
  return values;
}

export function required(value: string | undefined, name: string, call: Call): string {
  if (value) return value;
  throw new BuildError(`"${call.name}" needs the argument "${name}".`, {
    remedy: `Write it like {{< ${call.name} ${name}="…" >}}.`,
  });
}

export const isOn = (value: string | undefined, byDefault = false): boolean =>
  value === undefined ? byDefault : !/^(?:false|0|)$/.test(value);

/** `true` gives an attribute with no value. One that is `false` or `undefined` is left out. */
export function startTag(
  name: string,
  attributes: Record<string, string | boolean | undefined>,
): string {
  const texts = Object.entries(attributes).map(([key, value]) => {
    if (typeof value === 'string') return ` ${key}="${escapeHtml(value)}"`;
    return value ? ` ${key}` : '';
  });
  return `<${name}${texts.join('')}>`;
}

/** Keeps a caption that starts with "1." or "#" from being a list or a heading. */
const LEAD = '&#8203;';

/** A line of Markdown, in which HTML is text. */
export function caption(markdown: string | undefined, { convert }: Tools): Awaitable<string> {
  if (!markdown) return '';
  const text = markdown.replace(/\s+/g, ' ').trim();
  return andThen(convert(LEAD + text), (html) =>
    withoutParagraph(html).replace(/^(?:&#8203;|\u200B)/, ''),
  );
}
