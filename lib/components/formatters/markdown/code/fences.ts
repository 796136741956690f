/** What params add to a fenced block: a caption, marked lines, line numbers, and diagrams. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { escapeHtml } from '../../../../util/escape';
import type { MarkdownParams } from '../params';
import { trace, warning } from '../syntax/notes';
import { languageOf } from './language';
import { readNumbers, readTitleAndMarks, type Settings } from './settings';

export function fences(params: MarkdownParams): marked.MarkedExtension {
  const renderer: marked.RendererExtensionFunction = function (token) {
    const code = token as marked.Tokens.Code & { label?: string };
    if (!code.lang) return false;
    // `lang` has lost its backslashes.
    const typed = /^\s*[`~]+(.*)/.exec(code.raw)?.[1]?.trim() ?? '';
    const count = code.text.replace(/\n$/, '').split('\n').length;
    const info = typed.replace(code.label ?? '', '');
    const settings: Settings = { isMarked: new Uint8Array(count), rest: info };
    if (params.lineNumbers) readNumbers(settings);
    if (params.codeTitles) readTitleAndMarks(settings);
    const isDiagram = params.diagrams && languageOf(code.lang)?.toLowerCase() === 'mermaid';
    if (settings.rest === info && !isDiagram) return false;

    const { title, rest, mistake } = settings;
    const lang = rest.replace(/\{[\s,]*\}/, '').trim();
    const html = isDiagram
      ? `<pre class="mermaid">${escapeHtml(code.text)}\n</pre>\n`
      : byLine(this.parser.renderer.code({ ...code, lang }), settings);
    const notes = (mistake ? warning({ typed, ...mistake }) : '') + trace(typed);
    if (!title) return notes + html;
    return `${notes}<figure>\n<figcaption>${escapeHtml(title)}</figcaption>\n${html}</figure>\n`;
  };
  return { extensions: [{ name: 'code', renderer }] };
}

/** A highlighter's element may cross lines. It is ended before each edge of a mark or a number, and begun again. */
function byLine(html: string, { isMarked, firstNumber }: Settings): string {
  const around = /<(code)\b[^>]*>/.exec(html) ?? /<(pre)\b[^>]*>/.exec(html);
  const end = around ? html.lastIndexOf(`</${around[1]}>`) : -1;
  if (!around || end === -1) return html;
  const start = around.index + around[0].length;

  const open: { tag: string; name: string }[] = [];
  const outside = (edge: string): string =>
    open.reduceRight((inner, { name }) => `${inner}</${name}>`, '') +
    edge +
    open.map(({ tag }) => tag).join('');
  const lines = html
    .slice(start, end)
    .split('\n')
    .map((line, index) => {
      // The number is an attribute, so it is not copied or searched with the code.
      const number =
        firstNumber !== undefined && index < isMarked.length
          ? `<span class="line-number" data-line="${firstNumber + index}" aria-hidden="true"></span>`
          : '';
      const before = number + (isMarked[index] ? '<mark>' : '');
      const opening = before && outside(before);
      for (const [tag, slash, name = ''] of line.matchAll(/<(\/?)([a-z][\w-]*)[^<>]*>/gi)) {
        if (slash) open.pop();
        else if (!/^(?:br|wbr|img)$/.test(name)) open.push({ tag, name });
      }
      return opening + line + (isMarked[index] ? outside('</mark>') : '');
    });
  return html.slice(0, start) + lines.join('\n') + html.slice(end);
}
