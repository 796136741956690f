/**
 * Avoids reading a source that has not changed. The cache keeps what the first steps of its chain
 * did to its page, where those promise `cachePreprocess`, and a later build does the same again.
 */
import { isDeepStrictEqual } from 'node:util';
import type { Context, Where } from '../component';
import type { Tracker } from '../incremental/tracker';
import { SourceText, type TextEdit } from '../pages/content';
import type { Deriver } from '../pages/page';
import type { PageRecord } from '../pages/pages';
import { deriverFor } from '../site/editing';
import type { BoundStep } from '../site/pass';
import type { Records } from '../store/tables';
import { fold } from '../util/hash';
import { fromJson, toJson } from '../util/plain-data';
import { getOrMake } from '../util/values';
import type { PassOne } from './pass';

/** With more than this to keep, it is as quick to read the source. */
const LONGEST = 16_384;

type Changes = [
  values: Record<string, unknown>,
  edits: readonly TextEdit[],
  /** For each field, its step's place among the steps, and that one's query. */
  derived: [key: string, step: number, query: string][],
  /** Only what differs from the usual. */
  state: Partial<
    Pick<PageRecord, 'declared' | 'dest' | 'link' | 'moved' | 'listed' | 'isFormatted'>
  >,
  given: [string, Where][],
];

/** The kind of their records. */
const REPLAYS = 'preprocessed';

/** Names a page's record. `start` is a hash of the steps' input. */
interface ReplayId {
  kind: string;
  subject: string;
  start: number;
}

export class Replays {
  private readonly records: Records;
  private readonly seed: number;
  private readonly derived = new Map<string, ReadonlyMap<string, Deriver>>();

  constructor(
    private readonly steps: readonly BoundStep[],
    private readonly pass: PassOne,
  ) {
    this.records = pass.cache.records(REPLAYS);
    this.seed = fold(0, steps[0]?.key ?? '');
  }

  /** Only a page with a source has one. */
  idOf({ sourceFile, dest = '', link = '', context }: PageRecord): ReplayId | undefined {
    if (!sourceFile) return undefined;
    const { path, digest } = sourceFile;
    const start = fold(fold(fold(fold(this.seed, digest), dest), link), context.basename ?? '');
    // Of the entries that share a source, the first has the plain name, which takes no room.
    const isTaken = (this.records.current(path)?.answer ?? start) !== start;
    return { kind: REPLAYS, subject: isTaken ? `${path}\0${start}` : path, start };
  }

  /** Does to a new page what the steps did last time. Returns whether that was known. */
  replay(id: ReplayId, page: PageRecord): boolean {
    const known = this.records.current(id.subject) ?? this.records.last(id.subject);
    const json =
      known?.answer === id.start ? this.pass.queries.validator.keptValue(id)?.value : undefined;
    if (typeof json !== 'string' || !page.sourceFile) return false;
    const [values, edits, derived, state, given] = fromJson(json) as Changes;
    Object.assign(page.context, values);
    page.content = new SourceText(page.sourceFile, edits);
    page.declared = Object.keys(values);
    Object.assign(page, state);
    if (given.length > 0) page.given = new Map(given);
    if (derived.length > 0) page.derived = this.derivers(derived);
    return true;
  }

  /** Nearly all pages have the same, and share one map. */
  private derivers(derived: Changes[2]): ReadonlyMap<string, Deriver> {
    const make = ([key, step, query]: Changes[2][number]): [string, Deriver] => [
      key,
      deriverFor(this.steps[step] as BoundStep, query),
    ];
    return getOrMake(this.derived, JSON.stringify(derived), () => new Map(derived.map(make)));
  }

  /** Keeps what the steps have done to a page whose context was `start`, if `replay` could do the same. */
  record(id: ReplayId, page: PageRecord, start: Context, tracker: Tracker): void {
    const changes = tracker.isPure ? this.changesTo(page, start) : undefined;
    const value = changes && toJson(changes);
    if (value !== undefined && value.length < LONGEST)
      this.pass.queries.dependencies.record(id, tracker.trace, { answer: id.start, value });
  }

  private changesTo(page: PageRecord, start: Context): Changes | undefined {
    const { context, content, entry, declared, dest, link, moved, listed, isFormatted } = page;
    const keys = Object.keys(context);
    const keepsItsKeys = Object.keys(start).every((key, at) => key === keys[at]);
    if (!(content instanceof SourceText) || !keepsItsKeys) return undefined;

    const values: Record<string, unknown> = {};
    for (const key of keys) {
      // The page has a copy of each of the entry's values, which a step may have changed in place.
      const before = Object.hasOwn(entry.context, key) ? entry.context[key] : start[key];
      if (!Object.hasOwn(start, key) || !isSame(context[key], before)) values[key] = context[key];
    }

    const derived: Changes[2] = [];
    for (const [key, { query }] of page.derived ?? []) {
      if (!query) return undefined;
      derived.push([key, this.steps.findIndex((step) => step.key === query[0]), query[1]]);
    }
    const state = {
      ...(declared.join() !== Object.keys(values).join() && { declared }),
      ...((moved || dest !== start.destPath) && { dest, link, moved }),
      ...(!(listed && isFormatted) && { listed, isFormatted }),
    };
    return [values, content.edits, derived, state, [...(page.given ?? [])]];
  }
}

/** The order of keys counts too. */
function isSame(a: unknown, b: unknown): boolean {
  return (
    a === b ||
    (isDeepStrictEqual(a, b) && JSON.stringify(a) === JSON.stringify(b) && toJson(a) === toJson(b))
  );
}
