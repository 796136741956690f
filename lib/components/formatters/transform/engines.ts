/**
 * One way to call every jstransformer. The interface leaves partials and the files that an engine
 * reads to each engine, so those that we know are adapted.
 */
import type { Awaitable } from '../../../component';
import type { TemplateText } from '../../../kit/template-files';
import type { Adapter, Setting, Template, Transformer } from './adapter';
import { ejs } from './adapters/ejs';
import { general } from './adapters/general';
import { handlebars } from './adapters/handlebars';
import { less } from './adapters/less';
import { lodash } from './adapters/lodash';
import { mustache } from './adapters/mustache';
import { nunjucks } from './adapters/nunjucks';
import { pug } from './adapters/pug';
import { sass } from './adapters/sass';
import { placed } from './errors';
import { checked } from './promises';

/** These adapters see all that a result depends on, or else call `site.uncacheable`. */
const KNOWN = new Map<string, Adapter>(
  Object.entries({ handlebars, less, mustache, nunjucks, pug }),
);

/** These follow files only. A template can still use the clock or chance unseen. */
const FILES_ONLY = new Map<string, Adapter>(Object.entries({ ejs, lodash, sass, scss: sass }));

/** Whether we know that this engine's result depends only on what the cache sees. */
export function isKnown({ name }: Transformer): boolean {
  return KNOWN.has(name);
}

export function compile(source: TemplateText, setting: Setting): Template {
  const { name } = setting.transformer;
  const guarded = <T>(work: () => Awaitable<T>): Awaitable<T> => placed(work, source, name);
  const adapter = KNOWN.get(name) ?? FILES_ONLY.get(name) ?? general;
  const plain = guarded(() => adapter(source, setting)) as Template;
  const template = setting.canWait ? plain : checked(plain, source);
  return (locals, ...more) => guarded(() => template(locals, ...more));
}
