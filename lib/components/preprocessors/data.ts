import type { Component, Context, Site } from '../../component';
import { TABLE_EXTENSIONS } from '../../formats/csv';
import { DATA_EXTENSIONS, SCRIPT_EXTENSIONS } from '../../formats/data';
import { noteHtmlKey } from '../../kit/html-keys';
import { asValues, checkReadable } from '../../kit/side-data';
import { andThen, firstAnswer } from '../../util/awaitable';
import { entriesOf, objectOf } from '../../util/key-order';
import { folderOf, isHtml, join, splitName, withExt } from '../../util/paths';
import { isExternal } from '../../util/urls';
import { isList, isPlainObject } from '../../util/values';

export interface DataParams {
  /** Read a CSV or TSV file that `data` names as a list of rows, and not as text. */
  csv?: boolean;
  /** Also run the `.js`, `.cjs` or `.mjs` file beside a page, and add what it exports. */
  scripts?: boolean;
}

/** Adds the data file beside a page to its context, and loads the files that its `data` key names. */
export const data: Component<DataParams> = {
  params: { csv: 'boolean', scripts: 'boolean' },
  cachePreprocess: true,
  after: ['yafm'],

  preprocess(_, context, { csv = false, scripts }, site) {
    const { srcPath } = context;
    if (srcPath === undefined) return undefined;
    const beside = (endings: readonly string[]): string[] =>
      endings
        .map((ext) => withExt(srcPath, ext))
        .filter((path) => path !== srcPath && site.exists(path));
    const add = (values: unknown, path: string): undefined => {
      for (const [key, value] of Object.entries(asValues(values, path, site)))
        site.infer(context, key, value, { path, key });
    };
    for (const path of beside(DATA_EXTENSIONS)) add(site.readData(path), path);
    const added = firstAnswer(scripts ? beside(SCRIPT_EXTENSIONS) : [], async (path) =>
      add(await site.runScript(path), path),
    );
    return andThen(added, () => loadNamed(context, folderOf(srcPath), csv, site));
  },
};

/** Replaces each path in the page's `data` by what that file holds. */
function loadNamed(context: Context, folder: string, csv: boolean, site: Site): void {
  if (context.data === undefined) return;
  const loaded = (value: unknown, key: string): unknown => {
    if (isList(value)) return value.map((item, index) => loaded(item, `${key}.${index}`));
    if (isPlainObject(value))
      return objectOf(
        entriesOf(value).map(([name, item]) => [name, loaded(item, `${key}.${name}`)]),
      );
    if (!isPath(value, csv)) return value;
    if (isHtml(value)) noteHtmlKey(context, key);
    return load(value, folder, csv, site);
  };
  context.data = loaded(context.data, 'data');
}

function isData(path: string, csv: boolean): boolean {
  const ext = splitName(path)[1].toLowerCase();
  return DATA_EXTENSIONS.includes(ext) || (csv && TABLE_EXTENSIONS.includes(ext));
}

function isPath(value: unknown, csv: boolean): value is string {
  return (
    typeof value === 'string' &&
    !isExternal(value) &&
    (isData(value, csv) || /^\S*\.[a-z]\w*$/i.test(value))
  );
}

/** A path is counted from the page's folder, or else from the project's. */
function load(given: string, folder: string, csv: boolean, site: Site): unknown {
  const places = given.startsWith('/')
    ? [join('.', given)]
    : [join(folder, given), join('.', given)];
  const path = places.find((place) => site.exists(place));
  if (path === undefined)
    throw site.error(`The data file "${places[0]}" does not exist.`, { key: 'data' });
  checkReadable(path, site, 'data');
  return isData(path, csv) ? site.readData(path) : site.read(path);
}
