/** The shape of the `jstatic` section of a Gruntfile. */
import type { Awaitable, Component, Content, Context, Page, Site } from '../component';
import type { FormatterParams, PreprocessorParams } from '../components/registry';

/** A bare function among the preprocessors. */
export type Preprocessor<Result extends Content = string> = ((
  content: string,
  context: Context,
  params: Record<string, unknown>,
  site: Site,
) => Awaitable<Result | Page[] | undefined> | Awaitable<void>) & { cacheKey?: string };

/** A bare function among the formatters. */
export type Formatter<Result extends Content = string> = ((
  content: string,
  context: Context,
  params: Record<string, unknown>,
  site: Site,
) => Awaitable<Result>) & { cacheKey?: string };

/** A `cacheKey` among params vouches for every function in them. */
type Given<Params> = Partial<Params> & { cacheKey?: string };

type Named<Params> =
  | (keyof Params & string)
  | { [Name in keyof Params]: { type: Name } & Given<Params[Name]> }[keyof Params];

type Unnamed = Component<Record<string, unknown>, Content> & { type?: never };
type OneOrMore<T> = T | T[];
type NoComponents = object;

/** The options. `Own` maps the names of the user's own components to their params. */
export type Options<Own = NoComponents> = {
  /** Put before each `link`: a path or a full URL. Default: the path of `siteUrl`, or `"/"`. */
  linkPrefix?: string;
  /** How many leading folders of `destPath` are left out of `link`. Default: 1. */
  linkPathStrip?: number;
  /** The folder that is published. Links are counted from it. */
  siteRoot?: string;
  /** Where the site is published, such as `https://example.org`. Feeds and sitemaps need it. */
  siteUrl?: string;
  /** Data for every template: paths of data files, or objects. They merge deeply, later winning. */
  extraContext?: OneOrMore<string | object>;
  /** Patterns of data files or scripts, each of which is in every template under its name. */
  dataFiles?: OneOrMore<string>;
  /** A page's object merges into the site's of the same name, and does not hide it. */
  mergeData?: boolean;
  /** The IANA zone in which dates are read and printed. Default: `"UTC"`. */
  timezone?: string;
  /** Names of the source that stands for its folder; the first that is there counts. Default: `["index"]`. */
  indexNames?: OneOrMore<string>;
  /** The host serves `about.html` at `/about`, so the preview and the link check do too. Links are not changed. */
  cleanUrls?: boolean;
  /** Also build pages with `draft: true`. */
  drafts?: boolean;
  /** Default: true. */
  cache?: boolean;
  components?: {
    [Name in keyof Own]: Component<Own[Name], Content> | Preprocessor<Content> | Formatter<Content>;
  };
} & {
  [Name in keyof (PreprocessorParams & FormatterParams & Own)]?: Given<
    (PreprocessorParams & FormatterParams & Own)[Name]
  >;
};

/** The keys of Grunt's glob that are on or off. */
export const GLOB_SWITCHES = [
  'dot',
  'matchBase',
  'nonull',
  'nocase',
  'follow',
  'nodir',
  'nosort',
  'nobrace',
  'noext',
  'noglobstar',
  'nounique',
  'mark',
  'strict',
  'silent',
] as const;

type GlobSwitches = Partial<Record<(typeof GLOB_SWITCHES)[number], boolean>>;

/** Patterns, in lists of any depth. */
type Patterns = string | readonly Patterns[];

/** A files entry: Grunt's keys, then ours. */
export interface Entry<Own = NoComponents> extends GlobSwitches {
  src?: Patterns;
  /** With none, its pages are listed but not written. */
  dest?: string | null;
  cwd?: string;
  expand?: boolean;
  ext?: string;
  extDot?: 'first' | 'last';
  flatten?: boolean;
  rename?: (dest: string, src: string, options: Entry<Own>) => string;
  filter?: string | ((path: string) => boolean);
  ignore?: OneOrMore<string>;

  /** The steps of pass 1. Default: `"yafm"`. */
  preprocessors?: OneOrMore<Named<PreprocessorParams & Own> | Preprocessor<Content> | Unnamed>;
  /** The steps of pass 2. Default: `"swig"`. */
  formatters?: OneOrMore<Named<FormatterParams & Own> | Formatter<Content> | Unnamed>;
  /** Replaces the source's last extension. Default: `".html"`. */
  outExt?: string;
  /** Short for that param on the last step that applies a layout. */
  layout?: FormatterParams['swig']['layout'];
  /** Its pages are also `collections.<name>`. */
  name?: string;
  /** Default values for its pages. */
  context?: Record<string, unknown>;
  /** The files go out byte for byte, under their own names. With `"linked"`, only those that the site refers to. */
  copy?: boolean | 'linked';
}

/** Grunt's `{ dest: src }` format. */
type Mapping = Record<string, Patterns>;

/** The key of a mapping is a path; this keeps a misspelt entry from passing for one. */
type ListedMapping = Record<`${string}${'/' | '.'}${string}`, Patterns>;

/** Grunt puts another part of the config in its place, of whatever kind that is. */
type Template = `<%=${string}%>`;

/** Each of its values may also be given as a template. */
type Templated<T> = { [Key in keyof T]: T[Key] | Template };

type Files<Own> = Templated<Entry<Own>> | ListedMapping | string | readonly Files<Own>[];

export type Target<Own = NoComponents> = Templated<Entry<Own>> & {
  options?: Templated<Options<Own>> | Template;
  files?: Files<Own> | Mapping;
};

/** The `jstatic` section of a Gruntfile. */
export interface Config<Own = NoComponents> {
  options?: Templated<Options<Own>> | Template;
  [target: string]: Target<Own> | Templated<Options<Own>> | Patterns | undefined;
}
