/** Loading the engine that a step names, and telling what kind it is. */
import type { Awaitable, Site } from '../../../component';
import { AT_STEP } from '../../../util/error';
import { Packages } from '../../../util/packages';
import { toList } from '../../../util/values';
import type { Options, Transformer } from './adapter';

type Engine = string | object | undefined;

const packageOf = (name: string): string =>
  /^jstransformer-|^@/.test(name) ? name : `jstransformer-${name}`;

/** Whether the engine is one of the project's scripts. */
export const isLocal = (engine: Engine): engine is string =>
  typeof engine === 'string' && /^\.\.?[\\/]/.test(engine);

/** A promise only for a script, which may be an ES module. */
export function transformerOf(engine: Engine, site: Site): Awaitable<Transformer> {
  if (engine === undefined)
    throw site.error('"transform" needs the param "engine", like "handlebars".', AT_STEP);
  if (!isLocal(engine))
    return wrapped(typeof engine === 'string' ? site.require(packageOf(engine)) : engine, site);
  const path = ['', '.js'].map((ending) => engine + ending).find((one) => site.exists(one));
  if (path === undefined)
    throw site.error(`The engine's file "${engine}" does not exist.`, { param: 'engine' });
  return site.runScript(path).then((given) => wrapped(given, site));
}

function wrapped(given: unknown, site: Site): Transformer {
  try {
    return (require('jstransformer') as (engine: unknown) => Transformer)(given);
  } catch (cause) {
    throw site.error(
      '"engine" must be a jstransformer, with a name, an outputFormat and a way to render.',
      { param: 'engine', cause },
    );
  }
}

/** Whether each engine that we know fills values in, which spares loading it to find out. */
const FILLS = new Map(
  Object.entries({
    ejs: true,
    handlebars: true,
    mustache: true,
    nunjucks: true,
    pug: true,
    less: false,
    sass: false,
    scss: false,
  }),
);

/**
 * Whether an engine fills values into a template, which a minifier does not. The interface has no
 * flag for it. One that only renders must take values, and not be from a format to the same one.
 */
export function fillsTemplates(engine: Engine): boolean {
  // A script is run only in a build, so that the preview can follow it.
  if (isLocal(engine)) return false;
  if (typeof engine === 'string') {
    try {
      return (
        FILLS.get(engine) ?? fillsTemplates(new Packages().load([packageOf(engine)])[0] as object)
      );
    } catch {
      // The step reports this when it runs.
      return true;
    }
  }
  const own = Object(engine) as Record<string, unknown>;
  if (Object.keys(own).some((key) => key.startsWith('compile'))) return true;
  if (/minif/.test(String(own.name)) || toList(own.inputFormats).includes(own.outputFormat))
    return false;
  const render = own.render ?? own.renderAsync;
  return typeof render !== 'function' || render.length > 2;
}

/** Whether an engine may await what a helper returns. Of the template engines that we know, only EJS can. */
export function canWait({ name, _tr }: Transformer, options: Options): boolean {
  if (name === 'ejs') return Boolean(options.async);
  return FILLS.get(name) !== true && 'renderAsync' in _tr;
}
