/** The places in a text that are replaced before it is converted. */
import type { Token } from 'marked' with { 'resolution-mode': 'import' };
import { callTagsIn, type CallTag } from '../../../../formats/shortcodes';
import type { TagSyntax } from '../../../../kit/tags';
import { sortedIndex } from '../../../../util/lists';
import { findTags, withoutRaw } from '../guard/tags';
import { FENCE_INFO } from './excerpts';
import { respellingsIn } from './paths';
import { survey, type Setting, type Spot } from './survey';

export type Found = Spot & { setting?: Setting } & (
    { type: 'tag'; tag: CallTag } | { type: 'url'; text: string } | { type: 'fence' | 'contents' }
  );

export interface Reading {
  shortcodes: boolean;
  /** Whether a later step fills in the contents. */
  contents: boolean;
  /** Set if swig will run the result. */
  syntax?: TagSyntax;
  lex: (markdown: string, syntax?: TagSyntax) => Token[];
}

/** kramdown's is an attribute on a list of one item. */
const CONTENTS = /\[TOC\]|\[\[toc\]\]|(?<=^[ \t>]{0,40})(?:[-+*]|1\.) .*\n[ \t>]*\{: ?toc ?\}/gim;

/** In order, and with no overlaps. `way` is for `respelt`. */
export function spotsIn(text: string, way: string, reading: Reading): Found[] {
  const { shortcodes, contents, syntax, lex } = reading;
  const stretches = (pattern: RegExp): Spot[] =>
    [...text.matchAll(pattern)].map(({ 0: typed, index }) => ({
      start: index,
      end: index + typed.length,
    }));
  const tags = shortcodes ? callTagsIn(text) : [];
  const urls = respellingsIn(text, way);
  const fences = shortcodes && text.includes('include=') ? stretches(FENCE_INFO) : [];
  const all = withoutOverlaps(
    tags.map((tag): Found => ({ type: 'tag', start: tag.start, end: tag.end, tag })),
    [
      ...urls.map((url): Found => ({ ...url, type: 'url' })),
      ...fences.map((spot): Found => ({ ...spot, type: 'fence', setting: 'info' })),
      ...(contents ? stretches(CONTENTS) : []).map((spot): Found => ({
        ...spot,
        type: 'contents',
        setting: 'prose',
      })),
    ],
  );
  if (all.length === 0) return all;

  const settings = survey(text, all, (markdown) => lex(markdown, syntax));
  const isRaw = syntax && text.includes('endraw') ? rawIn(text, syntax) : undefined;
  return all.flatMap((spot) => {
    const setting = settings.get(spot);
    if (spot.type !== 'tag') return setting === spot.setting ? spot : [];
    // With no setting, it is in a tag or a comment of Swig's.
    return setting === undefined || isRaw?.(spot.start) ? [] : { ...spot, setting };
  });
}

/** A tag wins over anything else. */
function withoutOverlaps(tags: Found[], others: Found[]): Found[] {
  const kept: Found[] = [];
  for (const spot of [...tags, ...others].sort((a, b) => a.start - b.start)) {
    const isClear = spot.start >= (kept.at(-1)?.end ?? 0);
    if (!isClear && spot.type === 'tag') kept.pop();
    if (isClear || spot.type === 'tag') kept.push(spot);
  }
  return kept;
}

/** Tells whether an offset is between Swig's `raw` and `endraw`. */
function rawIn(text: string, syntax: TagSyntax): (offset: number) => boolean {
  const edges = [...withoutRaw(text, findTags(text, syntax, new Set())).dropped];
  return (offset) => sortedIndex(edges, offset) % 2 === 1;
}

/** Whether a tag there is shown as typed. */
export function isShown({ setting }: Found): boolean {
  return (
    setting === 'code' || setting === 'indented' || setting === 'info' || setting === 'comment'
  );
}
