/** The tags of shortcodes, as Hugo writes them: `{{< name "first" key=value >}}`. */
import { getOrMake, setOwn } from '../util/values';

/** By name, and by position from 0. */
export type Arguments = Record<string, string | number | boolean | undefined>;

export type CallTag = { start: number; end: number } & (
  | { kind: 'open' | 'close' | 'selfClosed'; name: string; args: Arguments }
  /** `text` is the tag that it prints. */
  | { kind: 'escaped'; text: string }
  /** Only an opener, with no tag after it that can be read. */
  | { kind: 'broken' }
);

export const CALL_OPENER = /\{\{[<%]/;

const ESCAPED = /(\{\{[<%])\s*\/\*((?:(?!\{\{[<%]\/\*)[^]){0,10000}?)\*\/\s*([>%]\}\})/y;
const NAME = /\{\{[<%]\s*(\/?)\s*([\p{L}\p{N}_-]+(?:\/[\p{L}\p{N}_-]+)*)(?=[\s/>%])/uy;
/** A tag may run over several lines of a quote. */
const SPACE = '(?:[ \\t]|\\n(?:[ \\t]*>(?!\\}\\}))*)';
const END = new RegExp(`${SPACE}*(/?)\\s*[>%]\\}\\}`, 'y');
const ARGUMENT = new RegExp(
  `${SPACE}+(?:([\\w-]+)[ \\t]*=[ \\t]*)?(?:"((?:[^"\\\\\\n]|\\\\.)*)"|\`([^\`]{0,10000})\`|((?:(?!/?[>%]\\}\\}|\\{\\{)[^\\s"\`])+))`,
  'y',
);

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** All of them, whether or not they are in code. An opener after a backslash is text. */
export function callTagsIn(text: string): CallTag[] {
  const tags: CallTag[] = [];
  const openers = new RegExp(`(?<!(?<!\\\\)\\\\)${CALL_OPENER.source}`, 'g');
  for (let match; (match = openers.exec(text));) {
    const start = match.index;
    const tag = tagAt(text, start) ?? { kind: 'broken', start, end: openers.lastIndex };
    tags.push(tag);
    openers.lastIndex = tag.end;
  }
  return tags;
}

function tagAt(text: string, start: number): CallTag | undefined {
  const escaped = matchAt(ESCAPED, text, start);
  if (escaped)
    return { kind: 'escaped', start, end: ESCAPED.lastIndex, text: escaped.slice(1).join('') };
  const [, slash, name] = matchAt(NAME, text, start) ?? [];
  if (name === undefined) return undefined;

  const args: Arguments = {};
  for (let at = NAME.lastIndex, position = 0; ; at = ARGUMENT.lastIndex) {
    const last = matchAt(END, text, at);
    if (last) {
      const kind = slash ? 'close' : last[1] ? 'selfClosed' : 'open';
      return { kind, start, end: END.lastIndex, name, args };
    }
    const [typed, key, quoted, raw, bare = ''] = matchAt(ARGUMENT, text, at) ?? [];
    if (typed === undefined) return undefined;
    setOwn(args, key ?? `${position++}`, quoted?.replaceAll('\\"', '"') ?? raw ?? valueOf(bare));
  }
}

/** A number that would print differently, such as `1.10`, stays text. */
function valueOf(bare: string): string | number | boolean {
  if (bare === 'true' || bare === 'false') return bare === 'true';
  return /\d/.test(bare) && String(Number(bare)) === bare ? Number(bare) : bare;
}

/** For each opening tag that is closed, its closing tag: the nearest of its name that no inner one takes. */
export function pairCalls(tags: readonly CallTag[]): Map<CallTag, CallTag> {
  const open = new Map<string, CallTag[]>();
  const pairs = new Map<CallTag, CallTag>();
  for (const tag of tags) {
    if (tag.kind === 'open') getOrMake(open, tag.name, () => []).push(tag);
    const opener = tag.kind === 'close' && open.get(tag.name)?.pop();
    if (opener) pairs.set(opener, tag);
  }
  return pairs;
}
