/**
 * EJS reads includes while it renders and reports none, and the version that its jstransformer uses
 * has no `includer` option. But each path that it tries comes from its exported `resolveInclude`,
 * and each text from its `fileLoader`.
 */
import { dependOn } from '../../../../kit/dependencies';
import { mayHaveFrontMatter, type TemplateFile } from '../../../../kit/template-files';
import { normalise } from '../../../../util/paths';
import { getOrMake } from '../../../../util/values';
import { withOptions, type Adapter, type Setting, type Transformer } from '../adapter';
import { asCode } from '../defaults';
import { explained, type EjsTemplate } from './ejs-errors';
import { compiled } from './general';

interface Library {
  resolveInclude: (...args: unknown[]) => string;
  fileLoader: (path: string) => Buffer | string;
  Template?: EjsTemplate;
}

type Read = { filename?: string; text: string }[];

const MAIN_FILE = /[\\/]ejs[\\/]lib[\\/]ejs\.js$/;
const librariesFor = new WeakMap<Transformer, Library[]>();

export const ejs: Adapter = (source, setting) => {
  const { transformer, options, site } = setting;
  const libraries = getOrMake(librariesFor, transformer, loadedLibraries);
  if (libraries.length === 0) site.uncacheable('uses an EJS whose includes cannot be followed');
  if (options.async) site.uncacheable('uses EJS with "async", whose includes cannot be followed');
  const run = <T>(work: () => T): T => {
    const read: Read = [{ filename: source.filename ?? source.path, text: source.text }];
    try {
      return watching(libraries, setting, read, work);
    } catch (error) {
      throw explained(error, read, options, libraries[0]?.Template);
    }
  };
  // With `cache`, EJS keeps an include for the life of the process, which outlasts a preview's build.
  const template = run(() => compiled(source, withOptions(setting, { cache: false })));
  return (locals) => run(() => template(locals));
};

/** Every copy of EJS, since the jstransformer does not tell which is its own. */
function loadedLibraries(): Library[] {
  return Object.keys(require.cache)
    .filter((path) => MAIN_FILE.test(path))
    .map((path) => require.cache[path]?.exports as Library);
}

/** Does `work`, and adds each include that it loads to `read`. */
function watching<T>(
  [library, ...others]: Library[],
  setting: Setting,
  read: Read,
  work: () => T,
): T {
  if (!library) return work();
  const { resolveInclude, fileLoader } = library;
  library.resolveInclude = (...args) => {
    const path = resolveInclude(...args);
    dependOn(path, setting.site);
    return path;
  };
  library.fileLoader = (filename) => {
    let text = fileLoader(filename).toString();
    if (mayHaveFrontMatter(text))
      text = withDefaultTags(setting.read(normalise(filename), 'partial'), setting) ?? text;
    read.push({ filename, text });
    return text;
  };
  try {
    return watching(others, setting, read, work);
  } finally {
    Object.assign(library, { resolveInclude, fileLoader });
  }
}

/** A file's text, with code that sets its defaults in the place of its front matter, line for line. */
function withDefaultTags(
  { text, skipped = 0, defaults }: TemplateFile,
  { options }: Setting,
): string | undefined {
  if (!defaults) return undefined;
  const given = options as Partial<Record<string, string>>;
  const {
    delimiter = '%',
    openDelimiter = '<',
    closeDelimiter = '>',
    localsName = 'locals',
  } = given;
  const tag = (code: string): string =>
    `${openDelimiter}${delimiter} ${code} ${delimiter}${closeDelimiter}`;
  const enter = `var __lacking = Object.entries(${asCode(defaults)}).filter(([key]) => ${localsName}[key] === undefined); for (const [key, value] of __lacking) ${localsName}[key] = value;`;
  // The older form, `<% include name %>`, shares its locals with the template around it.
  const leave = `for (const [key] of __lacking) delete ${localsName}[key];`;
  return `${tag(enter + '\n'.repeat(skipped))}${text}${tag(leave)}`;
}
