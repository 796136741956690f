/** The inputs that pass 1 leaves for pass 2: the pages' own values, the site's data and its lists. */
import { NO_ANSWER, readsChanged, type Kind } from '../incremental/kind';
import { KEYS } from '../incremental/query';
import type { ValueHashes } from '../incremental/value-hashes';
import { SourceText } from '../pages/content';
import { isDerived, nameOf } from '../pages/page';
import type { IndexedPage } from '../pages/site-index';
import { fold, foldNumber } from '../util/hash';
import { getOrMake } from '../util/values';
import type { RenderEnv } from './env';

/** The parts of the site that are not pages, each under the kind of its queries. */
export type Parts = Record<'data' | 'lists' | 'collections', object>;

export function indexKinds(
  { index, steps, queries }: RenderEnv,
  parts: Parts,
  hashes: ValueHashes,
): Record<string, Kind> {
  const entries = [...index.byEntry.values()];
  const stepsKeys = new Set([...index.byEntry.keys()].map((one) => steps.of(one).key));
  const idHashes = new Map<readonly IndexedPage[], number>();
  const pageHashes = new Map<IndexedPage, number>();
  const about = (
    answer: (page: IndexedPage, path: readonly string[]) => number,
    explain: (name: string, path: readonly string[], page: IndexedPage) => string,
  ): Kind => ({
    answerTo({ subject, path }) {
      const page = index.byId.get(subject);
      return page ? answer(page, path) : NO_ANSWER;
    },
    explain({ subject, path }) {
      const page = index.byId.get(subject);
      return page ? explain(nameOf(page), path, page) : `${subject} is gone`;
    },
  });
  const part = (kind: keyof Parts, name: string, of?: string): Kind => ({
    answerTo: ({ path }) => hashes.at(parts[kind], path, true),
    explain: ({ path }) => readsChanged(name, path, of),
  });
  const fieldOf = (page: IndexedPage, path: readonly string[]): number => {
    const key = path[0] ?? '';
    if (isDerived(page, key)) return fold(0, 'derived');
    const answer = hashes.at(page.context, path, true);
    return key === KEYS ? withDerivedKeys(answer, page) : answer;
  };

  return {
    // Its subject is a hash of steps. `page` covers the steps too, but this gives --explain a better reason.
    steps: {
      answerTo: ({ subject }) => Number(stepsKeys.has(subject)),
      explain: () => 'its options changed',
    },
    page: about(
      (page) =>
        getOrMake(pageHashes, page, () => pageHash(page, steps.of(page.entry).stepsHash, hashes)),
      (name, _, { sourceFile }) =>
        sourceFile && queries.cache.sources.isNew(sourceFile.path, sourceFile.digest)
          ? `${name} changed`
          : 'its context changed',
    ),
    stepsOf: about(
      (page) => steps.of(page.entry).stepsHash,
      (name) => `the steps of ${name} changed`,
    ),
    field: about(fieldOf, (name, path) => readsChanged('', path, name)),
    column: {
      answerTo({ subject, path: [key = ''] }) {
        const pages = entries[Number(subject)] ?? [];
        // An entry is known only by its number, which may now be that of another.
        let sum = getOrMake(idHashes, pages, () => pages.reduce((all, { id }) => fold(all, id), 1));
        pages.forEach((page, at) => {
          if (Object.hasOwn(page.context, key)) sum = hashes.shallow(page.context[key], sum + at);
          else if (key === KEYS || isDerived(page, key))
            sum = foldNumber(sum + at, fieldOf(page, [key]));
        });
        return sum;
      },
      explain: ({ path }) => readsChanged('', path, 'many pages'),
    },
    data: part('data', '', "the site's data"),
    lists: part('lists', ''),
    collections: part('collections', 'collections'),
  };
}

/** The hash of a page's steps, its source, its content, and the keys and simple values of its context. */
function pageHash(page: IndexedPage, stepsHash: number, hashes: ValueHashes): number {
  const { context, content } = page;
  // The whole source counts, since the lines in warnings are counted in it.
  let sum = fold(stepsHash + Number(page.isFormatted), page.sourceFile?.digest ?? '');
  if (content instanceof SourceText) {
    for (const [head, middle, tail] of content.edits)
      sum = fold(foldNumber(foldNumber(sum, head), tail), middle);
  } else sum = hashes.whole(content, sum);
  for (const key of Object.keys(context)) sum = hashes.shallow(context[key], fold(sum, key));
  return withDerivedKeys(sum, page);
}

function withDerivedKeys(sum: number, { derived }: IndexedPage): number {
  return derived ? [...derived.keys()].reduce((all, key) => fold(all, key), sum) : sum;
}
