/** Swig's delimiters, for the steps that must know of them: those before it, and swig itself. */
import type { Context, Site, Traits } from '../component';
import { escapeRegExp } from '../util/escape';
import { getOrMake, isOff } from '../util/values';

export type TagSyntax = NonNullable<Traits['runsTags']>;
type Controls = TagSyntax['varControls'];

/** The names of the tags that start another branch of a block. */
export const BRANCH = /^(?:else|elseif|elif|empty)$/;

export function syntaxOf(params: Partial<TagSyntax>): TagSyntax {
  return {
    varControls: params.varControls ?? ['{{', '}}'],
    tagControls: params.tagControls ?? ['{%', '%}'],
    cmtControls: params.cmtControls ?? ['{#', '#}'],
  };
}

export function controlsOf(syntax: TagSyntax): Controls[] {
  return [syntax.tagControls, syntax.varControls, syntax.cmtControls];
}

export function hasOpener(
  text: string,
  { tagControls, varControls, cmtControls }: TagSyntax,
): boolean {
  return (
    text.includes(tagControls[0]) || text.includes(varControls[0]) || text.includes(cmtControls[0])
  );
}

/** Whether the page has opted out of being run as a template. */
export function optsOut(context: Context, site: Site): boolean {
  return site.isOwn('template') && isOff(context.template);
}

/** The syntax of the next step that runs content as a swig template. */
export function syntaxAhead(site: Site): TagSyntax | undefined {
  return site.laterSteps.find(({ traits }) => traits.runsTags)?.traits.runsTags;
}

/** Likewise for one page, which may have opted out. */
export function syntaxFor(context: Context, site: Site): TagSyntax | undefined {
  return optsOut(context, site) ? undefined : syntaxAhead(site);
}

/** Like `syntaxAhead`, unless a step on the way carries the tags there itself. */
export function syntaxRightAhead(site: Site): TagSyntax | undefined {
  const next = site.laterSteps.find(({ traits }) => traits.runsTags ?? traits.carriesTags);
  return next?.traits.runsTags;
}

/** A value of a page that has become a template, which the next swig step is to run. */
export interface TemplateValue {
  holder: Record<string, unknown>;
  key: string;
  /** Its key path, and its text as typed, for messages. */
  path: string;
  typed: string;
}

const templateValues = new WeakMap<Context, TemplateValue[]>();

export function leaveForSwig(page: Context, value: TemplateValue): void {
  getOrMake(templateValues, page, () => []).push(value);
}

/** Gives each such value once. */
export function takeTemplateValues(page: Context): TemplateValue[] {
  const values = templateValues.get(page) ?? [];
  templateValues.delete(page);
  return values;
}

/**
 * The name of the tag around a paragraph of Markdown whose tags may print blocks. It is written as a
 * comment, which another step that runs Swig's syntax can ignore.
 */
export const PARAGRAPH = ':p';

export function markedParagraph(html: string, { cmtControls: [open, close] }: TagSyntax): string {
  return `${open}${PARAGRAPH}${close}${html}${open}end${PARAGRAPH}${close}`;
}

const printing = (char: string, { varControls: [open, close] }: TagSyntax): string =>
  `${open}'${char}'|raw${close}`;

/**
 * A template that prints `text` as it is. `before` is a pattern for places that will hold a tag,
 * which must not run together with a brace ahead of it.
 */
export function shield(text: string, syntax: TagSyntax, before?: string): string {
  if (before === undefined && !hasOpener(text, syntax)) return text;
  const starts = controlsOf(syntax).map(([open]) => {
    const followers = [open.slice(1), syntax.varControls[0]].map(escapeRegExp);
    if (before !== undefined) followers.push(before);
    return `${escapeRegExp(open.charAt(0))}(?=${followers.join('|')})`;
  });
  return text.replace(new RegExp(starts.join('|'), 'g'), (char) => printing(char, syntax));
}

/** Undoes `shield`, for a step that takes text out of content on its way to swig. */
export function unshield(text: string, syntax: TagSyntax, instead?: string): string {
  if (!text.includes(syntax.varControls[0])) return text;
  return controlsOf(syntax).reduce(
    (result, [open]) =>
      result.replaceAll(printing(open.charAt(0), syntax), instead ?? open.charAt(0)),
    text,
  );
}
