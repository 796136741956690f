/** Tells whether an edit has changed a page's text, and nothing else that pass 1 makes of it. */
import { isDeepStrictEqual } from 'node:util';
import { contentOf } from '../pages/content';
import type { PageRecord } from '../pages/pages';
import type { IndexedPage } from '../pages/site-index';
import { SourceFiles, type SourceFile } from '../pages/source-file';
import { PassOne } from '../pass-one/pass';
import { preprocess } from '../pass-one/preprocess';
import type { Steps } from '../site/steps';
import type { Cache } from '../store/cache';

/** The page as pass 1 would now leave it; `undefined` if that may differ by more than its content. */
export async function withNewText(
  old: IndexedPage,
  steps: Steps,
  cache: Cache,
): Promise<IndexedPage | undefined> {
  const { preprocessors, formatters } = steps.of(old.entry);
  const chain = preprocessors.filter(({ component }) => 'preprocess' in component);
  // Only steps that promise to have no other effects may run more often than the builds need.
  const isPure =
    chain.every(({ component }) => component.cachePreprocess) &&
    ![...chain, ...formatters].some(({ uncacheable }) => uncacheable);
  const source = old.entry.sources.find(({ src }) => src === old.source);
  if (!isPure || !source || !old.sourceFile || old.isContentCollected) return undefined;
  const [oldFile, newFile] = [old.sourceFile, new SourceFiles(cache).open(old.sourceFile.path)];
  if (!newFile) return undefined;

  const pass = new PassOne(steps, cache, () => Promise.resolve());
  steps.running.start(pass);
  const preprocessAlone = async (file: SourceFile, values: object): Promise<PageRecord[]> => {
    const page = pass.pages.create(old.entry, source, file);
    Object.assign(page.context, values);
    pass.pages.byEntry.set(old.entry, [page]);
    await preprocess({ steps: chain, isCached: false }, old.entry, pass);
    return pass.pages.byEntry.get(old.entry) ?? [];
  };
  /** The new page, if the two texts give the same one but for its content. */
  const compare = async (values: object): Promise<PageRecord | undefined> => {
    const [before] = await preprocessAlone(oldFile, values);
    const [after, second] = await preprocessAlone(newFile, values);
    const isSame = before && after && isDeepStrictEqual(withoutText(before), withoutText(after));
    return isSame && !second ? after : undefined;
  };

  // The `collect` hooks between the steps are left out, so try the steps both without and with what those set.
  const page = await compare({});
  if (!page || Object.keys(page.context).some((key) => !(key in old.context))) return undefined;
  const collected = Object.entries(old.context).filter(
    ([key, value]) => !isDeepStrictEqual(value, page.context[key]),
  );
  const again = await compare(Object.fromEntries(collected));
  if (!again || contentOf(again.content) !== contentOf(page.content)) return undefined;
  return { ...old, content: page.content, sourceFile: newFile };
}

function withoutText({
  context,
  declared,
  derived,
  dest,
  listed,
  isFormatted,
}: PageRecord): object {
  return [context, Object.keys(context), declared, [...(derived ?? [])], dest, listed, isFormatted];
}
