/** The built-in components. Each is loaded when a build first names it. */
import type { Component } from '../component';
import type { FeedParams } from './formatters/feed';
import type { ImagesParams } from './formatters/images';
import type { LinksParams } from './formatters/links';
import type { MarkdownParams } from './formatters/markdown';
import type { MetaParams } from './formatters/meta';
import type { SearchParams } from './formatters/search';
import type { SitemapParams } from './formatters/sitemap';
import type { SwigParams } from './formatters/swig';
import type { TocParams } from './formatters/toc';
import type { TransformParams } from './formatters/transform';
import type { BibliographyParams } from './preprocessors/bibliography';
import type { BundleParams } from './preprocessors/bundle';
import type { ConcatParams } from './preprocessors/concat';
import type { DataParams } from './preprocessors/data';
import type { FilenameParams } from './preprocessors/filename';
import type { LanguagesParams } from './preprocessors/languages';
import type { PaginateParams } from './preprocessors/paginate';
import type { PermalinkParams } from './preprocessors/permalink';
import type { RelatedParams } from './preprocessors/related';
import type { SchemaParams } from './preprocessors/schema';
import type { SectionsParams } from './preprocessors/sections';
import type { SequenceParams } from './preprocessors/sequence';
import type { YafmParams } from './preprocessors/yafm';

/** The cache is stamped with all of our code, so one fixed cacheKey serves for every component. */
function component<Params>(name: string, load: () => unknown): () => Component<Params> {
  return () => {
    const exported = load() as Record<string, Component<Params>>;
    return { cacheKey: 'built-in', readsCopies: false, ...exported[name] };
  };
}

const preprocessors = {
  backlinks: component<object>('backlinks', () => require('./preprocessors/backlinks')),
  bibliography: component<BibliographyParams>('bibliography', () =>
    require('./preprocessors/bibliography'),
  ),
  bundle: component<BundleParams>('bundle', () => require('./preprocessors/bundle')),
  concat: component<ConcatParams>('concat', () => require('./preprocessors/concat')),
  data: component<DataParams>('data', () => require('./preprocessors/data')),
  defaults: component<object>('defaults', () => require('./preprocessors/defaults')),
  filename: component<FilenameParams>('filename', () => require('./preprocessors/filename')),
  fingerprint: component<object>('fingerprint', () => require('./preprocessors/fingerprint')),
  gitDates: component<object>('gitDates', () => require('./preprocessors/gitDates')),
  languages: component<LanguagesParams>('languages', () => require('./preprocessors/languages')),
  nav: component<object>('nav', () => require('./preprocessors/nav')),
  paginate: component<PaginateParams>('paginate', () => require('./preprocessors/paginate')),
  permalink: component<PermalinkParams>('permalink', () => require('./preprocessors/permalink')),
  redirects: component<object>('redirects', () => require('./preprocessors/redirects')),
  related: component<RelatedParams>('related', () => require('./preprocessors/related')),
  schedule: component<object>('schedule', () => require('./preprocessors/schedule')),
  schema: component<SchemaParams>('schema', () => require('./preprocessors/schema')),
  sections: component<SectionsParams>('sections', () => require('./preprocessors/sections')),
  sequence: component<SequenceParams>('sequence', () => require('./preprocessors/sequence')),
  summary: component<object>('summary', () => require('./preprocessors/summary')),
  title: component<object>('title', () => require('./preprocessors/title')),
  yafm: component<YafmParams>('yafm', () => require('./preprocessors/yafm')),
};

const formatters = {
  feed: component<FeedParams>('feed', () => require('./formatters/feed')),
  images: component<ImagesParams>('images', () => require('./formatters/images')),
  links: component<LinksParams>('links', () => require('./formatters/links')),
  markdown: component<MarkdownParams>('markdown', () => require('./formatters/markdown')),
  meta: component<MetaParams>('meta', () => require('./formatters/meta')),
  search: component<SearchParams>('search', () => require('./formatters/search')),
  sitemap: component<SitemapParams>('sitemap', () => require('./formatters/sitemap')),
  swig: component<SwigParams>('swig', () => require('./formatters/swig')),
  toc: component<TocParams>('toc', () => require('./formatters/toc')),
  transform: component<TransformParams>('transform', () => require('./formatters/transform')),
};

export const builtIn = { ...preprocessors, ...formatters };

/** A Gruntfile may be older than these, and have an option of the same name for another purpose. */
export const CHECKED_ONLY_IF_USED = [
  'backlinks',
  'bundle',
  'gitDates',
  'images',
  'meta',
  'schedule',
  'schema',
  'search',
  'title',
];

type ParamsOf<Registry> = {
  [Name in keyof Registry]: Registry[Name] extends () => Component<infer Params> ? Params : never;
};
export type PreprocessorParams = ParamsOf<typeof preprocessors>;
export type FormatterParams = ParamsOf<typeof formatters>;
