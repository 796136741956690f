/** The built-in components. Each is loaded when a build first names it. */
import type { Component } from './component';

/** The cache is stamped with all of our code, so one fixed cacheKey serves for every component. */
function load<Params>(folder: string, name: string): Component<Params> {
  const exported = require(`./${folder}/${name}`) as Record<string, Component<Params>>;
  return { cacheKey: 'built-in', ...exported[name] };
}

function preprocessor<Params>(name: string): () => Component<Params> {
  return () => load('preprocessors', name);
}

function formatter<Params>(name: string): () => Component<Params> {
  return () => load('formatters', name);
}

const preprocessors = {
  yafm: preprocessor<import('./preprocessors/yafm').YafmParams>('yafm'),
};

const formatters = {
  markdown: formatter<import('./formatters/markdown').MarkdownParams>('markdown'),
  swig: formatter<import('./formatters/swig').SwigParams>('swig'),
};

export const builtIn = { ...preprocessors, ...formatters };

type ParamsOf<Registry> = {
  [Name in keyof Registry]: Registry[Name] extends () => Component<infer Params> ? Params : never;
};
export type PreprocessorParams = ParamsOf<typeof preprocessors>;
export type FormatterParams = ParamsOf<typeof formatters>;
