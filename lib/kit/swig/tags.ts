/**
 * The JavaScript for each built-in tag. Swig's own copy the whole context, which would count as
 * reading all of it, and lean on the fall-through to globals for loop variables and macro arguments.
 */
import { BuildError } from '../../util/error';
import { PARAGRAPH } from '../tags';
import { BODY_ELSEWHERE } from '../templates';
import { pathCode, type Expression } from './expression';
import type { Node, Tag } from './tree';
import { awaited, functionOf, waits } from './waiting';

export type Escaping = 'html' | 'once' | 'js' | false;

/** What a tag can ask of the compiler. In generated code, `_r` is the renderer. */
export interface Compiler {
  expression(text: string): Expression;
  /** Statements that add the nodes' output to `_output`. */
  nodes(nodes: readonly Node[], escaping?: Escaping): string;
  /** An expression that marks the tag as the one at hand, for errors and warnings. */
  mark(tag: Tag): string;
  /** Runs `work`, and puts any error at the tag. */
  at<T>(tag: Tag, work: () => T): T;
  addBlock(name: string, content: readonly Node[]): void;
  setParent(code: string, tag: Tag): void;
  escaping: Escaping;
  isStrict: boolean;
  hasCustomTags: boolean;
}

const NAME = '[A-Za-z_$][\\w$]*';
const quote = (value: unknown): string => JSON.stringify(value);

function parts(tag: Tag, pattern: string, example: string): (string | undefined)[] {
  const match = new RegExp(`^${pattern}$`, 's').exec(tag.text);
  if (match) return match.slice(1);
  throw new BuildError(`This "${tag.name}" tag cannot be read.`, {
    remedy: `Write it like: ${example}`,
  });
}

/** The tag's content, cut at each of the tags named. */
function branches(tag: Tag, names: string[]): { head: Tag; nodes: Node[] }[] {
  const found = [{ head: tag, nodes: [] as Node[] }];
  for (const node of tag.content) {
    if (typeof node !== 'string' && names.includes(node.name))
      found.push({ head: node, nodes: [] });
    else found.at(-1)?.nodes.push(node);
  }
  return found;
}

/** The code of a function that gives what the statements print. */
const capturing = (params: string, statements: string): string =>
  functionOf(params, `let _output = ""; ${statements} return _output;`);

const awaitedIfNeeded = (code: string): string => (waits(code) ? awaited(code) : code);

const captured = (statements: string): string =>
  awaitedIfNeeded(`(${capturing('()', statements)})()`);

/** A name that is not in quotes may come from a page's data, which is not trusted. */
function templateName(text: string, c: Compiler): string {
  return `{ name: ${c.expression(text).code}, isLiteral: ${/^(?:"[^"]*"|'[^']*')$/.test(text)} }`;
}

/** The code for how a value is to be escaped. */
function escapingOf(text: string, expression: Expression, c: Compiler): string {
  const { isSafe, hasSafeFilter, isEscaped, receiver, builtIn, operands } = expression;
  if (!c.escaping) return 'false';
  const usual = quote(isEscaped ? 'once' : c.escaping);
  let escaping = isSafe ? 'false' : usual;
  // Swig trusts the result of any method. One of text or of a list gives the user's text back.
  if (receiver && !isSafe) escaping = `_r.isData(${receiver}) && ${escaping}`;
  if (text === 'body') escaping = `!_r.isBody(_ctx.body) && ${escaping}`;
  if (builtIn === undefined || hasSafeFilter) return escaping;
  // So do JavaScript's own functions. JSON is for a script, where an entity would break it.
  const isJson = builtIn === 'JSON.stringify' && operands === 1 && !isEscaped;
  return `_ctx[${quote(builtIn.split('.')[0])}] == null ? ${isJson ? '"json"' : usual} : ${escaping}`;
}

function print({ text }: Tag, c: Compiler): string {
  // Swig would read this loop of Hugo's as the name `range.Pages`, and print nothing.
  if (/^range +\.[A-Z]/.test(text)) throw new BuildError('Unexpected "range" in this tag.');
  const expression = c.expression(text);
  const { code, isStripped, needs } = expression;
  const checks = needs
    .filter((name) => c.isStrict || BODY_ELSEWHERE.includes(name))
    .map((name) => `if (${pathCode(name.split('.'))} === undefined) _r.lacks(${quote(name)});`);
  const value = isStripped ? `printStripped(_r.stripped()?.size, ${code}` : `print(${code}`;
  return `${checks.join(' ')} _output += _r.${value}, ${escapingOf(text, expression, c)});`;
}

const ARGUMENT = /(?:"[^"]*"|'[^']*'|\[[^\]]*\]|\{[^}]*\}|\([^)]*\)|[^\s,])+/g;

/** Swig 0.14 wrote `replace "a" "b"` for `replace("a", "b")`. */
function withBrackets(filter: string): string {
  const [, name, list] = /^(\w+)\s+([^\s|(].*)$/s.exec(filter) ?? [];
  return list === undefined ? filter : `${name}(${list.match(ARGUMENT)?.join(', ')})`;
}

export const TAGS: Record<string, (tag: Tag, c: Compiler) => string> = {
  '': print,

  if(tag, c) {
    const cases = branches(tag, ['else', 'elseif', 'elif']).map(({ head, nodes }, index, all) => {
      const condition = c.at(head, () => {
        const before = all[index - 1]?.head;
        if (before?.name === 'else' && before.text === '')
          throw new BuildError('Nothing can follow "else" but "endif".');
        if (head.name !== 'else') return c.expression(head.text).code;
        return head.text === ''
          ? 'true'
          : c.expression(parts(head, 'if\\b(.+)', 'elseif x')[0] ?? '').code;
      });
      return `if (${c.mark(head)}, ${condition}) { ${c.nodes(nodes)} }`;
    });
    return cases.join(' else ');
  },

  for(tag, c) {
    const [first, second, list = ''] = parts(
      tag,
      `(${NAME})(?:\\s*,\\s*(${NAME}))?\\s+in\\s+(.+)`,
      'for item in list',
    );
    const [each = [], ...otherwise] = branches(tag, ['else', 'empty']).map(({ nodes }) => nodes);
    const names = quote(second === undefined ? [first] : [second, first]);
    const loop = `_r.loop(_ctx, ${c.expression(list).code}, ${names})`;
    // As in swig, the code of a user's tag may end a round with `return`.
    const body = c.nodes(each);
    const round = c.hasCustomTags ? `${awaitedIfNeeded(`(${functionOf('()', body)})()`)};` : body;
    return `{ const _round = ${loop}; if (_round) { while (_round()) { ${round} } } else { ${c.nodes(otherwise.flat())} } }`;
  },

  set(tag, c) {
    const pattern = `(${NAME}(?:\\.[\\w$]+|\\[[^\\]]+\\])*)\\s*(?:([-+*/]?=)(.+))?`;
    const [target = '', operator, value = ''] = parts(tag, pattern, 'set name = "value"');
    // As in swig, a name alone is left as it is.
    if (operator === undefined && !tag.captures) return '';
    const keys = [...target.matchAll(/[\w$]+|\[([^\]]+)\]/g)].map(([name, key]) =>
      key === undefined ? quote(name) : c.expression(key).code,
    );
    const last = keys.pop();
    const code = tag.captures
      ? `_r.captured(${captured(c.nodes(tag.content))})`
      : c.expression(value).code;
    return `_r.holder(_ctx, [${keys.join()}])[${last}] ${operator ?? '='} ${code};`;
  },

  block(tag, c) {
    const [name = ''] = parts(tag, '["\']?([^\\s"\']+)["\']?', 'block name');
    c.addBlock(name, tag.content);
    return `_output += ${awaited(`_r.block(_ctx, _chain, ${quote(name)}, 0)`)};`;
  },

  parent: () => `_output += ${awaited('_r.block(_ctx, _chain, _block, _level + 1)')};`,

  extends(tag, c) {
    c.setParent(templateName(tag.text, c), tag);
    return '';
  },

  include(tag, c) {
    const flags = /(?:\s+(?:only|ignore\s+missing))*$/.exec(tag.text)?.[0] ?? '';
    const rest = { ...tag, text: tag.text.slice(0, tag.text.length - flags.length) };
    const [name = '', values] = parts(
      rest,
      '("[^"]*"|\'[^\']*\'|.+?)(?:\\s+with\\s+(.+))?',
      'include "file.html"',
    );
    const given = values === undefined ? 'undefined' : c.expression(values).code;
    const isOnly = flags.includes('only');
    const scope =
      isOnly || values !== undefined ? `_r.scope(${isOnly ? 'null' : '_ctx'}, ${given})` : '_ctx';
    const included = `_r.include(${scope}, ${templateName(name, c)}, ${flags.includes('missing')})`;
    return `_output += ${awaited(included)};`;
  },

  import(tag, c) {
    const [name = '', alias] = parts(
      tag,
      `(.+)\\s+as\\s+(${NAME})`,
      'import "macros.html" as name',
    );
    return `_ctx[${quote(alias)}] = ${awaited(`_r.import(_ctx, ${templateName(name, c)})`)};`;
  },

  macro(tag, c) {
    const [name, list = ''] = parts(
      tag,
      `(${NAME})(\\s*\\([\\w$,\\s]*\\)|\\s[\\w$,\\s]*)?`,
      'macro name(a, b)',
    );
    const body = capturing('(_ctx)', c.nodes(tag.content));
    return `_ctx[${quote(name)}] = _r.macro(_ctx, ${quote(list.match(/[\w$]+/g) ?? [])}, ${body});`;
  },

  filter(tag, c) {
    const scope = `_r.scope(_ctx, { _content: ${captured(c.nodes(tag.content))} })`;
    const { code } = c.expression(`_content|${withBrackets(tag.text)}`);
    const filter = functionOf('(_ctx)', `${c.mark(tag)}; return ${code};`);
    return `_output += _r.print(${awaitedIfNeeded(`(${filter})(${scope})`)}, false);`;
  },

  autoescape(tag, c) {
    const [isOn, kind] = parts(
      tag,
      '(true|false)?\\s*(?:["\'](html|js)["\'])?',
      'autoescape false',
    );
    return c.nodes(tag.content, isOn !== 'false' && (kind === 'js' ? 'js' : 'html'));
  },

  [PARAGRAPH]: (tag, c) => `_output += _r.paragraph(${captured(c.nodes(tag.content))});`,

  spaceless: (tag, c) =>
    `_output += ${captured(c.nodes(tag.content))}.trim().replace(/>\\s+</g, "><");`,
};

export const TAGS_WITH_END = [
  'if',
  'for',
  'block',
  'macro',
  'filter',
  'autoescape',
  'spaceless',
  'raw',
  PARAGRAPH,
];

/** The tags that also run outside blocks, in a template that extends another or is imported. */
export const DEFINING_TAGS = ['set', 'import', 'macro'];
