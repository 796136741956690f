/** Telling a layout that is written in Markdown from one in HTML, for a step that comes before `markdown`. */
import type { Context, Site } from '../component';
import { splitName } from '../util/paths';
import { readTemplate, type TemplateFile } from './template-files';
import { findTemplate, layoutOf, type LayoutParams, type Lookup } from './templates';

const PRINTS_BODY = /(?:\{\{[{~&-]*|<%[-=])\s*body\b/;

/** Whether Markdown would convert the page where its layout puts it, as would the layouts around that. */
export type HasMarkdownLayout = (context: Context, params: LayoutParams, site: Site) => boolean;

/** Makes the trait `hasMarkdownLayout`. A step that has it applies its other layouts after `markdown`. */
export function markdownLayoutTest(
  endingsOf: (site: Site) => readonly string[],
): HasMarkdownLayout {
  return (context, params, site) => {
    const layout = layoutOf(params.layout, context, site);
    if (!layout) return false;
    return site.once(params, `is Markdown\n${layout.from}\n${layout.name}`, () =>
      areAllMarkdown({ ...layout, roots: params.root, endings: endingsOf(site) }, site),
    );
  };
}

function areAllMarkdown(lookup: Lookup, site: Site): boolean {
  const seen = new Set<string>();
  let path = findTemplate(lookup, site);
  while (path !== undefined && !seen.has(path)) {
    seen.add(path);
    const layouts = { roots: lookup.roots, endings: [...lookup.endings, splitName(path)[1]] };
    const file = readTemplate(path, { output: 'html', layouts }, site);
    if (!isMarkdown(file)) return false;
    path = file.outer;
  }
  return seen.size > 0;
}

function isMarkdown({ path, text }: TemplateFile): boolean {
  if (/\.(?:md|markdown)(?:\.\w+)?$/i.test(path)) return true;
  if (/\.(?:pug|jade)$/.test(path)) return false;
  // A block of HTML lasts until a blank line. After one, an indented tag would be shown as code.
  const blocks = text.split(/(?:^|\n)(?:[ \t]*\r?\n)+/).filter(Boolean);
  if (blocks.some((block) => /^(?: {4}|\t)\s*[<{]/.test(block))) return false;
  const block = (blocks.find((one) => PRINTS_BODY.test(one)) ?? blocks[0] ?? '').trimStart();
  // A template's tag, such as one for a header, most likely gives HTML.
  return block.search(PRINTS_BODY) === 0 || !/^(?:<|\{[{%#])/.test(block);
}
