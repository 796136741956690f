/** What `require('jstatic')` gives: the Node API, and the types for Gruntfiles and components. */
import type { Config } from '../lib/plan/types';
import type { BuildOptions, BuildResult } from './api';
import { whyNotThisNode } from './node-version';

export type { Component, Content, Context, Page, Site, Where } from '../lib/component';
export type { Config, Entry, Formatter, Options, Preprocessor, Target } from '../lib/plan/types';
export type { BuildOptions, BuildResult, Problem } from './api';

/**
 * Builds a site, as `grunt jstatic` does and with the same cache. `config` is the `jstatic` section of a
 * Gruntfile. It prints nothing and does not reject: whatever is wrong is among the `errors`.
 */
export async function build<Own = object>(
  config: Config<Own>,
  options: BuildOptions = {},
): Promise<BuildResult> {
  const call = new Error();
  const message = whyNotThisNode();
  if (message) return { errors: [{ message }], warnings: [], written: [], removed: [] };
  const { libraries } = require('./load') as typeof import('./load');
  return libraries.api().buildTargets(config, options, call);
}
