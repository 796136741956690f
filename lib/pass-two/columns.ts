/** A sitemap or an archive reads one field of every page. A `column` query stands for all those reads. */
import { Group, type Query, type QueryTable, type Read } from '../incremental/query';
import type { SiteIndex } from '../pages/site-index';

/** With fewer pages than this, there is little to gain. */
const FEWEST_PAGES = 100;

/** Puts a column in the place of the reads of one field, where they cover most of an entry's pages. */
export function collapseToColumns(
  reads: readonly Read[],
  { byId, byEntry }: SiteIndex,
  table: QueryTable,
): readonly Read[] {
  if (reads.length < FEWEST_PAGES) return reads;
  const numbers = new Map([...byEntry.keys()].map((entry, number) => [entry, `${number}`]));
  const counts = new Map<Query, number>();
  const collapsed = new Set<Read>();

  const columns = reads.map((read) => {
    if (read instanceof Group || read.kind !== 'field' || !read.parent || read.parent.parent)
      return read;
    const entry = byId.get(read.subject)?.entry;
    const size = (entry && byEntry.get(entry)?.length) ?? 0;
    if (!entry || size < FEWEST_PAGES) return read;
    const column = table.of('column', numbers.get(entry)).at(read.key);
    const count = (counts.get(column) ?? 0) + 1;
    counts.set(column, count);
    if (count > size / 2) collapsed.add(column);
    return column;
  });
  if (collapsed.size === 0) return reads;
  return [
    ...new Set(columns.map((column, at) => (collapsed.has(column) ? column : (reads[at] as Read)))),
  ];
}
