/** Pug reads the files that a template includes or extends by itself. This plugin reads them for it. */
import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { mayHaveFrontMatter } from '../../../../kit/template-files';
import { normalise } from '../../../../util/paths';
import type { Options, Setting } from '../adapter';
import { asCode, namesIn } from '../defaults';

interface PugNode {
  type: string;
  call?: boolean;
}

export function frontMatterReader(setting: Setting): object {
  const defaultsOf = new Map<string, Options>();
  return {
    read(filename: string): Buffer {
      const bytes = readFileSync(filename);
      // It may be an image, for a filter.
      if (!mayHaveFrontMatter(bytes.toString('utf8', 0, 64))) return bytes;
      const { text, skipped = 0, defaults } = setting.read(normalise(filename), 'partial');
      if (!defaults) return bytes;
      defaultsOf.set(filename, defaults);
      return Buffer.from(/\.(?:pug|jade)$/.test(filename) ? '\n'.repeat(skipped) + text : text);
    },

    postParse(tree: { nodes: PugNode[] }, { filename }: { filename: string }): object {
      const defaults = defaultsOf.get(filename);
      if (!defaults || tree.nodes.every(isDefinition)) return tree;
      // An include has no scope of its own, so the names are set for its length.
      const names = namesIn(defaults).filter(isVariable);
      const all = `[${names.map((name) => (setting.options.self ? `self.${name}` : name)).join()}]`;
      const values = asCode(names.map((name) => defaults[name]));
      const code = (val: string): PugNode => ({ type: 'Code', val, line: 1, filename }) as PugNode;
      tree.nodes.unshift(
        code(`var pug_saved = pug_saved || []; pug_saved.push(${all});`),
        code(`;${all} = ${all}.map((one, at) => one === undefined ? ${values}[at] : one);`),
      );
      tree.nodes.push(code(`;${all} = pug_saved.pop();`));
      return tree;
    },
  };
}

/** Pug allows no code beside these in a template that extends another, or in what that includes. */
function isDefinition({ type, call }: PugNode): boolean {
  return type === 'Mixin' ? !call : ['Extends', 'NamedBlock', 'Include'].includes(type);
}

/** False for a reserved word, such as `class`. */
function isVariable(name: string): boolean {
  try {
    new Script(`"use strict"; var ${name};`);
    return true;
  } catch {
    return false;
  }
}
