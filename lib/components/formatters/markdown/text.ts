/**
 * The way of one text through the step: the page's content, a value of `keys`, or the input of the filter.
 *
 * 1. assembly/ puts in what it includes, and marks the calls of shortcodes.
 * 2. convert.ts makes HTML of that. It knows nothing of the page, so its result can be remembered.
 * 3. shortcodes/ runs the calls.
 * 4. syntax/settle.ts resolves wiki links, and reports mistakes.
 */
import { resolve, sep } from 'node:path';
import type { Awaitable, Context, Site } from '../../../component';
import { noteAssembly } from '../../../kit/assemblies';
import { andThen } from '../../../util/awaitable';
import type { Job } from './convert';
import type { MarkdownParams } from './params';
import { converterOf, render } from './render';
import { syntaxOn } from './syntax';

interface Page {
  context: Context;
  params: MarkdownParams;
  site: Site;
}

/** Given for the page's content alone. `ready` may have its HTML already, from another thread. */
interface Content {
  ready(markdown: string): string | undefined;
}

/** Has marked find no tag in a line, which it then escapes like any text. */
const NO_HTML = { tokenizer: { tag: () => undefined } };

export function toHtml(job: Job, page: Page, content?: Content): Awaitable<string> {
  const { context, params, site } = page;
  if (params.render) return byOtherEngine(job, page);
  const shortcodes = Boolean(params.shortcodes) && /\{\{[<%]|include=/.test(job.markdown);
  const contents =
    content !== undefined && site.laterSteps.some(({ traits }) => traits.showsContents);
  const convert = (one: Job): Awaitable<string> =>
    render(one, params, site, () => content?.ready(one.markdown));
  if (!shortcodes && !(contents && /\[toc\]|\{: ?toc/i.test(job.markdown)))
    return andThen(convert(job), (html) => settled(html, job, page));

  const { assemble } = require('./assembly') as typeof import('./assembly');
  const { assemblyOf } = require('./assembly/source') as typeof import('./assembly/source');
  const { runCalls } = require('./shortcodes/run') as typeof import('./shortcodes/run');
  const { syntax, refs } = job;
  const reading = { shortcodes, contents, syntax, lex: converterOf(params, site).lex };
  const { markdown, parts, calls, code, warnings } = assemble(
    job.markdown,
    context.srcPath,
    reading,
    params,
    site,
  );
  for (const [message, where] of warnings) site.warn(message, where);
  if (content) noteAssembly(() => assemblyOf(job.markdown, markdown, parts), site);

  const whole = { ...job, markdown, code };
  const forCalls = site.once(params, 'forCalls', () =>
    Object.freeze({
      ...params,
      codeTitles: true,
      lineNumbers: true,
      extensions: [...(params.extensions ?? []), NO_HTML],
    }),
  );
  const tools = {
    page: context,
    site,
    convert: (text: string) => converterOf(forCalls, site)({ markdown: text, refs }),
  };
  const html = andThen(convert(whole), (text) =>
    calls.length > 0 ? runCalls(text, calls, syntax, tools) : text,
  );
  return andThen(html, (text) => settled(text, whole, page));
}

function byOtherEngine(job: Job, { params, site }: Page): Awaitable<string> {
  for (const param of syntaxOn(params)) {
    site.warn(`"${param}" has no effect beside "render".`, {
      param,
      remedy: "Remove it, and use your engine's own setting.",
    });
  }
  return render(job, params, site);
}

function settled(html: string, job: Job, { context, params, site }: Page): string {
  if (params.diagrams && html.includes('<pre class="mermaid">')) checkMermaid(site);
  // The first character of a note: see syntax/notes.ts.
  if (!html.includes('\uFDD0') || syntaxOn(params).length === 0) return html;
  return (require('./syntax/settle') as typeof import('./syntax/settle')).settle(
    html,
    job,
    context,
    site,
  );
}

/** It runs only in the browser, so it is looked for where Node would, and not loaded. */
function checkMermaid(site: Site): void {
  const folders = resolve('.')
    .split(sep)
    .map((_, up) => '../'.repeat(up));
  if (folders.some((folder) => site.exists(`${folder}node_modules/mermaid/package.json`))) return;
  site.warn('Diagrams are shown as code, because Mermaid is not installed.', {
    param: 'diagrams',
    remedy: 'Run: npm install --save-dev mermaid',
  });
}
