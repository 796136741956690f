/** Draft flags that were typed as front matter, but in a form or a place that is not read as one. */
import type { Context, Site } from '../../../component';
import { jsonHeader, startsWithKey, type Block } from '../../../formats/front-matter';
import { lineAt } from '../../../util/error';
import { isHtml } from '../../../util/paths';
import { isOff, isOn, isPlainObject } from '../../../util/values';
import { isPast } from './near-misses';

const JSON_FLAG = /[{,\s]["'“”]?(?:draft|published)["'“”]?\s*:/i;
const JSON_DATE = /[{,\s]["'“”]?(?:date|publish(?:Time|Date)|expir(?:es|yDate))["'“”]?\s*:/i;
/** A key that may hide a page, at the start of a line or in an object on one line. */
const FLAG =
  /^(?<indent>[^\S\n]*)(?:\{(?:.*,)? *)?["']?(?<key>draft|published|status|date|publishTime)["']?[^\S\n]*[:=](?<value>[^\n#,;}]*)/gim;
/** A flag further down, or after one of these, is part of what the page is about. */
const HEAD = 2000;
const CODE = /```|~~~|<(?:pre|code|script|textarea)\b/i;
/** Text that was pasted with the code fence that it was shown in. */
const PASTED = /^\s*```\w*\n/;
/** An opening fence, and no blank line since. */
const ENDS_IN_HEADER = /^\s*[-+]{3,}[^\S\n]*\n(?:.+\n)*$/;

/** For a source in which no front matter was found. */
export function checkUnread(source: string, context: Context, site: Site): void {
  if (!isForReaders(context)) return;
  const header = /\.json\w?$/i.test(context.srcPath ?? '') ? undefined : likelyHeader(source);
  const hasDate = header && JSON_DATE.test(header.matter) && header.content.trim() !== '';
  if (header && (hasDate || JSON_FLAG.test(header.matter))) {
    throw site.error('This JSON is not read as front matter, so the page would show it as text.', {
      line: lineAt(source, source.indexOf('{')),
      remedy: 'Put it between the lines ---json and ---, or give "yafm" the param json: true.',
    });
  }
  warnOfFlag(source, 0, site);
}

/** For a source whose only front matter is `block`, which has given `values`. */
export function checkAround(
  source: string,
  block: Block,
  values: Record<string, unknown>,
  context: Context,
  site: Site,
): void {
  if ('draft' in values || 'published' in values) return;
  if (isForReaders(context)) warnOfFlag(source, source.length - block.content.length, site);
  if (block.language !== 'toml') return;
  for (const [table, value] of Object.entries(values)) {
    if (!isPlainObject(value) || !isOn(value.draft)) continue;
    site.warn(`"draft" is in the table "${table}", so this page is published.`, {
      key: [table, 'draft'],
      remedy:
        'Move it above the first table. If the page is meant to be public, put draft = false there.',
    });
  }
}

/** Other outputs, such as data files, may well hold such a line. */
function isForReaders({ srcPath = '', destPath }: Context): boolean {
  return isHtml(destPath) || /\.(?:md|markdown|html?)$/i.test(srcPath);
}

function likelyHeader(source: string): Block | undefined {
  try {
    return jsonHeader(source);
  } catch {
    return undefined;
  }
}

function wouldHide({ key = '', value = '' }: Record<string, string>, site: Site): boolean {
  const text = value.trim().replace(/^["']|["']$/g, '');
  if (/draft/i.test(key)) return isOn(text);
  if (/status/i.test(key)) return text.toLowerCase() === 'draft';
  return /published/i.test(key) ? isOff(text) : isPast(text, site) === false;
}

/** `start` is where the content begins. */
function warnOfFlag(source: string, start: number, site: Site): void {
  const head = source.slice(start, start + HEAD);
  const found = [...head.matchAll(FLAG)].find(({ groups }) => wouldHide(groups ?? {}, site));
  if (!found) return;
  const before = head.slice(0, found.index).replace(start === 0 ? PASTED : '', '');
  const isIndented = /\t| {4}/.test(found.groups?.indent ?? '');
  if (CODE.test(before) || (isIndented && !ENDS_IN_HEADER.test(before))) return;
  // Below front matter that was read, it counts only if no text comes between.
  const isText = (line: string): boolean => /\p{L}/u.test(line) && !startsWithKey(line);
  if (start > 0 && before.split('\n').some(isText)) return;
  // A page about an event may well give its date in a line of text.
  const isAboveFence = /^(?:.+\n)+\n?[-+]{3,}$/my.test(head.slice(found.index));
  if (/date|time/i.test(found.groups?.key ?? '') && !isAboveFence) return;
  site.warn('This line is not in the front matter, so this page is published.', {
    line: lineAt(source, start + found.index),
    remedy:
      'Front matter starts on the first line of the file, and stands between two lines of ---.',
  });
}
