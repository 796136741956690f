/** The part of `site` that changes pages, in pass 1. */
import type { Context, Site } from '../component';
import type { Deriver } from '../pages/page';
import { declare, infer, move, RESERVED, type PageRecord } from '../pages/pages';
import type { PlannedEntry } from '../plan/plan';
import { getOrMake } from '../util/values';
import { checkQuery, wrongPhase, type BoundStep, type Running } from './pass';

type PageEditing = Pick<
  Site,
  'declare' | 'infer' | 'derive' | 'move' | 'unlist' | 'skipFormatters'
>;

type Derived = ReadonlyMap<string, Deriver>;

/** Computes a field by one of a step's queries. */
export function deriverFor(step: BoundStep, name: string): Deriver {
  checkQuery(step, name);
  const { component, params, site, uncacheable, key } = step;
  const query = component.queries?.[name];
  return {
    compute: (context) => query?.answer(context, params, site),
    uncacheable,
    withoutOutputs: query?.withoutOutputs,
    query: [key, name],
  };
}

/** Computes a field by a closure. That may hold anything that its hook read, so the field depends on all of it. */
function closureDeriver(
  compute: (context: Context) => unknown,
  { uncacheable }: BoundStep,
  { trackers }: Running,
): Deriver {
  const { reads } = trackers.current.trace;
  return {
    compute(context) {
      trackers.current.noteAll(reads);
      return compute(context);
    },
    uncacheable,
  };
}

export function pageEditing(
  running: Running,
  entry: PlannedEntry,
  step: () => BoundStep,
): PageEditing {
  // Nearly all pages get the same fields in the same order, and then share one map of them.
  const derivedMapCache = new Map<Derived | undefined, Map<string, Derived>>();
  const mapsAfter = (derived: Derived | undefined): Map<string, Derived> =>
    getOrMake(derivedMapCache, derived, () => new Map<string, Derived>());
  const editable = (member: string, context: Context): PageRecord => {
    const { pass } = running;
    if (!pass.editing) throw wrongPhase(member, pass, 'preprocess', 'collect', 'finish');
    return pass.editing.pages.recordOf(context, entry);
  };
  const placing = (member: string, context: Context): PageRecord => {
    const { pass } = running;
    if (!pass.editing || pass.phase === 'finish')
      throw wrongPhase(member, pass, 'preprocess', 'collect');
    return pass.editing.pages.recordOf(context, entry);
  };

  return {
    declare(context, values) {
      declare(editable('declare', context), values);
      for (const key of RESERVED) {
        if (Object.hasOwn(values, key))
          step().site.warn(`"${key}" cannot be set by a page, and is ignored.`, { context, key });
      }
    },
    infer: (context, key, value, from) => infer(editable('infer', context), key, value, from),
    derive(context, key, compute) {
      const page = editable('derive', context);
      if (page.declared.includes(key)) return;
      if (key in context && typeof compute !== 'string')
        running.pass.editing?.noteUntracked('may hold the value that it replaces');
      if (key in context) Reflect.deleteProperty(context, key);
      const adding = (deriver: Deriver): Derived => new Map(page.derived).set(key, deriver);
      page.derived =
        typeof compute === 'string'
          ? getOrMake(mapsAfter(page.derived), `${key}\0${compute}`, () =>
              adding(deriverFor(step(), compute)),
            )
          : adding(closureDeriver(compute, step(), running));
    },
    move(context, destPath) {
      const page = placing('move', context);
      if (page.dest === undefined) running.pass.editing?.beforeListsChange(page);
      move(page, destPath);
      running.pass.editing?.pages.byDest.pageMoved(page);
    },
    unlist(context) {
      const page = placing('unlist', context);
      running.pass.editing?.beforeListsChange(page);
      page.listed = false;
    },
    skipFormatters(context) {
      placing('skipFormatters', context).isFormatted = false;
    },
  };
}
