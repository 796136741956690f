/** For any engine that reports the files it has read as `dependencies`. */
import type { Awaitable } from '../../../../component';
import { withDependencies } from '../../../../kit/dependencies';
import type { TemplateText } from '../../../../kit/template-files';
import { andThen } from '../../../../util/awaitable';
import {
  optionsFor,
  type Adapter,
  type Options,
  type Rendered,
  type Setting,
  type Template,
} from '../adapter';
import { withDefaults } from '../defaults';

/** jstransformer makes up a `compile` for an engine that only renders, and that drops `dependencies`. */
export const general: Adapter = (source, setting) => {
  const template =
    typeof setting.transformer._tr.compile === 'function'
      ? compiled(source, setting)
      : rendered(source, setting);
  // We cannot see such an engine enter a partial, so the defaults of all hold throughout.
  const defaults = [...setting.partials.values()].map((one) => one.defaults).filter(Boolean);
  if (defaults.length === 0) return template;
  return (locals) => template(defaults.reduce<Options>(withDefaults, locals));
};

/** Compiles the template now, for every page that will use it. */
export function compiled(source: TemplateText, setting: Setting): Template {
  const { transformer, site } = setting;
  const result = withDependencies(
    () => transformer.compile(source.text, optionsWithPartials(source, setting)),
    site,
  );
  // It is a promise only if `compile` gives one.
  return (result as Awaited<typeof result>).fn;
}

/** Renders the template afresh for each page. `amend` may change the list of files it reported. */
export function rendered(
  source: TemplateText,
  setting: Setting,
  amend = (dependencies: string[]) => dependencies,
): Template {
  const { transformer, site } = setting;
  const method = transformer.can('render') ? 'render' : 'renderAsync';
  const render = (locals: Options): Awaitable<Rendered> =>
    andThen(
      transformer[method](source.text, optionsWithPartials(source, setting), locals),
      ({ body, dependencies }) => ({ body, dependencies: amend(dependencies) }),
    );
  return (locals) =>
    andThen(
      withDependencies(() => render(locals), site),
      ({ body }) => body,
    );
}

function optionsWithPartials(source: TemplateText, setting: Setting): Options {
  const texts = [...setting.partials].map(([name, { text }]) => [name, text] as const);
  return {
    ...(texts.length > 0 && { partials: Object.fromEntries(texts) }),
    ...optionsFor(source, setting),
  };
}
