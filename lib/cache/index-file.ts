/** The cache's index, as a build holds it and as it is on disk. */
import * as fs from 'node:fs';
import type { Problem } from '../report/problems';
import type { Read, ReadKind } from '../site/reads';
import { hash } from '../text/hash';
import { getOrMake } from '../text/values';
import type { DigestTable } from './digests';
import type { Slot } from './packs';

/** A read, and the fingerprint of the answer that it got. */
export interface Fact extends Read {
  readonly answer: string;
}

/** How a page, or one of its derived fields, was last worked out. */
export interface Recipe {
  /** Fingerprints of the page's source and context, of its entry's steps, and of the result. */
  self: string;
  setup: string;
  result: string;
  facts: readonly Fact[];
  kept: readonly string[];
  warnings: readonly Problem[];
}

export interface Remembered {
  value: string | Slot;
  facts: readonly Fact[];
}

export interface Index {
  recipes: Map<string, Recipe>;
  remembered: Map<string, Remembered>;
  digests: DigestTable;
}

/** Most pages ask the same questions, so facts and lists of facts are stored once, and numbered. */
interface Stored {
  facts: [ReadKind, string, string, string][];
  lists: number[][];
  recipes: [string, string, string, string, number, readonly string[], readonly Problem[]][];
  remembered: [string, string | Slot, number][];
  digests: [string, readonly [string, string]][];
}

const LIBRARIES = ['js-yaml', 'marked', 'moment', 'smol-toml', 'swig-templates'];

/** Stands for all the code that a result may depend on. A cache with another stamp is not read. */
export function codeStamp(): string {
  const own = fs.readFileSync(`${__dirname}/../../source-hash.txt`, 'utf8');
  const versions = LIBRARIES.map((name) => {
    const manifest = (require.resolve.paths(name) ?? [])
      .map((folder) => `${folder}/${name}/package.json`)
      .find((path) => fs.existsSync(path));
    return (
      manifest && (JSON.parse(fs.readFileSync(manifest, 'utf8')) as { version: string }).version
    );
  });
  return hash([own, ...versions, process.versions.icu, process.versions.tz].join());
}

export function emptyIndex(): Index {
  return { recipes: new Map(), remembered: new Map(), digests: new Map() };
}

/** `undefined` if the file is missing, damaged or of another version. */
export function readIndex(path: string, stamp: string): Index | undefined {
  let stored: Stored;
  try {
    const bytes = fs.readFileSync(path);
    const body = bytes.subarray(bytes.indexOf('\n') + 1);
    if (bytes.toString('utf8', 0, bytes.length - body.length) !== headerOf(body, stamp))
      return undefined;
    stored = JSON.parse(body.toString()) as Stored;
  } catch {
    return undefined;
  }
  const facts = stored.facts.map(([kind, subject, field, answer]) => ({
    kind,
    subject,
    field,
    answer,
  }));
  const lists = stored.lists.map((list) => list.map((number) => facts[number] as Fact));
  const index: Index = { ...emptyIndex(), digests: new Map(stored.digests) };
  for (const row of stored.recipes) {
    const facts = lists[row[4]] ?? [];
    index.recipes.set(row[0], {
      self: row[1],
      setup: row[2],
      result: row[3],
      facts,
      kept: row[5],
      warnings: row[6],
    });
  }
  for (const row of stored.remembered)
    index.remembered.set(row[0], { value: row[1], facts: lists[row[2]] ?? [] });
  return index;
}

export function serialiseIndex(index: Index, stamp: string): Buffer {
  const stored: Stored = {
    facts: [],
    lists: [],
    recipes: [],
    remembered: [],
    digests: [...index.digests],
  };
  const factNumbers = new Map<Fact | string, number>();
  const listNumbers = new Map<readonly Fact[] | string, number>();
  const factNumber = (fact: Fact): number =>
    getOrMake(factNumbers, fact, () => {
      const row: Stored['facts'][number] = [fact.kind, fact.subject, fact.field, fact.answer];
      return getOrMake(factNumbers, row.join('\n'), () => stored.facts.push(row) - 1);
    });
  const listNumber = (facts: readonly Fact[]): number =>
    getOrMake(listNumbers, facts, () => {
      const row = facts.map(factNumber);
      return getOrMake(listNumbers, row.join(), () => stored.lists.push(row) - 1);
    });

  index.recipes.forEach(({ self, setup, result, facts, kept, warnings }, id) => {
    stored.recipes.push([id, self, setup, result, listNumber(facts), kept, warnings]);
  });
  index.remembered.forEach(({ value, facts }, key) =>
    stored.remembered.push([key, value, listNumber(facts)]),
  );
  const body = Buffer.from(JSON.stringify(stored));
  return Buffer.concat([Buffer.from(headerOf(body, stamp)), body]);
}

function headerOf(body: Buffer, stamp: string): string {
  return `${stamp} ${hash(body)}\n`;
}
