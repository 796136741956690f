/** Sass reports the files it loaded, but not the places where a new file would be found first. */
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import type { Site } from '../../../../component';
import { dependOn } from '../../../../kit/dependencies';
import type { TemplateText } from '../../../../kit/template-files';
import { attempt } from '../../../../util/awaitable';
import { escapeRegExp } from '../../../../util/escape';
import { toList } from '../../../../util/values';
import { withOptions, type Adapter } from '../adapter';
import { rendered } from './general';

const ENDINGS = ['.scss', '.sass', '.css', '.import.scss', '.import.sass'];
const ENDING = /(?:\.import)?\.(?:s[ac]|c)ss$/;

export const sass: Adapter = (source, setting) => {
  const { options, site } = setting;
  const loadPaths = ['.', ...toList(options.includePaths as string[] | undefined)];
  // Returning null leaves the import to Sass. `from` is a path, or "stdin" for a text with no file.
  const observer = (url: string, from: string): null => {
    const folders = isAbsolute(from) ? [dirname(from), ...loadPaths] : loadPaths;
    folders.some((folder) => lookFor(resolve(folder, url), site));
    return null;
  };
  const importer = [observer, ...toList(options.importer)];
  const file = (options.file as string | undefined) ?? fileOf(source);
  const template = rendered(source, withOptions(setting, { importer, file }), (loaded) => {
    const dependencies = loaded.filter((path) => file === undefined || path !== resolve(file));
    // Sass asks no importer about a file that it finds beside the one importing it.
    for (const path of dependencies) lookFor(importedAs(path), site);
    return dependencies;
  });
  return (locals) =>
    attempt(
      () => template(locals),
      (error) => {
        // It reports no files when it fails, and the preview must see this one being mended.
        const broken = (error as { file?: unknown } | undefined)?.file;
        if (typeof broken === 'string' && isAbsolute(broken)) dependOn(broken, site);
        throw error;
      },
    );
};

/**
 * Sass looks beside `file` first, and takes no notice of `filename`. A stylesheet that imports its
 * own name means one in `includePaths`, and would find itself.
 */
function fileOf({ text, path, filename = path }: TemplateText): string | undefined {
  if (filename === undefined) return undefined;
  const name = escapeRegExp(basename(filename).replace(ENDING, '').replace(/^_/, ''));
  const ownName = new RegExp(`@(?:import|use|forward)\\s+["']_?${name}(?:\\.s[ac]ss)?["']`);
  return ownName.test(text) ? undefined : filename;
}

/** The shortest way to import a file: `a/b` for `a/_b.scss` and for `a/b/_index.scss`. */
function importedAs(path: string): string {
  const name = basename(path).replace(ENDING, '').replace(/^_/, '');
  return name === 'index' ? dirname(path) : resolve(dirname(path), name);
}

/** Asks about every file that an import of `path` can mean. Returns whether there is one. */
function lookFor(path: string, site: Site): boolean {
  const name = basename(path);
  const names = ENDING.test(name)
    ? [name, `_${name}`]
    : [name, `_${name}`, `${name}/index`, `${name}/_index`].flatMap((stem) =>
        ENDINGS.map((ending) => stem + ending),
      );
  return names.filter((one) => site.exists(resolve(dirname(path), one))).length > 0;
}
