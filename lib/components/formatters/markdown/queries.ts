/** What the step asks about other pages, and what it tells them. */
import type { Context, QueryDefinition } from '../../../component';
import { IMAGE_QUERIES } from '../../../kit/images/orders';
import { LIST_QUERIES } from '../../../kit/list-filters';
import { LINK_QUERIES } from '../../../kit/targets';
import type { MarkdownParams } from './params';
import { syntaxOn } from './syntax';
import type { Source } from './wiki/headings';
import type { Wanted } from './wiki/targets';

export const QUERIES: Record<string, QueryDefinition<MarkdownParams>> = {
  // For the filters that shortcodes use.
  ...LINK_QUERIES,
  ...LIST_QUERIES,
  ...IMAGE_QUERIES,
  isLeftOut: {
    answer(path: string, _, site) {
      const isFrom = ({ srcPath }: Context): boolean => srcPath === path;
      return (
        site.ask('sourceLink', [path, undefined]) === undefined && !site.fileContexts.some(isFrom)
      );
    },
    describe: (path: string) => `whether ${path} is hidden`,
  },
  wikiLink: {
    answer: (wanted: Wanted, _, site) =>
      (require('./wiki/targets') as typeof import('./wiki/targets')).answer(wanted, site),
    describe: ([name]: Wanted) => `the link of [[${name}]]`,
  },
  wikiImage: {
    answer: (wanted: [string, string], _, site) =>
      (require('./wiki/images') as typeof import('./wiki/images')).imagesNamed(wanted, site),
    describe: ([name]: [string]) => `the file of ![[${name}]]`,
  },
  outline: {
    keep: true,
    answer: (source: Source, _, site) =>
      (require('./wiki/headings') as typeof import('./wiki/headings')).outlineOf(source, site),
    describe: ([path]: Source) => `the headings of ${path}`,
  },
};

/** The params that decide what a text's headings are. */
export function readingOf(params: MarkdownParams): MarkdownParams {
  const { gfm, pedantic, footnotes, math } = params;
  const on = syntaxOn(params).map((name) => [name, params[name]] as const);
  return { gfm, pedantic, footnotes, math, ...Object.fromEntries(on) };
}
