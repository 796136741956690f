/** What an adapter, which fits one engine to `transform`, is given and must return. */
import type { Awaitable, Site } from '../../../component';
import type { TemplateFile, TemplateText } from '../../../kit/template-files';

export type Options = Record<string, unknown>;
type Compiled = (locals: Options, ...more: unknown[]) => string;

/** An engine, as the package jstransformer wraps it. */
export interface Transformer {
  name: string;
  inputFormats: string[];
  /** The engine itself, without the methods that jstransformer fills in. */
  _tr: Record<string, unknown>;
  can(method: string): boolean;
  compile(text: string, options: Options): { fn: Compiled; dependencies: string[] };
  render(text: string, options: Options, locals: Options): Rendered;
  renderAsync(text: string, options: Options, locals: Options): Promise<Rendered>;
}

export interface Rendered {
  body: string;
  dependencies: string[];
}

export interface Setting {
  transformer: Transformer;
  options: Options;
  /** By name. */
  partials: Map<string, TemplateFile>;
  roots: readonly string[];
  /** Whether the step has a `cacheKey`, which vouches for the code that its params bring in. */
  hasCacheKey: boolean;
  /** Whether the engine may await what a helper returns. */
  canWait: boolean;
  /** Reads a template, once a build. Only a layout can be wrapped in another. */
  read(path: string, role: 'layout' | 'partial'): TemplateFile;
  /** Compiles a partial or a layout, once a build. */
  compileOnce(source: TemplateText): Template;
  site: Site;
}

export type Template = (locals: Options, ...more: unknown[]) => Awaitable<string>;

export type Adapter = (source: TemplateText, setting: Setting) => Template;

/** The same setting, with some of the engine's options replaced. */
export const withOptions = (setting: Setting, options: Options): Setting => ({
  ...setting,
  options: { ...setting.options, ...options },
});

export const optionsFor = (
  { path, filename = path }: TemplateText,
  { options }: Setting,
): Options => ({
  filename,
  ...options,
});
