/** The shortcode that a name means: a template in one of the user's folders, or else a built-in one. */
import type { Context, Site } from '../../../../component';
import type { SwigParams } from '../../../../kit/swig/params';
import { BuildError } from '../../../../util/error';
import { escapeHtml } from '../../../../util/escape';
import { join } from '../../../../util/paths';
import { suggest } from '../../../../util/suggest';
import { toList } from '../../../../util/values';
import type { MarkdownParams } from '../params';
import { BUILT_IN } from './built-in';
import type { Shortcode } from './call';

/** Its file is put in the page before that is converted. */
export const INCLUDE: Shortcode = { inside: 'none', run: (_, body) => body };

const OURS: Record<string, Shortcode> = { ...BUILT_IN, include: INCLUDE };

export function printing(text: string): Shortcode {
  return { inside: 'none', run: () => escapeHtml(text) };
}

/** A name has no dots, so it cannot lead out of the folders. */
export function shortcodeNamed(name: string, params: MarkdownParams, site: Site): Shortcode {
  const folders = foldersOf(params, site);
  const path = folders
    .map((folder) => join(folder, `${name}.html`))
    .find((one) => site.exists(one));
  if (path !== undefined) return fromTemplate(path, params, site);
  if (Object.hasOwn(OURS, name)) return OURS[name] as Shortcode;

  const own = folders
    .flatMap((folder) => site.list(folder))
    .flatMap((one) => /^[^.]+(?=\.html$)/.exec(one) ?? []);
  throw new BuildError(`Unknown shortcode "${name}".`, {
    remedy:
      suggest(name, [...own, ...Object.keys(OURS)]) ??
      (folders[0] === undefined
        ? `Write it as ${name}.html, in a folder that the param "shortcodes" names.`
        : `Write it as ${join(folders[0], name)}.html.`),
  });
}

function foldersOf({ shortcodes }: MarkdownParams, site: Site): readonly string[] {
  const folders = typeof shortcodes === 'boolean' ? [] : toList<unknown>(shortcodes);
  if (folders.every((folder) => typeof folder === 'string')) return folders;
  throw site.error('"shortcodes" takes only true, or paths of folders.', { param: 'shortcodes' });
}

function fromTemplate(path: string, params: MarkdownParams, site: Site): Shortcode {
  const text = site.read(path);
  const inside = /(?<![\w.$-])(?:body|text)\s*(?:\||-?\}\})/.test(text);
  const isOptional =
    /\b(?:if|elseif|elif|and|or|not)\s+(?:body|text)\b|\b(?:body|text)\s*\|\s*default/.test(text);
  return {
    // An inside that is never shown as HTML may not be Markdown at all.
    inside: /\b(?:body|include|extends|import)\b/.test(text) ? 'markdown' : 'text',
    needsInside: inside && !isOptional,
    run({ args, text, file }, body, { page }) {
      const { addLocals, rendererOf } =
        require('../../../../kit/swig') as typeof import('../../../../kit/swig');
      const settings = swigParamsFor(params, site);
      addLocals(page, settings);
      const pageFor = (path: unknown): Context | undefined =>
        file !== undefined && Object.values<unknown>(args).includes(path)
          ? (Object.create(page, { srcPath: { value: file } }) as Context)
          : undefined;
      // Arguments come from the page, so a template that one names is no more trusted than they are.
      const subject = { context: page, pageFor, body, isTrusted: false };
      return rendererOf(settings, site).renderPartial(path, { args, body, text, page }, subject);
    },
  };
}

/** Those of the next swig step, if there is one, so that a shortcode has the same filters as a layout. */
function swigParamsFor(params: MarkdownParams, site: Site): SwigParams {
  return site.once(params, 'swig', () => {
    const given: SwigParams = site.laterSteps.find(({ type }) => type === 'swig')?.params ?? {};
    const root = [...toList(given.root ?? '.'), ...foldersOf(params, site)];
    return Object.freeze({ ...given, root, loader: undefined });
  });
}
