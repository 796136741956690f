import { join } from 'node:path';
import type { Schema, YAMLException } from 'js-yaml';
import { BuildError, lineAt } from '../util/error';
import { keysOf, noteKey } from '../util/key-order';
import { readDate } from './dates';
import { quoteText } from './yaml-text';
import type { Zone } from './zone';

const MAX_VALUES = 1_000_000;
const MAX_DEPTH = 1000;
const MAX_REPAIRS = 200;
const FIRST_BATCH = 32;
const LARGEST_BATCH = 4096;
const TIMESTAMP = /^\d{4}-\d\d?-\d\d?(?:[Tt\s]\s*\d\d?:\d\d:\d\d.*)?$/;

const TOO_MANY = 'The YAML expands through its aliases past the limit of a million values.';
/** Our words for the limits that js-yaml enforces. The last is its own, and has no option. */
const LIMITS: [reason: string, message: string][] = [
  ['merge keys exceeded', TOO_MANY],
  ['nesting exceeded', `The YAML is nested past the limit of ${MAX_DEPTH} levels.`],
  ['abnormal merge sequence', 'This << merges more than the limit of 100 maps.'],
];

/** A cause and its remedy. Text copied from a web page has these, and they cannot be seen. */
export const NO_BREAK_SPACE = ['a no-break space stands for a space', 'Type it again.'] as const;

type Library = typeof import('js-yaml');

/** The ES module: the CommonJS build spends more time on copying its options than on a short text. */
function library(): Library {
  const manifest = require.resolve('js-yaml/package.json');
  const { exports } = require(manifest) as { exports: { '.': { import: string } } };
  return require(join(manifest, '..', exports['.'].import)) as Library;
}

/** Where a piece of text is: its file, and the line of the file that it starts on. */
export interface TextStart {
  path?: string;
  line: number;
}

/** Parses YAML documents. An empty text has none. */
type YamlParser = (text: string, begins: TextStart) => unknown[];

/** A parser with `<<` merges, whose timestamps are read in `zone`. */
export function yamlParser(zone: Zone): YamlParser {
  const yaml = library();
  const loadAll = loader(zone, yaml);
  return (text, begins) => {
    const documents = load(text, loadAll, begins, yaml);
    if (text.includes('*')) checkAliases(documents, text, begins);
    return documents;
  };
}

/**
 * Parses short texts many at a time, as one stream of documents: setting up for a call takes js-yaml
 * longer than a few lines do. Gives each text's value once, or `undefined` to have it parsed alone.
 */
export function yamlBatches(texts: readonly string[], zone: Zone): (text: string) => unknown {
  const loadAll = loader(zone, library());
  // These could reach beyond their own document, or need the checks that a text gets alone.
  const plain = texts.filter((text) => !/^(?:---|\.\.\.|%)|[*\uFEFF]/m.test(text));
  const places = new Map(plain.map((text, at) => [text, at]));
  const values = new Map<string, unknown>();
  let parsed = 0;
  // The first are small, so that a thread which waits for the first pages can start.
  const parseBatch = (): void => {
    const batch = plain.slice(parsed, parsed + Math.min(parsed + FIRST_BATCH, LARGEST_BATCH));
    parsed += batch.length;
    try {
      const documents = loadAll(`---\n${batch.join('---\n')}`);
      if (documents.length === batch.length)
        batch.forEach((text, at) => values.set(text, documents[at]));
    } catch {
      // Each is then parsed alone, which finds the one at fault.
    }
  };
  return (text) => {
    while (parsed <= (places.get(text) ?? -1)) parseBatch();
    const value = values.get(text);
    values.delete(text);
    return value;
  };
}

type Loader = (source: string) => unknown[];

function loader(zone: Zone, yaml: Library): Loader {
  const usual = schemaFor(zone, yaml);
  let ordered: Schema | undefined;
  return (source) => {
    const events = yaml.parseEvents(source, { maxDepth: MAX_DEPTH });
    const needsOrder = quoteText(events, source, usual, yaml);
    const schema = needsOrder ? (ordered ??= withKeyOrder(usual, yaml)) : usual;
    return yaml.constructFromEvents(events, { source, schema, maxTotalMergeKeys: MAX_VALUES });
  };
}

function withKeyOrder(schema: Schema, { mapTag }: Library): Schema {
  const addPair: typeof mapTag.addPair = (map, key, value) => {
    const fault = mapTag.addPair(map, key, value);
    if (!fault) noteKey(map, String(key));
    return fault;
  };
  return schema.withTags({ ...mapTag, addPair, keys: keysOf });
}

function schemaFor(zone: Zone, yaml: Library): Schema {
  const { CORE_SCHEMA, NOT_RESOLVED, defineScalarTag, mergeTag } = yaml;
  const timestamp = defineScalarTag('tag:yaml.org,2002:timestamp', {
    implicit: true,
    implicitFirstChars: '0123456789'.split(''),
    identify: () => false,
    resolve(source) {
      const date = TIMESTAMP.test(source) && readDate(source, zone);
      return date instanceof Date ? date : NOT_RESOLVED;
    },
  });
  return CORE_SCHEMA.withTags(timestamp, mergeTag);
}

function load(text: string, loadAll: Loader, begins: TextStart, yaml: Library): unknown[] {
  const { YAMLException } = yaml;
  let first: YAMLException | undefined;
  for (let source = text, repairs = 0; ; repairs++) {
    try {
      return loadAll(source);
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      const [, limit] = LIMITS.find(([reason]) => error.reason.startsWith(reason)) ?? [];
      if (limit)
        throw new BuildError(limit, {
          path: begins.path,
          line: begins.line + (error.mark?.line ?? 0),
        });
      first ??= error;
      if (error.reason !== 'deficient indentation' || repairs === MAX_REPAIRS) {
        throw explain(error.reason.startsWith('duplicated') ? error : first, text, begins);
      }
      source = indentContinuation(source, error.mark?.line ?? 0);
    }
  }
}

/**
 * js-yaml 5 refuses a bracketed or quoted value that goes on unindented, which its forerunners took
 * and people type. Indentation means nothing inside such a value, so adding some is safe.
 */
function indentContinuation(text: string, from: number): string {
  const lines = text.split('\n');
  const margin = ' '.repeat(Math.min(lines[from - 1]?.length ?? 0, 200) + 40);
  for (let index = from; index < lines.length; index++) {
    const line = lines[index] ?? '';
    lines[index] = margin + line;
    if (/[\]}"']\s*(?:#.*)?$/.test(line)) break;
  }
  return lines.join('\n');
}

/** Whether a line is an item of a list, and has another indent than the item before it. */
function isStrayItem(lines: readonly string[], index: number): boolean {
  const [before, own] = [index - 1, index].map((at) => /^ *(?=- )/.exec(lines[at] ?? '')?.[0]);
  return before !== undefined && own !== undefined && before !== own;
}

function explain(error: YAMLException, text: string, begins: TextStart): BuildError {
  const lines = text.trimEnd().split('\n');
  let index = Math.min(error.mark?.line ?? 0, lines.length - 1);
  let cause = error.reason;
  let remedy: string | undefined;
  const line = lines[index] ?? '';
  const starred = lines.findIndex((other, at) => at <= index && /^\s*\*\S*:(?:\s|$)/.test(other));
  const unbreakable = lines.findIndex(
    (other, at) => at <= index && /^ *(?:-|[\w-]+:)?\u00A0/.test(other),
  );
  if (/^ *\t/.test(line)) {
    [cause, remedy] = ['the line is indented with a tab', 'Indent with spaces.'];
  } else if (unbreakable !== -1) {
    [index, cause, remedy] = [unbreakable, ...NO_BREAK_SPACE];
  } else if (starred !== -1) {
    [index, cause] = [starred, 'a key that starts with * is read as an alias'];
    remedy = 'Put the key in quotes, like "*.md":';
  } else if (cause.startsWith('duplicated')) {
    [cause, remedy] = ['this key is given twice', 'Remove or rename one of the two.'];
  } else if (/^[\s-]*<<\s*:/.test(line)) {
    remedy = 'After <<, name a map that has an anchor further up, like <<: *base for base: &base.';
  } else if (/deficient indentation|unexpected end of the stream/.test(cause)) {
    const opens = /(?::|^\s*-)\s+(?:\[[^\]]*|\{[^}]*|"[^"]*|'[^']*)$/;
    const opener = lines.findLastIndex((other, at) => at <= index && opens.test(other));
    if (opener !== -1) index = opener;
    [cause, remedy] = ['a quote or bracket is never closed', 'Close it, or quote the whole value.'];
  } else if (isStrayItem(lines, index)) {
    remedy = 'Indent it exactly as the item above it.';
  } else if (/^[^:]+:\s+(?:[^"'].*:(?:\s|$)|[@`%*!&|>[{]|(["']).*\1\s*\S)/.test(line)) {
    remedy = 'Put the whole value in quotes, like title: "Bread: a guide".';
  } else {
    const cramped = lines.findLastIndex((other, at) => at <= index && /^[\w-]+:\S/.test(other));
    if (cramped !== -1 && index - cramped <= 1) {
      [index, remedy] = [cramped, 'Put a space after the colon.'];
    }
  }
  const where = { path: begins.path, line: begins.line + index, remedy, cause: error };
  return new BuildError(`Invalid YAML: ${cause}.`, where);
}

/** js-yaml shares aliased values, so a short text can stand for an endless or a vast tree. */
function checkAliases(documents: unknown[], text: string, begins: TextStart): void {
  const sizes = new Map<object, number>();
  let shares = false;
  const refuse = (message: string): BuildError => {
    const line = begins.line + lineAt(text, text.lastIndexOf('*')) - 1;
    return new BuildError(message, { path: begins.path, line });
  };
  const sizeOf = (value: unknown): number => {
    if (typeof value !== 'object' || value === null) return 1;
    const known = sizes.get(value);
    if (known === 0) throw refuse('The YAML refers to itself through an alias.');
    if (known !== undefined) {
      shares = true;
      return known;
    }
    sizes.set(value, 0);
    const size = Object.values(value).reduce((sum: number, item) => sum + sizeOf(item), 1);
    sizes.set(value, size);
    if (shares && size > MAX_VALUES) throw refuse(TOO_MANY);
    return size;
  };
  sizeOf(documents);
}
