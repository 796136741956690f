/** Reading a layout or a partial, for any engine: its text, and what its front matter says. */
import type { Context, Site } from '../component';
import { DATE_FIELDS, readDateFields } from '../formats/dates';
import { likelyBlock, startsWithKey, type Block } from '../formats/front-matter';
import { parseToml } from '../formats/toml';
import { yamlParser } from '../formats/yaml';
import { BuildError, lineAt } from '../util/error';
import { folderOf, isHtml } from '../util/paths';
import { isMissing, isOff, isPlainObject, toText } from '../util/values';
import { zoneOf } from './options';
import { findTemplate, notFound, type Lookup } from './templates';

export interface TemplateText {
  /** What follows the front matter. */
  text: string;
  /** Absent for a page's content, which is no longer the file as saved. */
  path?: string;
  /** The source that a page's content is from, for an engine that looks for files beside it. */
  filename?: string;
  /** How many lines of the file come before `text`. */
  skipped?: number;
}

export interface TemplateFile extends TemplateText {
  path: string;
  /** Values for the names that are undefined where the template runs. */
  defaults?: Record<string, unknown>;
  /** The path of the layout that this one is wrapped in. */
  outer?: string;
}

/** What a page is written as. A `source`, such as Markdown for another tool, may want front matter. */
export type OutputKind = 'html' | 'source' | 'other';

export function outputKindOf({ destPath }: Context): OutputKind {
  if (destPath === undefined || isHtml(destPath)) return 'html';
  return /\.(?:mdx?|markdown|[rq]md|ya?ml)$/i.test(destPath) ? 'source' : 'other';
}

interface Reading {
  output: OutputKind;
  /** For a layout: where to look for the one that it names. */
  layouts?: Pick<Lookup, 'roots' | 'endings'>;
  /** What opens a tag, if the engine has been given delimiters of the user's own. */
  openers?: readonly string[];
}

/** A quick test, for a file that an engine reads by itself. */
export function mayHaveFrontMatter(start: string): boolean {
  return /^\s*(?:---|\+\+\+)/.test(start);
}

const USUAL_OPENERS = ['{{', '{%', '<%', '#{', '!{'];

/** Front matter stays part of the text wherever the template may be meant to print it. */
export function readTemplate(path: string, reading: Reading, site: Site): TemplateFile {
  const whole = { path, text: site.read(path) };
  const block = likelyBlock(whole.text);
  if (!block) return whole;
  const { output, layouts, openers = USUAL_OPENERS } = reading;
  const hasTags = openers.some((opener) => block.matter.includes(opener));
  const mayBeOutput = hasTags || output === 'source';
  const warn = ({ message, where }: BuildError): TemplateFile => {
    if (!hasTags && output === 'html')
      site.warn(`${message} This file's front matter is printed as text.`, { ...where, path });
    return whole;
  };

  const values = valuesOf(block, path, site);
  if (values instanceof BuildError) return startsWithKey(block.matter) ? warn(values) : whole;
  if (!isPlainObject(values)) return whole;
  const { layout, ...defaults } = values;
  let outer: string | undefined;
  if (layouts && !isMissing(layout) && !isOff(layout)) {
    const lookup: Lookup = {
      ...layouts,
      name: toText(layout),
      from: 'code',
      beside: folderOf(path),
      where: { path, key: 'layout' },
    };
    // It may hide one of the same name in a later root, and be wrapped in that.
    outer = findTemplate({ ...lookup, except: path }, site);
    if (outer === undefined && !hasTags && output === 'html') outer = findTemplate(lookup, site);
    if (outer === undefined) return warn(notFound(lookup, 'layout', site));
  } else if (mayBeOutput) return whole;

  readDateFields(defaults, DATE_FIELDS, zoneOf(site), () => undefined);
  const skipped = lineAt(whole.text, whole.text.length - block.content.length) - 1;
  return { path, text: block.content, skipped, defaults, outer };
}

/** What the block holds, or the mistake in it. */
function valuesOf({ language, matter, line }: Block, path: string, site: Site): unknown {
  const zone = zoneOf(site);
  try {
    if (language === 'toml') return parseToml(matter, { path, line }, zone);
    return matter.trim() === '' ? {} : yamlParser(zone)(matter, { path, line })[0];
  } catch (error) {
    if (error instanceof BuildError) return error;
    throw error;
  }
}

/** Throws if the layout `outer` is among the `inner` ones, which it would have to wrap. */
export function checkNoCycle(inner: readonly string[], outer: string): void {
  if (!inner.includes(outer)) return;
  const cycle = [...inner.slice(inner.indexOf(outer)), outer].join(' → ');
  throw new BuildError(`A layout is wrapped in itself: ${cycle}.`, {
    path: inner.at(-1),
    key: 'layout',
    remedy: 'Remove "layout" from the outermost one.',
  });
}

/** Whether an error that comes out of a template says where it is already. */
export function hasPlace(error: unknown): boolean {
  if (!(error instanceof BuildError)) return false;
  const { path, span, param } = error.where;
  return (path ?? span ?? param) !== undefined;
}
