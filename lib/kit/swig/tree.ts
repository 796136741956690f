/**
 * Splits a template into text and nested tags. Swig's own loop miscounts lines, says nothing of a
 * tag that is never closed, and drops text that starts or ends like a comment.
 */
import type { Where } from '../../component';
import { BuildError, lineAt, messageOf } from '../../util/error';
import { escapeRegExp } from '../../util/escape';
import { controlsOf, PARAGRAPH, type TagSyntax } from '../tags';
import { hasPlace, type TemplateText } from '../template-files';

export interface Position {
  source: TemplateText;
  offset: number;
  length: number;
}

export interface Tag {
  /** Empty for `{{ … }}`. */
  name: string;
  /** What follows the name. */
  text: string;
  content: Node[];
  position: Position;
  /** Set on a `set` that has an `endset`. */
  captures?: boolean;
}

export type Node = string | Tag;

export function whereIs({ source: { text, path, skipped = 0 }, offset, length }: Position): Where {
  return path === undefined
    ? { span: { content: text, offset, length } }
    : { path, line: skipped + lineAt(text, offset) };
}

/** What was thrown, as an error at `position` unless it has a place of its own. */
export function errorAt(position: Position | undefined, error: unknown): unknown {
  if (!position || hasPlace(error)) return error;
  const where = error instanceof BuildError ? error.where : { cause: error };
  const message = messageOf(error).replace(/ on line \d+\.$/, '.');
  return new BuildError(message, { ...where, ...whereIs(position) });
}

function opensCapture(node: Node): boolean {
  return (
    typeof node !== 'string' && node.name === 'set' && !node.captures && !node.text.includes('=')
  );
}

/** `hasEnd` tells the tags that have content from those that stand alone. */
export function parseTree(
  source: TemplateText,
  syntax: TagSyntax,
  hasEnd: (name: string) => boolean,
): Node[] {
  const { text } = source;
  const [tagOpen, tagClose] = syntax.tagControls;
  const closers = new Map(controlsOf(syntax));
  const openers = new RegExp([...closers.keys()].map(escapeRegExp).join('|'), 'g');
  const endRaw = new RegExp(
    `${escapeRegExp(tagOpen)}-?\\s*endraw\\s*-?${escapeRegExp(tagClose)}`,
    'g',
  );
  const spell = (name: string): string => `${tagOpen} ${name} ${tagClose}`;
  const fail = (position: Position, message: string, remedy?: string): unknown =>
    errorAt(position, new BuildError(message, { remedy }));
  const unclosed = ({ name, position }: Tag): unknown =>
    fail(position, `${spell(name)} is never closed.`, `End it with ${spell(`end${name}`)}.`);

  const root: Node[] = [];
  const open: Tag[] = [];
  let done = 0;
  let trimsNext = false;
  const addText = (end: number, trimsEnd: boolean): void => {
    const start = trimsNext ? text.slice(done, end).trimStart() : text.slice(done, end);
    const piece = trimsEnd ? start.trimEnd() : start;
    if (piece !== '') (open.at(-1)?.content ?? root).push(piece);
  };

  for (let match; (match = openers.exec(text));) {
    const [opener] = match;
    const closer = closers.get(opener);
    const close = closer === undefined ? -1 : text.indexOf(closer, openers.lastIndex);
    if (closer === undefined || close === -1) {
      // It is text, and so is every later one of its kind.
      closers.delete(opener);
      continue;
    }
    const inside = text.slice(openers.lastIndex, close);
    const position = { source, offset: match.index, length: close + closer.length - match.index };
    addText(match.index, inside.startsWith('-'));
    done = openers.lastIndex = close + closer.length;
    trimsNext = inside.endsWith('-');
    const isComment = opener === syntax.cmtControls[0];
    if (isComment && inside.replace(/^end/, '') !== PARAGRAPH) continue;

    const words = inside.replace(/^-|-$/g, '').trim();
    const word = opener === tagOpen ? (/^\w+/.exec(words)?.[0] ?? (words || ' ')) : '';
    const name = isComment ? words : word;
    const tag: Tag = { name, text: words.slice(name.length).trim(), content: [], position };
    if (name === 'raw') {
      endRaw.lastIndex = done;
      const end = endRaw.exec(text);
      if (!end) throw unclosed(tag);
      addText(end.index, end[0].startsWith(`${tagOpen}-`));
      done = openers.lastIndex = endRaw.lastIndex;
      trimsNext = end[0].endsWith(`-${tagClose}`);
    } else if (name === 'endset' && !hasEnd('set')) {
      // A name alone is also a whole tag, so only its end shows that it has content.
      const nodes = open.at(-1)?.content ?? root;
      const at = nodes.findLastIndex(opensCapture);
      if (at === -1) throw fail(position, `${spell(name)} has no ${spell('set name')} to close.`);
      Object.assign(nodes[at] as Tag, { content: nodes.splice(at + 1), captures: true });
    } else if (name.startsWith('end') && hasEnd(name.slice(3))) {
      const inner = open.at(-1);
      if (inner?.name === name.slice(3)) open.pop();
      else if (inner && open.some((outer) => outer.name === name.slice(3))) throw unclosed(inner);
      else
        throw fail(
          position,
          `${spell(name)} has no ${spell(name.slice(3))} to close.`,
          inner && `Did you mean ${spell(`end${inner.name}`)}?`,
        );
    } else {
      (open.at(-1)?.content ?? root).push(tag);
      if (hasEnd(name)) open.push(tag);
    }
  }
  addText(text.length, false);
  const last = open.at(-1);
  if (last) throw unclosed(last);
  return root;
}
