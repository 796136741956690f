import type { Awaitable, Component, Context, Site } from '../../../component';
import { IMAGE_QUERIES } from '../../../kit/images/orders';
import { LIST_QUERIES } from '../../../kit/list-filters';
import { markdownLayoutTest } from '../../../kit/markdown-layouts';
import { optsOut } from '../../../kit/tags';
import { LINK_QUERIES } from '../../../kit/targets';
import { outputKindOf, readTemplate, type OutputKind } from '../../../kit/template-files';
import { LAYOUT_KINDS, layoutOf, requireTemplate, type LayoutParams } from '../../../kit/templates';
import { andThen } from '../../../util/awaitable';
import { toList, valueAt } from '../../../util/values';
import type { Setting, Transformer } from './adapter';
import { compile, isKnown } from './engines';
import { setPage } from './filters';
import { watchedOptions, watchHelpers } from './helpers';
import { runLayout } from './layouts';
import { partialsOf } from './partials';
import { canWait, fillsTemplates, isLocal, transformerOf } from './transformer';
import { waitingFor } from './waiting';

export interface TransformParams extends LayoutParams {
  /** A jstransformer; its name, `"pug"` for the package jstransformer-pug; or its file, `"./my.js"`. */
  engine?: string | object;
  engineOptions?: Record<string, unknown>;
  /** Patterns of files that templates can include by name. */
  partials?: string | string[];
}

/** Runs the content, and then a layout, through any jstransformer. */
export const transform: Component<TransformParams> = {
  params: {
    engine: ['string', 'object'],
    engineOptions: 'object',
    ...LAYOUT_KINDS,
    partials: ['string', 'list'],
  },
  queries: { ...LINK_QUERIES, ...LIST_QUERIES, ...IMAGE_QUERIES },
  traits: ({ engine, layout }) => ({
    appliesLayouts: () => Boolean(layout) || fillsTemplates(engine),
    // This cannot wait for a script, to learn its extensions.
    hasMarkdownLayout: markdownLayoutTest((site) =>
      isLocal(engine) ? ['.html'] : endingsOf(transformerOf(engine, site) as Transformer),
    ),
  }),

  format(content, context, params, site) {
    if (params.layoutOnly || optsOut(context, site)) return content;
    return andThen(settingFor(context, params, site), (setting) => {
      const template = compile({ text: content, filename: context.srcPath }, setting);
      const locals = localsOf(context, false, setting);
      return waitingFor(() => template(locals), site);
    });
  },

  hasLayout: (context, params, site) => layoutOf(params.layout, context, site) !== undefined,

  wrap(body, context, params, site) {
    const layout = layoutOf(params.layout, context, site);
    if (!layout) return body;
    return andThen(settingFor(context, params, site), (setting) => {
      const path = site.once(params, `find\n${layout.from}\n${layout.name}`, () =>
        requireTemplate(
          { ...layout, roots: params.root, endings: endingsOf(setting.transformer) },
          'layout',
          site,
        ),
      );
      return runLayout(path, Object.assign(localsOf(context, true, setting), { body }), setting);
    });
  },
};

/**
 * A plain object, since engines copy what they are given. A copy would work out every derived field,
 * so only a layout has those enumerable: in the content, `summary` would need itself.
 */
function localsOf(context: Context, isLayout: boolean, setting: Setting): Record<string, unknown> {
  const locals = watchHelpers({ ...context }, setting);
  // The option siteUrl is below all other values, and so below the engine's own globals.
  if (context.siteUrl !== undefined && valueAt(setting.options, 'globals.siteUrl') === undefined)
    locals.siteUrl = context.siteUrl;
  for (const key of Object.getOwnPropertyNames(context).filter(
    (name) => !Object.hasOwn(locals, name),
  )) {
    Object.defineProperty(locals, key, { get: () => context[key], enumerable: isLayout });
  }
  return Object.defineProperty(locals, 'body', {
    value: locals.body,
    writable: true,
    enumerable: true,
  });
}

function endingsOf({ inputFormats }: Transformer): string[] {
  return [...inputFormats, 'html'].map((format) => `.${format}`);
}

function settingFor(context: Context, params: TransformParams, site: Site): Awaitable<Setting> {
  setPage(context, site);
  return andThen(
    site.once(params, 'engine', () => transformerOf(params.engine, site)),
    (transformer) => settingOf(transformer, params, outputKindOf(context), site),
  );
}

function settingOf(
  transformer: Transformer,
  params: TransformParams,
  output: OutputKind,
  site: Site,
): Setting {
  return site.once(params, `setting\n${output}`, () => {
    if (!isKnown(transformer) && !('cacheKey' in params))
      site.uncacheable(`uses the engine ${transformer.name}, which has no cacheKey`);
    const layouts = { roots: params.root, endings: endingsOf(transformer) };
    const read: Setting['read'] = (path, role) =>
      site.once(params, `read\n${output}\n${role}\n${path}`, () =>
        readTemplate(path, { output, layouts: role === 'layout' ? layouts : undefined }, site),
      );
    const given = params.engineOptions ?? {};
    const waits = canWait(transformer, given);
    const options = waits ? given : watchedOptions(given, site);
    const setting: Setting = {
      transformer,
      options,
      partials: partialsOf(params.partials, { transformer, options, read, site }),
      roots: toList(params.root ?? '.'),
      canWait: waits,
      hasCacheKey: 'cacheKey' in params,
      read,
      compileOnce: (source) =>
        site.once(params, `compile\n${output}\n${source.skipped}\n${source.path}`, () =>
          compile(source, setting),
        ),
      site,
    };
    return setting;
  });
}
