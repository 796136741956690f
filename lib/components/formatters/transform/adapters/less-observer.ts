/**
 * A Less plugin that changes nothing, and tells the cache what the result depends on. Less's own
 * list has only the imports that it found: not the files of `data-uri()` and `image-size()`, nor
 * the places where it looked in vain.
 */
import { isAbsolute, join } from 'node:path';
import type { Site } from '../../../../component';
import { dependOn } from '../../../../kit/dependencies';
import { normalise } from '../../../../util/paths';
import { toList } from '../../../../util/values';
import type { Options, Setting } from '../adapter';

interface Less {
  FileManager: new () => { tryAppendLessExtension(name: string): string };
}

interface PluginManager {
  addFileManager(manager: object): void;
  addPreProcessor(processor: { process(text: string): string }, priority: number): void;
}

/** A comment, or else what can hold the start of one without being one: a string or a bare URL. */
const COMMENT = /("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|url\([^"')]*\))|\/\*.*?\*\/|\/\/[^\n]*/gs;

/** The option `plugins` for Less: those in `options`, then ours. `noted` gets the paths it notes. */
export function lessPlugins(
  options: Options,
  { site, hasCacheKey }: Setting,
  noted = new Set<string>(),
): unknown[] {
  const given = toList<unknown>(options.plugins);
  for (const name of given) {
    if (typeof name === 'string' && !hasCacheKey)
      site.uncacheable(`uses the Less plugin ${name}, and the step has no cacheKey`);
  }
  // Less adds these to the source after the preprocessors have seen it.
  noteScripts(JSON.stringify([options.globalVars, options.modifyVars]), site);

  const lookFor = (name: string, folder: string, { paths }: Options): false => {
    const places = isAbsolute(name)
      ? [name]
      : [folder, ...toList(paths as string[] | undefined), '.'].map((one) => join(one, name));
    for (const path of places) {
      noted.add(normalise(path));
      if (dependOn(path, site)) break;
    }
    return false;
  };
  const install = (less: Less, manager: PluginManager): void => {
    // Less offers each file to the last manager first. This one declines them all.
    manager.addFileManager({
      supportsSync: lookFor,
      supports(name: string, folder: string, context: Options) {
        // Whether Less will add the extension depends on the kind of import, which it does not pass.
        lookFor(new less.FileManager().tryAppendLessExtension(name), folder, context);
        return lookFor(name, folder, context);
      },
    });
    manager.addPreProcessor({ process: (text) => (noteScripts(text, site), text) }, Infinity);
  };
  return [...given, { install }];
}

/** JavaScript in a stylesheet can read anything. Less 2 runs it inside strings too. */
function noteScripts(text: string, site: Site): void {
  if (!/`|@plugin/.test(text)) return;
  const code = text.replace(COMMENT, '$1');
  if (/`[^`]+`/.test(code)) site.uncacheable('runs JavaScript between backticks in Less');
  if (/@plugin\s/.test(code)) site.uncacheable('runs JavaScript through @plugin in Less');
}
