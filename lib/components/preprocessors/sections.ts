import type { Component, Site } from '../../component';
import { FENCED_CODE } from '../../formats/markdown';
import { noteHtmlKey } from '../../kit/html-keys';
import { checkReadable } from '../../kit/side-data';
import { entriesOf, objectOf } from '../../util/key-order';
import { folderOf, isHtml, join, splitName } from '../../util/paths';
import { isPlainObject } from '../../util/values';

export interface SectionsParams {
  /** Also take the text files beside the page that are not pages themselves, each by its name. */
  files?: boolean;
}

type Sibling = [name: string, file: { path: string; text: string }];

const BLOCK = `${FENCED_CODE}|^<<(?<name>\\w+)[ \\t]*$(?:\\n(?<text>[^]*?)^\\k<name>;[ \\t]*(?:\\n|$))?`;

/** Moves each block from a line `<<name` to a line `name;` out of the content, into `sections.name`. */
export const sections: Component<SectionsParams> = {
  params: { files: 'boolean' },
  cachePreprocess: true,
  after: ['yafm'],

  preprocess(content, context, params, site) {
    const blocks = new Map<string, string>();
    let rest = '';
    let done = 0;
    for (const { 0: whole, index: offset, groups: { name, text } = {} } of content.matchAll(
      new RegExp(BLOCK, 'gm'),
    )) {
      if (name === undefined) continue;
      const span = { content, offset, length: name.length + 2 };
      if (text === undefined)
        throw site.error(`The section "${name}" is never closed.`, {
          span,
          remedy: `End it with a line "${name};".`,
        });
      if (blocks.has(name)) throw site.error(`The section "${name}" is given twice.`, { span });
      blocks.set(name, text);
      rest += content.slice(done, offset);
      done = offset + whole.length;
    }

    const { srcPath } = context;
    const files =
      params.files && srcPath !== undefined ? siblingsOf(folderOf(srcPath), params, site) : [];
    const given = isPlainObject(context.sections) ? context.sections : {};
    const texts = files.map(([name, { text }]) => [name, text] as const);
    context.sections = objectOf<unknown>([...texts, ...blocks, ...entriesOf(given)]);
    for (const [name, { path }] of new Map(files)) {
      if (isHtml(path) && !blocks.has(name) && !Object.hasOwn(given, name))
        noteHtmlKey(context, `sections.${name}`);
    }
    return rest + content.slice(done);
  },
};

function siblingsOf(folder: string, params: SectionsParams, site: Site): Sibling[] {
  return site.once(params, folder, () =>
    site.list(folder).flatMap((name): Sibling[] => {
      const path = join(folder, name);
      if (!/^[^.].*\.(?:md|markdown|html?|txt)$/i.test(name) || site.isPage(path)) return [];
      checkReadable(path, site);
      return [[splitName(name)[0], { path, text: site.read(path) }]];
    }),
  );
}
