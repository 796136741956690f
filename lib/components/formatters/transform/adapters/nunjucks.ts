import { posix } from 'node:path';
import type { TemplateFile, TemplateText } from '../../../../kit/template-files';
import { attempt } from '../../../../util/awaitable';
import { lineAt, messageOf } from '../../../../util/error';
import { join, normalise } from '../../../../util/paths';
import { copyData } from '../../../../util/values';
import { optionsFor, type Adapter, type Options, type Setting } from '../adapter';
import { namesIn } from '../defaults';
import { placed } from '../errors';
import { filtersOf } from './nunjucks-filters';

const DEFAULT = '_frontMatterDefault';

/** It does not report the files that it reads, so it gets a loader of ours. */
export const nunjucks: Adapter = (source, setting) => {
  const { site, partials, roots } = setting;
  const asked = new Set<string>();
  const included: TemplateText[] = [];
  // It would throw a mistake in an included file later, from a timer, so the loader looks for one first.
  let failure: unknown;
  const folders = [posix.dirname(source.path ?? source.filename ?? '.'), ...roots];
  const getSource = (name: string): object | null => {
    const places = [
      ...(partials.has(name) ? [partials.get(name)?.path ?? ''] : []),
      ...folders.map((folder) => join(folder, name)),
      normalise(name),
    ];
    for (const place of places) asked.add(place);
    const path = places.find((place) => site.exists(place));
    if (path === undefined) return null;
    const text = textOf(setting.read(path, 'partial'), setting);
    try {
      void placed(
        () => setting.transformer.compile(text, { ...options, filename: path }),
        { path, text },
        'nunjucks',
      );
    } catch (error) {
      failure = error;
      throw error;
    }
    included.push({ path, text });
    return { src: text, path };
  };
  const loader = {
    getSource,
    isRelative: (name: string) => /^\.\.?\//.test(name),
    resolve: (from: string, to: string) => join(posix.dirname(from), to),
  };
  const filters = filtersOf(
    setting,
    () => [source, ...included],
    (error) => (failure = error),
  );
  const globals = {
    ...(setting.options.globals as Options | undefined),
    [DEFAULT]: (path: string, name: string) =>
      copyData(setting.read(path, 'partial').defaults?.[name]),
  };
  const options = { loaders: loader, ...optionsFor(source, setting), filters, globals };
  noteModules(setting);
  const { fn } = setting.transformer.compile(source.text, options);
  return (locals) => {
    failure = undefined;
    const html = attempt(
      () => fn(locals),
      (error) => {
        throw failure ?? withLine(error, source);
      },
    );
    // It loads each file only for the first page that needs it, and they all depend on it.
    for (const path of asked) if (site.exists(path)) site.read(path);
    return html;
  };
};

/** While it renders, Nunjucks counts the line of a call from 0, and gives none for a missing file. */
function withLine(error: unknown, { text, path, filename = path }: TemplateText): unknown {
  const message = messageOf(error);
  const said = [...message.matchAll(/\[Line (\d+)/g)].at(-1)?.[1];
  const isInCall =
    said !== undefined && !/attempted to output null|template not found/.test(message);
  if (isInCall || message.includes('Unable to call `'))
    return Object.assign(error as Error, { line: Number(said ?? 0) + 1 });
  const name = /template not found: (.+)$/.exec(message)?.[1];
  const isInner = [...message.matchAll(/\((.+)\)$/gm)].some(([, file]) => file !== filename);
  const at = name === undefined || isInner ? -1 : text.indexOf(posix.basename(name));
  return at === -1 ? error : Object.assign(error as Error, { line: lineAt(text, at) });
}

/** A file's text, with tags that set its defaults in the place of its front matter, line for line. */
function textOf({ path, text, skipped = 0, defaults }: TemplateFile, { options }: Setting): string {
  if (!defaults) return text;
  const { blockStart = '{%', blockEnd = '%}' } = (options.tags ?? {}) as Record<string, string>;
  const tag = (inside: string): string => `${blockStart} ${inside} ${blockEnd}`;
  const sets = namesIn(defaults).map((name) =>
    tag(
      `set ${name} = ${DEFAULT}(${JSON.stringify(path)}, "${name}") if ${name} is undefined else ${name}`,
    ),
  );
  return `${sets.join('')}${tag('if false')}${'\n'.repeat(skipped)}${tag('endif')}${text}`;
}

/** Its jstransformer loads a filter or an extension that is given by name, so the cache sees no call. */
function noteModules({ options, site, hasCacheKey }: Setting): void {
  if (hasCacheKey) return;
  for (const group of [options.filters, options.extensions]) {
    for (const [name, value] of Object.entries((group ?? {}) as Options)) {
      if (typeof value === 'string')
        site.uncacheable(`loads ${name} for Nunjucks from a module, and the step has no cacheKey`);
    }
  }
}
