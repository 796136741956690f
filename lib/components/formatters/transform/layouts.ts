/** Running a layout, and those that it is wrapped in. */
import type { Awaitable, Site } from '../../../component';
import { checkNoCycle, type TemplateFile } from '../../../kit/template-files';
import { BODY_ELSEWHERE, warnOfLostBody } from '../../../kit/templates';
import { andThen } from '../../../util/awaitable';
import { lineAt } from '../../../util/error';
import { escapeRegExp } from '../../../util/escape';
import { valueAt } from '../../../util/values';
import type { Options, Setting } from './adapter';
import { withDefaults, withValues } from './defaults';
import { fillsTemplates } from './transformer';
import { waitingFor } from './waiting';

/** `locals` has the `body`, and `inner` the paths of the layouts that made it. */
export function runLayout(
  path: string,
  locals: Options,
  setting: Setting,
  inner: readonly string[] = [],
): Awaitable<string> {
  checkNoCycle(inner, path);
  const file = setting.read(path, 'layout');
  const all = withDefaults(locals, file.defaults);
  const template = setting.compileOnce(file);
  return andThen(
    waitingFor(() => template(all), setting.site),
    (body) => {
      checkBody(file, all, body, setting);
      return file.outer === undefined
        ? body
        : runLayout(file.outer, withValues(all, { body }), setting, [...inner, path]);
    },
  );
}

/** A tag that prints one of these names, in the syntax of any usual engine. */
const printing = (names: readonly string[]): RegExp =>
  new RegExp(
    `(?:\\{\\{[{~&-]?|<%[-=]|[!#]\\{|\\S*=(?= ))[ \\t]*(${names.map(escapeRegExp).join('|')})(?![\\w.-])`,
  );
const PRINTS_BODY = printing(['body']);
const PRINTS_OTHER = printing(BODY_ELSEWHERE);
const printedBy = new WeakMap<TemplateFile, RegExpExecArray | null>();

/** Warns if the page was left out by mistake. */
function checkBody(file: TemplateFile, locals: Options, result: string, setting: Setting): void {
  const { site, transformer } = setting;
  const { path, text, skipped = 0 } = file;
  if (!fillsTemplates(transformer._tr) && PRINTS_BODY.test(text) && PRINTS_BODY.test(result))
    warnOfUnfilled(path, transformer.name, site);

  if (!printedBy.has(file))
    printedBy.set(file, PRINTS_BODY.test(text) ? null : PRINTS_OTHER.exec(text));
  const match = printedBy.get(file);
  const name = match?.[1];
  if (!match || name === undefined || valueAt(locals, name) !== undefined) return;
  if (!result.includes((locals.body as string).trim()))
    warnOfLostBody(name, { path, line: skipped + lineAt(text, match.index) }, site);
}

function warnOfUnfilled(path: string, engine: string, site: Site): void {
  site.warn(`The engine ${engine} runs no templates, so the page is not put into this layout.`, {
    path,
    remedy: 'Have a step before it, such as "swig", apply the layout.',
  });
}
