import type { ParamKinds } from '../../component';
import { LAYOUT_KINDS, type LayoutParams } from '../templates';

type Controls = readonly [open: string, close: string];

/** Its first argument is the input, and it may be async. `safe` turns autoescaping off for the result. */
type Filter = ((input: never, ...args: never[]) => unknown) & {
  safe?: boolean;
  cacheKey?: string;
};

/** A tag of the user's own, with the two functions that swig's `setTag` takes. */
export interface CustomTag {
  parse(...args: never[]): unknown;
  compile(...args: never[]): string | undefined;
  ends?: boolean;
  /** Also runs outside blocks, in a template that extends another. */
  blockLevel?: boolean;
  cacheKey?: string;
}

export interface SwigParams extends LayoutParams {
  filters?: Record<string, Filter>;
  tags?: Record<string, CustomTag>;
  /** What the code that `tags` generate sees as `_ext`. */
  extensions?: Record<string, unknown>;
  /** Values for every template, below all others. */
  locals?: Record<string, unknown>;
  /** Default: true. `once` leaves `&amp;`, `&lt;`, `&gt;`, `&quot;` and `&#39;` as they are. */
  autoescape?: boolean | 'html' | 'once' | 'js';
  varControls?: Controls;
  tagControls?: Controls;
  cmtControls?: Controls;
  /** Minutes west of UTC in which dates are printed, instead of `timezone`. */
  tzOffset?: number;
  /** Warn of a printed name that is undefined. */
  strict?: boolean;
  /** Swig's own way to find templates. It has no effect but a warning: use `root`. */
  loader?: object;
  /** Swig options of 2013 that are taken, and have no effect. */
  allowErrors?: boolean;
  cache?: boolean | string;
  encoding?: string;
}

export const PARAM_KINDS: ParamKinds<SwigParams> = {
  ...LAYOUT_KINDS,
  filters: 'object',
  tags: 'object',
  extensions: 'object',
  locals: 'object',
  autoescape: ['boolean', 'string'],
  varControls: 'list',
  tagControls: 'list',
  cmtControls: 'list',
  tzOffset: 'number',
  strict: 'boolean',
  loader: ['object', 'function'],
  allowErrors: 'boolean',
  cache: ['boolean', 'string'],
  encoding: 'string',
};
