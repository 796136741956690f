/** The names by which templates can include the files of the param `partials`. */
import { posix } from 'node:path';
import { numbered } from '../../../kit/numbered';
import type { TemplateFile } from '../../../kit/template-files';
import { groupBy } from '../../../util/lists';
import { commonFolder, folderOf, splitName, withExt, within } from '../../../util/paths';
import { valueAt } from '../../../util/values';
import type { Setting } from './adapter';

/**
 * Each is under its path from the folder that they share, with no extension, and under its bare name.
 * It is also under both without their numbers, where no other partial has or could have that name.
 */
export function partialsOf(
  patterns: string | string[] | undefined,
  { transformer, options, read, site }: Pick<Setting, 'transformer' | 'options' | 'read' | 'site'>,
): Map<string, TemplateFile> {
  const paths = patterns === undefined ? [] : site.glob(patterns);
  const top = commonFolder(paths.map(folderOf));
  const files = paths.map((path) => read(path, 'partial'));
  const pathName = ({ path }: TemplateFile): string => withExt(within(top, path) ?? path, '');
  const partials = new Map([
    ...files.map((file) => [splitName(file.path)[0], file] as const),
    ...files.map((file) => [pathName(file), file] as const),
  ]);

  const claims = groupBy(files, (file) => {
    const parts = pathName(file).split('/');
    const short = parts.map((part) => numbered(part)?.rest ?? part).join('/');
    return new Set([short, posix.basename(short)]);
  });
  const givenElsewhere = [options.partials, valueAt(transformer._tr.handlebars, 'partials')];
  for (const [name, [file, rival]] of claims) {
    const isFree = !partials.has(name) && givenElsewhere.every((all) => !valueAt(all, name));
    if (file && !rival && isFree) partials.set(name, file);
  }
  return partials;
}
