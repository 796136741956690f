/** The graph and the packs only grow. Once much of either is dead, what is alive is moved to a new one. */
import { Graph } from './graph';
import type { Packs, Slot } from './packs';
import type { Dependency, Result } from './records';
import { eachRecord, shelfOf, type Index } from './shelves';

/** How many times its tidy size the graph may grow to. */
const MOST_GROWTH = 1.5;

/** Gives the index to save, and how many bytes of each pack it uses. */
export function compact(index: Index, packs: Packs): [Index, Map<string, number>] {
  let { records, live } = survey(index);
  const sparse = packs.sparse(live);
  if (sparse.size > 0) {
    moveOutOf(sparse, index, packs);
    ({ records, live } = survey(index));
  }
  const { graph, tidySize } = index;
  if (tidySize !== undefined && graph.size <= tidySize * records * MOST_GROWTH)
    return [index, live];
  const tidy = tidySize === undefined ? index : copyOf(index);
  return [{ ...tidy, tidySize: tidy.graph.size / Math.max(records, 1) }, live];
}

function survey(index: Index): { records: number; live: Map<string, number> } {
  const { graph } = index;
  const live = new Map<string, number>();
  let records = 0;
  eachRecord(index, (place) => {
    records++;
    if (!graph.isPacked(place)) return;
    const pack = graph.packIn(place);
    live.set(pack, (live.get(pack) ?? 0) + graph.packedLengthIn(place));
  });
  return { records, live };
}

function resultAt(graph: Graph, place: number): Result {
  return { ...graph.effectsIn(place), answer: graph.answerIn(place), value: graph.valueIn(place) };
}

function moveOutOf(sparse: ReadonlySet<string>, index: Index, packs: Packs): void {
  const { graph } = index;
  eachRecord(index, (place, name, kind) => {
    if (!graph.isPacked(place) || !sparse.has(graph.packIn(place))) return;
    const kept = packs.get(graph.valueIn(place) as Slot);
    const moved = { ...resultAt(graph, place), value: kept && packs.add(kept) };
    shelfOf(index, kind).set(name, graph.addRecord(moved, graph.dependenciesIn(place)));
  });
}

/** The same records, in a graph that has nothing else. */
export function copyOf(index: Index): Index {
  const [old, graph] = [index.graph, new Graph()];
  const copy: Index = { ...index, graph, shelves: new Map() };
  const moved = new Int32Array(old.length);
  const copyQuery = (query: Dependency): Dependency => {
    const { kind, subject, path } = old.questionOf(query);
    return graph.addQuery(kind, graph.names.add(subject), path, old.answerTo(query));
  };
  const carry = (one: Dependency): Dependency =>
    (moved[one] ||= old.isGroup(one)
      ? graph.addGroup(old.membersOf(one).map(carry))
      : copyQuery(one));
  eachRecord(index, (place, name, kind) => {
    const record = graph.addRecord(resultAt(old, place), carry(old.dependenciesIn(place)));
    shelfOf(copy, kind).set(graph.names.add(old.names.get(name)), record);
  });
  return copy;
}
