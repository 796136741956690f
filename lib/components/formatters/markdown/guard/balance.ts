/**
 * A block's tags can land in different elements: `if` before a list, say, and an indented `endif` in its
 * last item. Running them would leave half an element, so each moves out to what is around them all.
 */
import { BRANCH } from '../../../../kit/tags';

/** The elements that Markdown makes around a tag. Those of a kind that the author types are left alone. */
const KINDS = ['ul|ol|li', 'blockquote', 'pre|code', 'p'];

interface Piece {
  text: string;
  /** The start tags of the elements that are open after it. */
  path?: Path;
  kind?: 'start' | 'end' | 'tag';
  /** For a tag: it, and the others of its block. */
  block?: Piece[];
}

interface Path {
  name: string;
  startTag: string;
  depth: number;
  outer?: Path;
}

const depthOf = (path?: Path): number => path?.depth ?? 0;

/** `standIn` matches a tag's stand-in, and `namesOf` gives the names of the block tags behind one. */
export function balance(
  html: string,
  source: string,
  standIn: string,
  namesOf: (standIn: string) => string[],
): string {
  const isTyped = (kind: string): boolean =>
    new RegExp(`</?(?:${kind})[\\s>]`, 'i').test(source) &&
    // What is only shown, in code, has been escaped.
    count(source, `</?(?:${kind})[\\s>]`) > count(html, `&lt;/?(?:${kind})[\\s&]`);
  const names = KINDS.filter((kind) => !isTyped(kind)).join('|');
  if (names === '') return html;
  const pieces = split(html, new RegExp(`(</?(?:${names})(?: [^<>]*)?>|${standIn})`));
  pair(pieces, namesOf);

  const depths = new Map<Piece[] | undefined, number>();
  for (const { block } of pieces)
    if (block && !depths.has(block)) depths.set(block, sharedDepth(block));
  const depthFor = ({ block }: Piece): number => depths.get(block) ?? Infinity;
  if (pieces.every((piece) => depthOf(piece.path) <= depthFor(piece))) return html;

  const result: Piece[] = [];
  let path: Path | undefined;
  let held: Piece[] = [];
  /** Writes the tags that are held. Unless `now`, it stops at one that end tags may yet bring out. */
  const release = (now: boolean): void => {
    let done = 0;
    for (const tag of held) {
      const depth = depthFor(tag);
      const from = depthOf(path) > depth ? edgeOf(result, depth) : result.length;
      if (from === undefined && !now) break;
      if (from !== undefined) result.splice(from, 0, tag);
      // A sentence is not cut in two.
      else result.push(tag.text.includes('!--') ? { text: cut(tag.text, path, depth) } : tag);
      done++;
    }
    if (done > 0) held = held.slice(done);
  };
  for (const piece of pieces) {
    if (piece.kind === 'tag') held.push(piece);
    else {
      if (piece.kind !== 'end' && piece.text.trim() !== '') release(true);
      result.push(piece);
      path = piece.path;
    }
    release(false);
  }
  release(true);
  return result.map(({ text }) => text).join('');
}

function count(text: string, pattern: string): number {
  return text.match(new RegExp(pattern, 'gi'))?.length ?? 0;
}

function split(html: string, pattern: RegExp): Piece[] {
  let path: Path | undefined;
  return html.split(pattern).map((text, index): Piece => {
    if (index % 2 === 0) return { text, path };
    const [, slash, name] = /^<(\/?)(\w+)/.exec(text) ?? [];
    if (name === undefined) return { text, path, kind: 'tag' };
    path = slash ? path?.outer : { name, startTag: text, depth: depthOf(path) + 1, outer: path };
    return { text, path, kind: slash ? 'end' : 'start' };
  });
}

/** Gives each tag its block. Blocks that share a stand-in are one. */
function pair(pieces: Piece[], namesOf: (standIn: string) => string[]): void {
  const tags = pieces.filter(({ kind }) => kind === 'tag');
  const all = new Set(tags.flatMap(({ text }) => namesOf(text)));
  const open: Piece[] = [];
  for (const tag of tags) {
    for (const name of namesOf(tag.text)) {
      if (all.has(`end${name}`)) open.push(tag);
      const first = name.startsWith('end') ? open.pop() : BRANCH.test(name) && open.at(-1);
      if (!first || first === tag) continue;
      const [one, other] = [(first.block ??= [first]), (tag.block ??= [tag])];
      const [small, large] = one.length < other.length ? [one, other] : [other, one];
      if (small !== large) for (const member of small) (member.block = large).push(member);
    }
  }
}

/** How many elements, from the outside in, are of the same kinds around all the tags. */
function sharedDepth(block: Piece[]): number {
  const namesAround = ({ path }: Piece): string[] => {
    const names = [];
    for (let one = path; one; one = one.outer) names.push(one.name);
    return names.reverse();
  };
  const [first = [], ...others] = block.map(namesAround);
  const differs = first.findIndex((name, depth) => others.some((other) => other[depth] !== name));
  return differs === -1 ? first.length : differs;
}

/** The place, with only start tags after it, at which just `depth` elements are open. */
function edgeOf(pieces: Piece[], depth: number): number | undefined {
  for (let at = pieces.length - 1; at >= 0; at--) {
    const { kind, text, path } = pieces[at] as Piece;
    if (kind === 'start' && depthOf(path) === depth + 1) return at;
    if (kind !== 'start' && text.trim() !== '') break;
  }
  return undefined;
}

/** A tag, with the elements deeper than `depth` ended before it and started again after it. */
function cut(tag: string, path: Path | undefined, depth: number): string {
  let [ends, starts] = ['', ''];
  for (let one = path; one && one.depth > depth; one = one.outer) {
    ends += `</${one.name}>`;
    starts = one.startTag + starts;
  }
  return ends + tag + starts;
}
