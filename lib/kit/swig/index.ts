/** Swig, for the steps that run templates: `swig`, and `markdown` for its shortcodes. */
import type { Context, Site } from '../../component';
import { copyData, toList, valueAt } from '../../util/values';
import { zoneOf } from '../options';
import { syntaxOf } from '../tags';
import { makeFilters } from './filters';
import type { SwigParams } from './params';
import { Renderer } from './renderer';

export function addLocals(context: Context, { locals = {} }: SwigParams): void {
  for (const [key, value] of Object.entries(locals)) {
    // The option siteUrl can be read, but is no key of the context: a local by that name wins over it.
    if (context[key] === undefined || !(key in context)) context[key] = copyData(value);
  }
}

/** One for each `params`, which must be frozen. The step must declare the queries of the filters. */
export function rendererOf(params: SwigParams, site: Site): Renderer {
  return site.once(params, 'renderer', () => {
    check(params, site);
    const { autoescape = true, tzOffset, tags = {}, extensions = {} } = params;
    const zone = tzOffset === undefined ? zoneOf(site) : (): number => -tzOffset;
    const filters = makeFilters(params, zone, site, {
      pageFor: (path) => renderer.subject.pageFor?.(path) ?? renderer.subject.context,
      warn: (message, remedy) => renderer.warn(message, remedy),
      stripped: () => renderer.stripped(),
      noteStripped: (value) => renderer.noteStripped(value),
    });
    const escaping =
      autoescape === 'js' || autoescape === 'once' ? autoescape : autoescape !== false && 'html';
    const options = {
      syntax: syntaxOf(params),
      escaping,
      isStrict: params.strict === true,
      filters,
      tags,
      extensions,
      expressions: new Map(),
    } as const;
    const renderer: Renderer = new Renderer(options, zone, params, site);
    return renderer;
  });
}

function check(params: SwigParams, site: Site): void {
  if (params.loader) {
    site.warn('Swig\'s "loader" has no effect: templates are always read from files.', {
      param: 'loader',
      remedy: 'Name their folders in the param "root". See the differences in docs/templates.md.',
    });
  }
  if (!toList<unknown>(params.root).every((folder) => typeof folder === 'string'))
    throw site.error('"root" takes only paths.', { param: 'root' });
  for (const [param, controls] of Object.entries(syntaxOf(params)) as [
    string,
    readonly unknown[],
  ][]) {
    const isPair =
      controls.length === 2 && controls.every((one) => typeof one === 'string' && one.length >= 2);
    if (!isPair || controls[0] === controls[1]) {
      throw site.error(
        `"${param}" must be two different strings, each of two characters or more.`,
        { param },
      );
    }
  }
  for (const [name, tag] of Object.entries(params.tags ?? {})) {
    if (['parse', 'compile'].some((hook) => typeof valueAt(tag, hook) !== 'function')) {
      throw site.error(`The tag "${name}" must be an object: { parse, compile, ends }.`, {
        param: name,
        remedy: 'The single function of the swig of 2013 is now "compile"; see docs/templates.md.',
      });
    }
  }
}
