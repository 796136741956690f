/** Splitting a source into front matter and content. It parses nothing. */
import { BuildError, lineAt } from '../util/error';

const MAX_BYTES = 1024 * 1024;
const FIRST_FENCE = /^(?:[^\S\n]*\n)*?(-{3,}|\+\+\+)[^\S\n]*(?:\n|$)/;
/** A fence that names its language, as in `---json`. */
const LABELLED_FENCE =
  /^(?:[^\S\n]*\n)*?(-{3,})[^\S\n]*(ya?ml|toml|json[5c]?|[cm]?js|ts|(?:java|type|coffee)script|coffee|cson|node)[^\S\n]*(?:\n|$)/i;
const LANGUAGES: Record<string, Block['language'] | undefined> = {
  yaml: 'yaml',
  yml: 'yaml',
  toml: 'toml',
  json: 'json',
};
/** A line that sets a key; a sentence seldom starts like it. */
const KEY_LINE = /^[^\S\n]*(?:[\p{L}\p{N}_$.-]+|"[^"\n]*"|'[^'\n]*')[^\S\n]*(?::(?!\/\/)|=)/u;
/** An object as people write it, valid or not, but no template tag. */
const JSON_START =
  /^\s*(?:\/\/.*\n\s*)*\{(?:[^\S\n]*\n|\s*(?:["'“”‘’}]|\/[/*]|[\p{L}\p{N}_$-]+\s*:))/u;
const STRING_OR_BRACE = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|[{}]/g;

export interface Block {
  language: 'yaml' | 'toml' | 'json';
  /** What is between the fences. JSON may have none. */
  matter: string;
  /** The line of the source that `matter` starts on. */
  line: number;
  /** What follows the closing fence, up to the next block. */
  content: string;
}

/** Whether the first line that is neither blank nor a comment sets a key. */
export function startsWithKey(text: string): boolean {
  return KEY_LINE.test(/^[^\S\n]*[^\s#].*/m.exec(text)?.[0] ?? '');
}

/**
 * The source's first block, or with `multi` all of them; none if it has no front matter. A later
 * fence opens a block only if a key follows at once and it is closed, so rules stay rules. With
 * `labels`, the first fence may name the language.
 */
export function splitFrontMatter(source: string, multi = false, labels = false): Block[] {
  const opening = FIRST_FENCE.exec(source) ?? (labels ? LABELLED_FENCE.exec(source) : null);
  if (!opening) return [];
  const [whole, fence = '', label] = opening;
  const language = LANGUAGES[label?.toLowerCase() ?? (fence === '+++' ? 'toml' : 'yaml')];
  if (!language) {
    throw new BuildError(`Front matter in "${label}" is not read.`, {
      line: lineAt(source, whole.indexOf(fence)),
      remedy: 'Write it in YAML, TOML or JSON.',
    });
  }
  const closing =
    fence === '+++' ? /(?<=\n)\+\+\+[^\S\n]*(?:\n|$)/g : /(?<=\n)(?:-{3,}|\.\.\.)[^\S\n]*(?:\n|$)/g;
  const closeAfter = (start: number): RegExpExecArray | null => {
    closing.lastIndex = start;
    return closing.exec(source);
  };

  let start = whole.length;
  let line = lineAt(source, start);
  let close = closeAfter(start);
  if (!close && (label !== undefined || startsWithKey(source.slice(start)))) {
    throw new BuildError('The front matter that opens here is never closed.', {
      line: line - 1,
      remedy: `End it with a line of ${fence}.`,
    });
  }

  const blocks: Block[] = [];
  while (close) {
    const matter = source.slice(start, close.index);
    checkSize(matter, line - 1);
    const contentStart = close.index + close[0].length;
    let next = multi ? closeAfter(contentStart) : null;
    close = null;
    while (next && !close) {
      const after = next.index + next[0].length;
      const opens = !next[0].startsWith('.') && KEY_LINE.test(source.slice(after, after + 200));
      if (opens) close = closeAfter(after);
      if (!close) next = closeAfter(after);
    }
    blocks.push({ language, matter, line, content: source.slice(contentStart, next?.index) });
    if (next) {
      const passed = source.slice(start, next.index + next[0].length);
      line += lineAt(passed, passed.length) - 1;
      start += passed.length;
    }
  }
  return blocks;
}

function checkSize(matter: string, line: number): void {
  if (matter.length > MAX_BYTES / 3 && Buffer.byteLength(matter) > MAX_BYTES)
    throw new BuildError('The front matter is over the limit of 1 MB.', { line });
}

/** The JSON object that a source opens with, if any. A `;` may follow it. */
export function jsonHeader(source: string): Block | undefined {
  if (!JSON_START.test(source)) return undefined;
  const line = lineAt(source, source.indexOf('{'));
  let depth = 0;
  for (const { 0: token, index } of source.matchAll(STRING_OR_BRACE)) {
    if (token === '{') depth++;
    if (token !== '}' || --depth > 0) continue;
    const matter = source.slice(0, index + 1);
    checkSize(matter, line);
    const content = source.slice(index + 1).replace(/^[^\S\n]*;?[^\S\n]*\n?/, '');
    return { language: 'json', matter, line: 1, content };
  }
  throw new BuildError('The front matter that opens here is never closed.', {
    line,
    remedy: 'End it with }.',
  });
}

/** The first block, for working ahead. A mistake is left for pass 1 to report. */
export function likelyBlock(source: string, labels = false): Block | undefined {
  try {
    return splitFrontMatter(source, false, labels)[0];
  } catch {
    return undefined;
  }
}
