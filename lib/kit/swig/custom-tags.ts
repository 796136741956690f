/** The user's own tags, called as swig would call them. */
import { BuildError, messageOf } from '../../util/error';
import { keepNamesInContext } from './expression';
import { parseTokens, types, type AnyFilter } from './library';
import type { CustomTag } from './params';
import type { Compiler } from './tags';
import { errorAt, type Node, type Tag } from './tree';
import { checkSyntax, waits, withoutWaits } from './waiting';

/** The statements that one use of a tag gave. */
export interface CustomCode {
  tag: Tag;
  /** The tags that it is inside. */
  outer: Tag[];
  statements: string;
}

export function compileCustom(
  own: CustomTag,
  tag: Tag,
  outer: Tag[],
  compiler: Compiler,
  filters: Record<string, AnyFilter>,
): CustomCode {
  const hooks = own as unknown as Record<'parse' | 'compile', (...args: unknown[]) => unknown>;
  const options = { filename: tag.position.source.path };
  const args = parseTokens(tag.text, filters, (parser) => {
    keepNamesInContext(parser, filters);
    if (hooks.parse(tag.text || undefined, 1, parser, types, [...outer], options)) return true;
    throw new BuildError(`The tag "${tag.name}" cannot be used like this.`);
  });
  const code = hooks.compile(
    (nodes: Node[]) => compiler.nodes(nodes),
    args.map((piece) => checkedForPromises(piece, filters)),
    [...tag.content],
    [],
    options,
  );
  return { tag, outer, statements: typeof code === 'string' ? fitted(`${code}\n`) : '' };
}

/** The tag puts its arguments' code where it likes, so that cannot wait. */
function checkedForPromises(piece: string, filters: Record<string, AnyFilter>): string {
  if (typeof piece !== 'string') return piece;
  return piece
    .replace(/^(_r\.ownerOf\(_ctx, "\w+"\))\[("\w+")\]\(/, '_r.callAtOnce($1, $2)(')
    .replace(/^_filters\["(\w+)"\]\($/, (call, name: string) =>
      filters[name]?.mayWait ? `_r.callAtOnce(_filters, "${name}")(` : call,
    );
}

/** Nor can its content, if the tag has put that in a function. */
function fitted(statements: string): string {
  if (!waits(statements) || mistakeIn(statements) === undefined) return statements;
  const plain = withoutWaits(statements);
  // If it is invalid either way, it may be a part of the tag around it.
  return mistakeIn(plain) === undefined ? plain : statements;
}

/**
 * For a template whose code is invalid: the error, at the tag that caused it. A tag's code need not
 * be valid alone, as a `case` shows, so it is blamed only for the mistake that those around it have.
 * `uses` has inner tags before outer ones.
 */
export function blameCustom(uses: readonly CustomCode[], error: unknown): unknown {
  const mistakes = new Map(uses.map(({ tag, statements }) => [tag, mistakeIn(statements)]));
  for (const { tag, outer } of uses) {
    const mistake = mistakes.get(tag);
    if (mistake && outer.every((one) => !mistakes.has(one) || mistakes.get(one) === mistake)) {
      const message = `The tag "${tag.name}" gave invalid JavaScript: ${mistake}`;
      return errorAt(tag.position, new BuildError(message, { cause: error }));
    }
  }
  return error;
}

function mistakeIn(statements: string): string | undefined {
  try {
    checkSyntax(statements);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
