/** The steps that stand before and after an entry's generators, or in their place. */
import type { Component, Context } from '../component';
import { ASIDE_QUERIES, deriveAside } from './aside';
import { cacheKey, dependsOf, type Depending } from './step';

export const start: Component<object> = {
  cacheKey,
  cachePreprocess: true,
  preprocess(_, context) {
    context.link = undefined;
  },
};

interface EndParams extends Depending {
  isFormatted: boolean;
  stash?: (pages: Context[]) => void;
}

export const end: Component<EndParams> = {
  cacheKey,
  // No step of this dialect has a `wrap`, so a body is the whole page.
  queries: { ...ASIDE_QUERIES, content: { answer: (page: Context) => page.body } },

  async collect(pages, params, site) {
    await dependsOf(params, site);
    // For the functions of the entries that depend on this one.
    for (const page of pages) {
      const get = (): string => {
        if (!params.isFormatted) return page.content;
        throw new Error(
          `The "content" of ${page.context.srcPath} is not ready: "markdown" and "swig" run after all other generators. Read it in a template.`,
        );
      };
      Object.defineProperty(page.context, 'content', { get, configurable: true });
      // For feeds and the like. The dialect's own templates and stash must not see it.
      Object.defineProperty(page.context, 'linksToFile', { value: true, configurable: true });
    }
    return pages;
  },

  finish(pages, { stash }, site) {
    for (const { context } of pages) {
      site.derive(context, 'content', 'content');
      deriveAside(context, site);
    }
    stash?.(pages.map(({ context }) => context));
  },
};

export interface Refusal {
  /** The word of the entry that is at fault. */
  param: string;
  message: string;
  remedy?: string;
}

export const refuse: Component<Refusal> = {
  collect(_, { param, message, remedy }, site) {
    throw site.error(message, { param, remedy });
  },
};
