/** The graph and the packs only grow. Once much of either is garbage, the live data is copied to a new one. */
import { Graph } from './graph';
import type { Packs, Slot } from './packs';
import type { Dependency, Result } from './records';
import { eachRecord, tableOf, type Index } from './tables';

/** How many times its compact size the graph may grow to. */
const MOST_GROWTH = 1.5;

/** Gives the index to save, and how many bytes of each pack it uses. */
export function compact(index: Index, packs: Packs): [Index, Map<string, number>] {
  let { records, live } = survey(index);
  const sparse = packs.sparse(live);
  if (sparse.size > 0) {
    moveOutOf(sparse, index, packs);
    ({ records, live } = survey(index));
  }
  const { graph, compactSize } = index;
  if (compactSize !== undefined && graph.size <= compactSize * records * MOST_GROWTH)
    return [index, live];
  const compacted = compactSize === undefined ? index : copyOf(index);
  return [{ ...compacted, compactSize: compacted.graph.size / Math.max(records, 1) }, live];
}

function survey(index: Index): { records: number; live: Map<string, number> } {
  const { graph } = index;
  const live = new Map<string, number>();
  let records = 0;
  eachRecord(index, (offset) => {
    records++;
    if (!graph.isPacked(offset)) return;
    const pack = graph.packIn(offset);
    live.set(pack, (live.get(pack) ?? 0) + graph.packedLengthIn(offset));
  });
  return { records, live };
}

function resultAt(graph: Graph, offset: number): Result {
  return {
    ...graph.effectsIn(offset),
    answer: graph.answerIn(offset),
    value: graph.valueIn(offset),
  };
}

function moveOutOf(sparse: ReadonlySet<string>, index: Index, packs: Packs): void {
  const { graph } = index;
  eachRecord(index, (offset, name, kind) => {
    if (!graph.isPacked(offset) || !sparse.has(graph.packIn(offset))) return;
    const kept = packs.get(graph.valueIn(offset) as Slot);
    const moved = { ...resultAt(graph, offset), value: kept && packs.add(kept) };
    tableOf(index, kind).set(name, graph.addRecord(moved, graph.dependenciesIn(offset)));
  });
}

/** The same records, in a graph that has nothing else. */
export function copyOf(index: Index): Index {
  const [old, graph] = [index.graph, new Graph()];
  const copy: Index = { ...index, graph, tables: new Map() };
  const moved = new Int32Array(old.length);
  const copyQuery = (query: Dependency): Dependency => {
    const { kind, subject, path } = old.keyOf(query);
    return graph.addQuery(kind, graph.names.add(subject), path, old.answerTo(query));
  };
  const carry = (one: Dependency): Dependency =>
    (moved[one] ||= old.isGroup(one)
      ? graph.addGroup(old.membersOf(one).map(carry))
      : copyQuery(one));
  eachRecord(index, (offset, name, kind) => {
    const record = graph.addRecord(resultAt(old, offset), carry(old.dependenciesIn(offset)));
    tableOf(copy, kind).set(graph.names.add(old.names.get(name)), record);
  });
  return copy;
}
