/** The built-in shortcodes. Their names and arguments are Hugo's, but for `video`. */
import { applyEdits } from '../../../../formats/html';
import { callTagsIn } from '../../../../formats/shortcodes';
import { linkOfPath } from '../../../../kit/page-paths';
import { andThen } from '../../../../util/awaitable';
import { BuildError } from '../../../../util/error';
import { escapeHtml } from '../../../../util/escape';
import { firstOf } from '../../../../util/lists';
import { folderOf, join } from '../../../../util/paths';
import { fromRoot, splitUrl } from '../../../../util/urls';
import { describe, isList, isPlainObject, toText, valueAt } from '../../../../util/values';
import { takeWarnings } from '../syntax/notes';
import { caption, isOn, read, required, startTag } from './arguments';
import type { Shortcode } from './call';
import { figure, video, vimeo, youtube } from './media';

const details: Shortcode = {
  inside: 'markdown',
  needsInside: true,
  run(call, body, tools) {
    const args = read(call, ['summary', 'open', 'class', 'name', 'title'], tools);
    const { summary = 'Details', open, ...attributes } = args;
    const start = startTag('details', { ...attributes, open: isOn(open) });
    return andThen(
      caption(summary, tools),
      (label) => `${start}\n<summary>${label}</summary>\n${body}</details>`,
    );
  },
};

/** It is another way to write a fence. Hugo's options for the colours are left to the stylesheet. */
const highlight: Shortcode = {
  inside: 'text',
  needsInside: true,
  run(call, _, tools) {
    const { lang = '', options = '' } = read(call, ['lang', 'options'], tools, 2);
    const settings = [...options.matchAll(/\b(hl_lines|linenos|linenostart) *= *([^,"`]*)/gi)].map(
      ([, name = '', value = '']) => `${name.toLowerCase()}="${value.trim()}"`,
    );
    const longest =
      call.text.match(/`+/g)?.reduce((most, run) => Math.max(most, run.length), 0) ?? 0;
    const fence = '`'.repeat(longest + 3);
    const info = [/^[\w+#.-]*/.exec(lang)?.[0], ...settings].join(' ');
    const code = applyEdits(
      call.text,
      callTagsIn(call.text).filter((tag) => tag.kind === 'escaped'),
    );
    const isInline = /\bhl_inline *= *true/i.test(options) || !call.isBlock;
    return andThen(tools.convert(`${fence}${info}\n${code}\n${fence}`), (converted) => {
      const html = takeWarnings(converted, ({ message }) =>
        tools.site.warn(message, call.whereIs()),
      );
      return isInline ? html.replace(/^<pre\b[^>]*>|\n(?=<\/code>)|<\/pre>\n?$/g, '') : html;
    });
  },
};

const ENDINGS = ['.md', '/index.md', '/_index.md'];

const ref: Shortcode = {
  inside: 'none',
  run(call, _, tools) {
    const { page, site } = tools;
    const args = read(call, ['path', 'lang', 'outputFormat'], tools);
    const [path, rest] = splitUrl(required(args.path, 'path', call));
    if (path === '') return escapeHtml(rest);
    const folder = join(folderOf(page.srcPath ?? '.'), call.way);
    const language = args.lang ?? page.lang;
    const name = path.replace(/^\/|\/$/g, '');
    // From this file, from the sources' folder, or by an id or a name that only one page has.
    const link =
      firstOf([path, `/${name}`], (one) => linkOfPath(one, folder, language, site)) ??
      firstOf(
        ['', ...ENDINGS],
        (end) => site.ask('link', [name + end, language]) as string | undefined,
      ) ??
      // Hugo ignores the letter case of paths, as wiki links do.
      firstOf(
        [`/${join(folder, name)}`, name].flatMap((one) =>
          ENDINGS.map((end) => one.replace(/\.md$/, '') + end),
        ),
        (one) => (site.ask('wikiLink', [one, language]) as { url?: string }).url,
      );
    if (link !== undefined) return escapeHtml(fromRoot(link) + rest);
    throw new BuildError(`"${path}" is no page of this site, or could be several.`, {
      remedy:
        "Give the path of its source from this file, or from the sources' folder with a / first.",
    });
  },
};

/** Hugo ignores the letter case of keys. */
function inAnyCase(holder: unknown, name: string): unknown {
  const keys = isPlainObject(holder) ? Object.getOwnPropertyNames(holder) : [];
  const key = keys.find((one) => one.toLowerCase() === name.toLowerCase());
  return valueAt(holder, key ?? name) ?? undefined;
}

const param: Shortcode = {
  inside: 'none',
  run(call, _, tools) {
    const name = required(read(call, ['name'], tools).name, 'name', call);
    // Where Hugo's front matter and site settings end up.
    const places = ['', 'params.', 'site.', 'site.params.'];
    const value =
      firstOf(places, (place) => valueAt(tools.page, place + name) ?? undefined) ??
      firstOf(places, (place) => (place + name).split('.').reduce(inAnyCase, tools.page));
    if (value === undefined)
      throw new BuildError(`Neither the page nor the site has a value "${name}".`);
    const items = isList(value) ? value : [value];
    const odd = items.find((item) => isPlainObject(item) || typeof item === 'function');
    if (odd) throw new BuildError(`"${name}" holds ${describe(odd)}, which cannot be printed.`);
    return escapeHtml(items.map(toText).join(', '));
  },
};

export const BUILT_IN = {
  details,
  figure,
  highlight,
  param,
  ref,
  relref: ref,
  video,
  vimeo,
  youtube,
};
