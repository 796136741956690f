/**
 * Puts a page's Markdown together before it is converted: included files go in, and each call of a
 * shortcode gives way to a mark. The calls run after the conversion: see shortcodes/run.ts.
 */
import { posix } from 'node:path';
import type { Site, Where } from '../../../../component';
import { pairCalls, type CallTag } from '../../../../formats/shortcodes';
import { CONTENTS_MARK } from '../../../../kit/heading-ids';
import { BuildError, lineAt } from '../../../../util/error';
import { folderOf } from '../../../../util/paths';
import { toText } from '../../../../util/values';
import type { MarkdownParams } from '../params';
import { DEEPEST_CALL, placed, tooDeep, type Call } from '../shortcodes/call';
import { INCLUDE, printing, shortcodeNamed } from '../shortcodes/find';
import { blockMarks, codeMark, inlineMarks, wordMark } from '../shortcodes/marks';
import { excerpt, readInfo } from './excerpts';
import { checkNoCycle, Files, markdownIn } from './files';
import { Source, withMargin, withoutMargin, type File, type Part } from './source';
import { isShown, spotsIn, type Found, type Reading } from './spots';

export interface Assembled {
  markdown: string;
  parts: Part[];
  /** By the numbers in their marks: the calls, and the code that fences include. */
  calls: Call[];
  code: string[];
  warnings: [message: string, where: Where][];
}

type Opener = Extract<CallTag, { name: string }>;

/** Finding a line takes a search of the page. */
const MOST_WARNINGS = 100;

/** `page` is the source that `content` is from. */
export function assemble(
  content: string,
  page: string | undefined,
  reading: Reading,
  params: MarkdownParams,
  site: Site,
): Assembled {
  const file = { folder: folderOf(page ?? '.'), text: content };
  const assembler = new Assembler(page, reading, params, site);
  const parts = assembler.expand(new Source(content, file, 1, 0, false));
  const { calls, code, warnings } = assembler;
  return { markdown: parts.map(({ text }) => text).join(''), parts, calls, code, warnings };
}

class Assembler {
  readonly calls: Call[] = [];
  readonly code: string[] = [];
  readonly warnings: Assembled['warnings'] = [];
  private readonly files: Files;

  constructor(
    private readonly page: string | undefined,
    private readonly reading: Reading,
    private readonly params: MarkdownParams,
    private readonly site: Site,
  ) {
    this.files = new Files(site);
  }

  /** Only the outermost calls are looked at here. The inside of each is a source of its own. */
  expand(source: Source): Part[] {
    const spots = spotsIn(source.text, this.wayTo(source.file), this.reading);
    // What looks like indented code may be inside a call, which takes the indent away.
    const closers = pairCalls(
      spots.flatMap((spot) =>
        spot.type === 'tag' && (!isShown(spot) || spot.setting === 'indented') ? spot.tag : [],
      ),
    );
    const parts: Part[][] = [];
    let done = 0;
    for (const spot of spots) {
      if (spot.start < done) continue;
      const closer = spot.type === 'tag' && !isShown(spot) ? closers.get(spot.tag) : undefined;
      const whereIs = (): Where => source.whereIs(spot.start);
      const replacement = placed(whereIs, () => this.replace(spot, closer, source));
      if (!replacement) continue;
      parts.push([source.part(done, spot.start)], replacement);
      done = (closer ?? spot).end;
    }
    return [...parts.flat(), source.part(done, source.text.length)];
  }

  private wayTo({ folder }: File): string {
    return posix.relative(folderOf(this.page ?? '.'), folder);
  }

  private warn(message: string, remedy: string, source: Source, offset: number): void {
    if (this.warnings.length < MOST_WARNINGS)
      this.warnings.push([message, { ...source.whereIs(offset), remedy }]);
  }

  /** `undefined` if it stays as it is. */
  private replace(spot: Found, closer: CallTag | undefined, source: Source): Part[] | undefined {
    const { start, end } = spot;
    const typed = source.text.slice(start, end);
    const origin = source.originOf(start);
    const as = (text: string): Part[] => [{ text, origin }];
    if (spot.type === 'url') return as(spot.text);
    if (spot.type === 'fence') return as(this.includeCode(typed, source, start));
    if (spot.type !== 'tag') return source.isAlone(start, end) ? as(CONTENTS_MARK) : undefined;

    const { tag } = spot;
    const shown = tag.kind === 'escaped' ? tag.text : typed;
    const asText = (): Part[] => {
      const whereIs = (): Where => source.whereIs(start);
      const call = { shortcode: printing(shown), name: '', args: {}, text: '', way: '', whereIs };
      return as(wordMark(this.calls.push(call) - 1));
    };
    // In code it needs a mark only where Swig would take it for a tag.
    if (isShown(spot) && spot.setting !== 'comment' && !this.params.tagsInCode) return as(shown);
    if (isShown(spot) || tag.kind === 'escaped') return asText();
    if (tag.kind === 'broken') {
      const remedy = `Write it like {{< name key="a value" >}}. To show it as text, write \\${typed}.`;
      if (/^[^{\n]*[>%]\}\}/.test(source.text.slice(end, end + 1000)))
        throw new BuildError('This shortcode cannot be read.', { remedy });
      this.warn(`This "${typed}" is never closed, so it is shown as text.`, remedy, source, start);
      return asText();
    }
    if (tag.kind === 'close') {
      throw new BuildError(`This closes no shortcode "${tag.name}".`, {
        remedy: 'Remove it, or see that the calls before it end in the right order.',
      });
    }
    if (source.depth >= DEEPEST_CALL) throw tooDeep();
    return this.call(tag, closer, source, spot.setting === 'html');
  }

  private call(
    tag: Opener,
    closer: CallTag | undefined,
    source: Source,
    isInHtml: boolean,
  ): Part[] {
    const { name, args, start } = tag;
    const shortcode = shortcodeNamed(name, this.params, this.site);
    if (shortcode.inside === 'none' && closer)
      throw new BuildError(`"${name}" takes nothing inside.`, {
        remedy: 'Remove its closing tag.',
      });
    if (shortcode.needsInside && !closer && tag.kind === 'open') {
      const remedy = `End it with {{< /${name} >}}. If it has no inside, end its tag with />}}.`;
      this.warn(`The shortcode "${name}" is never closed.`, remedy, source, start);
    }

    const { end } = closer ?? tag;
    const typedInside = closer ? source.text.slice(tag.end, closer.start) : '';
    const isAlone = source.isAlone(start, end);
    const isBlock = isAlone || (/^[ \t]*\n|\n[ \t>]*\n/.test(typedInside) && !source.isInline);
    const margin = isAlone && !isInHtml ? source.blockMarginAt(start) : source.marginAt(start);
    const origin = source.originOf(start);
    const ours = (text: string): Part => ({ text, origin, typed: '' });
    // A block gets a line of its own if it starts in a sentence, or too far right.
    const edge = ours(isBlock && (!isAlone || margin !== source.marginAt(start)) ? '\n' : '');

    const included = shortcode === INCLUDE ? this.include(tag, source) : undefined;
    // In a block of HTML, Markdown is read only between the marks of a call.
    if (included && !(isAlone && isInHtml)) {
      const [before, after] = source.gapsAround(start, end, included.text);
      return withMargin([edge, before, ...this.expand(included), after], margin);
    }

    const { text, skipped } = withoutMargin(typedInside, margin);
    const hasBlocks = included !== undefined || (isBlock && typedInside.includes('\n'));
    const line = source.originOf(tag.end).line + skipped;
    const inside =
      closer && shortcode.inside === 'markdown'
        ? new Source(text, source.file, line, source.depth + 1, !hasBlocks)
        : included;
    const urls: string[] = [];
    const whereIs = (): Where => source.whereIs(start);
    const way = this.wayTo(source.file);
    const file = source.file.path;
    const number =
      this.calls.push({ shortcode, name, args, text, isBlock, file, way, whereIs, urls }) - 1;

    const first = { origin, urls, typed: source.text.slice(start, inside ? tag.end : end) };
    if (!inside && !isBlock) return [{ ...first, text: wordMark(number) }];
    const [open, close] = (isBlock ? blockMarks : inlineMarks)(number);
    const gap = inside && hasBlocks ? '\n' : '';
    const last = {
      ...ours(gap + close + (isAlone ? '' : edge.text)),
      origin: source.originOf(end),
    };
    const middle = inside ? this.expand(inside) : [];
    return withMargin([edge, { ...first, text: open + gap }, ...middle, last], margin);
  }

  private include({ args, start }: Opener, source: Source): Source {
    const given = toText(args[0] ?? args.file);
    const extra = Object.keys(args).find((key) => key !== '0' && key !== 'file');
    if (extra !== undefined) {
      const remedy = 'It includes the whole file. Only a fence takes "lines" and "region".';
      const word = /^\d+$/.test(extra) ? toText(args[extra]) : extra;
      this.warn(`"include" takes no argument "${word}".`, remedy, source, start);
    }
    const { path, text } = this.read(given, source, start);
    checkNoCycle(path, source.file, this.page);
    this.files.spend(text);
    const content = markdownIn(text);
    const file = { path, folder: folderOf(path), text, outer: source.file };
    const line = lineAt(text, text.length - content.length);
    return new Source(content.trimEnd(), file, line, source.depth + 1, source.isInline);
  }

  /** Gives the fence's new first line. The code goes in after Swig's tags are found, so none of it is run. */
  private includeCode(info: string, source: Source, offset: number): string {
    const { wanted, rest } = readInfo(info);
    if (wanted.include === undefined) return info;
    const { path, text } = this.read(wanted.include, source, offset);
    const code = excerpt(text, path, wanted);
    this.files.spend(code);
    return `${rest} ${codeMark(this.code.push(code) - 1)}`;
  }

  private read(given: string, source: Source, offset: number): { path: string; text: string } {
    const path = this.files.find(given, source.file);
    if (this.files.isHidden(path)) {
      const remedy =
        'If it is only meant to be included, take it out of the sources, and do not hide it.';
      this.warn(`${path} is hidden, but this page publishes its text.`, remedy, source, offset);
    }
    return { path, text: this.site.read(path) };
  }
}
