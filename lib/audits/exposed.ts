/** Pages and files that are published although they seem to be part of a page that is hidden. */
import { findReferred, keyOf } from '../output/references';
import type { Finished } from '../output/stage';
import type { Problem } from '../report/problems';
import type { Cache } from '../store/cache';
import { getOrMake, isOff } from '../util/values';
import { hiddenOwners } from './hidden-owners';
import { mentionFinder, type Written } from './mentioned';

/** The warning that each file gets, unless it turns out to be in use. */
type Suspects = Map<Written, Problem>;

const REMEDY = `Give its entry copy: 'linked', which publishes only what the site refers to.`;

export function warnOfExposed(build: Finished, cache: Cache): void {
  const { project, index } = build;
  const { plan, problems } = project;
  const written = index.pages.filter(
    (page): page is Written => page.source !== undefined && page.dest !== undefined,
  );
  const pages = written.filter(({ entry }) => !entry.copy);
  const copies = written.filter(({ entry }) => entry.copy && !entry.onlyLinked);
  const shown = new Set(
    index.pages.flatMap(({ source, entry }) => (entry.copy ? [] : (source ?? []))),
  );
  // One source may give both kinds of page.
  const whollyHidden = new Set([...index.hidden].filter((source) => !shown.has(source)));
  const ownerOf = hiddenOwners(whollyHidden, shown, plan);

  for (const { source, context } of pages) {
    const owner = ownerOf(source, true);
    if (owner === undefined || isOff(context.draft)) continue;
    problems.warn({
      path: source,
      message: `This page is published, though it is in the folder of ${owner}, which is hidden.`,
      remedy:
        'To hide it too, give it draft: true. If it is meant to be public, give it draft: false.',
    });
  }
  if (copies.length === 0) return;

  const suspects: Suspects = new Map();
  const mentioned = mentionFinder(copies, project, cache);
  for (const path of [...index.hidden].sort()) {
    for (const [copy, line, isSure] of mentioned(path)) {
      const refers = isSure ? 'refers' : 'seems to refer';
      const message = `${copy.source} is published, though only a hidden page ${refers} to it.`;
      getOrMake(suspects, copy, () => ({ path, line, message, remedy: REMEDY }));
    }
  }
  const byStem = new Map([...whollyHidden].map((source) => [stemOf(source), source]));
  for (const copy of copies) {
    const owner = byStem.get(stemOf(copy.source)) ?? ownerOf(copy.source, false);
    if (owner === undefined) continue;
    const message = `This file is published, though it seems to belong to ${owner}, which is hidden.`;
    getOrMake(suspects, copy, () => ({ path: copy.source, message, remedy: REMEDY }));
  }
  if (suspects.size === 0) return;

  addLoaded(suspects, copies, build, cache);
  const referred = findReferred(destsOf(suspects.keys()), build, cache);
  for (const copy of suspects.keys()) if (referred.has(keyOf(copy.dest))) suspects.delete(copy);
  // A page may show a file under another address, as it does a resized image.
  for (const source of suspects.size > 0 ? shown : []) {
    if (index.hidden.has(source)) continue;
    for (const [copy, , isSure] of mentioned(source)) if (isSure) suspects.delete(copy);
  }
  for (const problem of suspects.values()) problems.warn(problem);
}

/** Adds what the suspects refer to in turn, as a stylesheet may. */
function addLoaded(suspects: Suspects, copies: Written[], build: Finished, cache: Cache): void {
  const from = new Set(destsOf(suspects.keys()));
  const loaded = findReferred(destsOf(copies), build, cache, { from });
  const message = "This file is published, though only a hidden page's files refer to it.";
  for (const copy of copies.filter(({ dest }) => loaded.has(keyOf(dest))))
    getOrMake(suspects, copy, () => ({ path: copy.source, message, remedy: REMEDY }));
}

function destsOf(pages: Iterable<Written>): string[] {
  return Array.from(pages, ({ dest }) => dest);
}

/** `a/trip` for both `a/trip.md` and `a/trip.md.pdf`, while `a/v1.2.md` keeps its number. */
function stemOf(path: string): string {
  return path.replace(/(?<=[^/])(?:\.(?:md|markdown|html?))?(?:\.[^./]*)?$/i, '');
}
