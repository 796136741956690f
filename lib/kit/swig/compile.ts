/** A template's text in, its functions out. */
import type { Awaitable } from '../../component';
import { BuildError } from '../../util/error';
import { functionFrom } from '../../util/outside-code';
import { suggest } from '../../util/suggest';
import { getOrMake } from '../../util/values';
import { BRANCH, type TagSyntax } from '../tags';
import { hasPlace, type TemplateFile, type TemplateText } from '../template-files';
import { blameCustom, compileCustom, type CustomCode } from './custom-tags';
import { parseExpression, type Expression } from './expression';
import { asForeign } from './foreign';
import { swigUtils, type AnyFilter } from './library';
import type { CustomTag } from './params';
import { DEFINING_TAGS, TAGS, TAGS_WITH_END, type Compiler, type Escaping } from './tags';
import { errorAt, parseTree, type Node, type Position, type Tag } from './tree';
import { functionOf } from './waiting';

export type Scope = Record<string, unknown>;

/** `chain` is the template at hand and those that it extends; `level` is a block's place in it. */
type Code<Result> = (
  renderer: object,
  scope: Scope,
  chain?: Template[],
  block?: string,
  level?: number,
) => Awaitable<Result>;

export interface TemplateName {
  name: unknown;
  isLiteral: boolean;
}

export interface Template {
  main: Code<string>;
  /** Runs only the tags that define something. */
  define: Code<string>;
  blocks: Map<string, Code<string>>;
  parent?: Code<TemplateName>;
  /** Whether any of its tags has the name `body`. */
  usesBody: boolean;
  /** Absent for a page's content. */
  file?: TemplateFile;
}

/** All that one step's templates are compiled with. */
export interface CompileOptions {
  syntax: TagSyntax;
  escaping: Escaping;
  isStrict: boolean;
  filters: Record<string, AnyFilter>;
  tags: Record<string, CustomTag>;
  extensions: object;
  expressions: Map<string, Expression>;
}

const ARGUMENTS = '(_r, _ctx, _chain, _block, _level)';
const printing = (statements: string): string =>
  functionOf(ARGUMENTS, `var _output = ""; ${statements}\nreturn _output;`);

export function compile(source: TemplateText, options: CompileOptions): Template {
  const { filters, tags: custom, extensions } = options;
  const customTag = (name: string): CustomTag | undefined =>
    Object.hasOwn(custom, name) ? custom[name] : undefined;
  const tree = parseTree(
    source,
    options.syntax,
    (name) => customTag(name)?.ends ?? TAGS_WITH_END.includes(name),
  );

  const positions: Position[] = [];
  const blocks = new Map<string, string>();
  const open: Tag[] = [];
  const customCode: CustomCode[] = [];
  let parent = 'undefined';
  let usesBody = false as boolean;

  const compileTag = (tag: Tag): string => {
    const own = customTag(tag.name);
    usesBody ||= /(?<![\w.$])body\b/.test(tag.text);
    if (own) {
      const code = compileCustom(own, tag, open.slice(0, -1), compiler, filters);
      customCode.push(code);
      return code.statements;
    }
    const builtIn = Object.hasOwn(TAGS, tag.name) ? TAGS[tag.name] : undefined;
    if (builtIn) return builtIn(tag, compiler);
    if (BRANCH.test(tag.name)) throw new BuildError(`"${tag.name}" is outside any "if".`);
    const known = [
      ...Object.keys(TAGS),
      ...Object.keys(custom),
      ...TAGS_WITH_END.map((name) => `end${name}`),
      'elseif',
    ];
    throw new BuildError(`Unknown tag "${tag.name}".`, {
      remedy: suggest(
        tag.name,
        known.filter((name) => /^\w+$/.test(name)),
      ),
    });
  };

  const compiler: Compiler = {
    escaping: options.escaping,
    isStrict: options.isStrict,
    hasCustomTags: Object.keys(custom).length > 0,
    expression: (text) =>
      getOrMake(options.expressions, text, () => parseExpression(text, filters)),
    mark: (tag) => `_r.at = _positions[${positions.push(tag.position) - 1}]`,
    at(tag, work) {
      try {
        return work();
      } catch (error) {
        const isOurs = !hasPlace(error) && !customTag(tag.name);
        throw errorAt(tag.position, (isOurs && asForeign(tag, error, filters)) || error);
      }
    },
    nodes(nodes, escaping = compiler.escaping) {
      const outer = compiler.escaping;
      compiler.escaping = escaping;
      const statements = nodes.map((node) => {
        if (typeof node === 'string') return `_output += ${JSON.stringify(node)};`;
        open.push(node);
        const code = compiler.at(node, () => compileTag(node));
        open.pop();
        return `${compiler.mark(node)}; ${code}`;
      });
      compiler.escaping = outer;
      return statements.join('\n');
    },
    addBlock(name, content) {
      if (open.slice(0, -1).some((tag) => tag.name === 'block' && tag.text === name))
        throw new BuildError(`The block "${name}" is inside a block of the same name.`);
      blocks.set(name, printing(compiler.nodes(content)));
    },
    setParent(code, tag) {
      if (open.some(({ name }) => name === 'if' || name === 'for')) {
        throw new BuildError('"extends" cannot be inside "if" or "for".', {
          remedy: 'Give it a variable that holds the name.',
        });
      }
      parent = functionOf(ARGUMENTS, `${compiler.mark(tag)}; return ${code};`);
    },
  };

  const defines = (node: Node): boolean =>
    typeof node !== 'string' &&
    (customTag(node.name)?.blockLevel ?? DEFINING_TAGS.includes(node.name));
  const main = printing(compiler.nodes(tree));
  const define = printing(compiler.nodes(tree.filter(defines)));
  const table = [...blocks].map(([name, code]) => `[${JSON.stringify(name)}, ${code}]`).join();
  const body = `var _late; return { main: ${main}, define: ${define}, blocks: new Map([${table}]), parent: ${parent}, usesBody: ${usesBody} };`;
  let make;
  try {
    make = functionFrom(['_positions', '_filters', '_utils', '_ext', '_swig', '_fn'], body);
  } catch (error) {
    throw blameCustom(customCode, error);
  }
  const given = [positions, filters, swigUtils, extensions, { extensions }, () => ''];
  return make(...given) as Template;
}
