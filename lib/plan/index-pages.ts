/** The option `indexNames`: other names than `index` for the page that stands for its folder. */
import { folderOf, join, splitName } from '../util/paths';
import type { Source } from './sources';

interface HasSources {
  sources: Source[];
  copy: boolean;
}

/** The entries, with the first of `names` in each folder renamed to `index`, whichever entry has it. */
export function withIndexPages<T extends HasSources>(entries: T[], names: readonly string[]): T[] {
  if (names.every((name) => name === 'index')) return entries;
  // What follows the name, such as a language, tells the index pages of one folder apart.
  const partsOf = ({
    src = '',
    basename = splitName(src)[0],
  }: Source): { rank: number; rest: string; place: string } => {
    const [, name = '', rest = ''] = /^([^.]*)(.*)/s.exec(basename) ?? [];
    return { rank: names.indexOf(name), rest, place: `${folderOf(src)}/${rest}` };
  };
  const pages = entries.filter(({ copy }) => !copy);
  const best = new Map<string, number>();
  const mayBeIndex = ({ src = '', basename = src }: Source): boolean =>
    names.some((name) => basename.includes(name));
  for (const source of pages.flatMap(({ sources }) => sources.filter(mayBeIndex))) {
    const { rank, place } = partsOf(source);
    if (rank !== -1) best.set(place, Math.min(rank, best.get(place) ?? rank));
  }

  const renamed = (source: Source): Source => {
    const { rank, rest, place } = partsOf(source);
    if (best.get(place) !== rank) return source;
    const { src, dest } = source;
    const name = names[rank] as string;
    const file = splitName(dest ?? '').join('');
    // A destination that the Gruntfile names outright stays.
    const isMapped = dest !== undefined && file.startsWith(`${name}.`);
    const index = isMapped ? join(folderOf(dest), `index${file.slice(name.length)}`) : dest;
    return { src, dest: index, basename: `index${rest}` };
  };
  return entries.map((entry) =>
    entry.copy
      ? entry
      : { ...entry, sources: entry.sources.map((one) => (mayBeIndex(one) ? renamed(one) : one)) },
  );
}
