/** Runs the calls in a converted text, inner ones first, and puts what each gives in the place of its marks. */
import type { Awaitable } from '../../../../component';
import { rewriteUrls } from '../../../../formats/html-urls';
import { asParagraphs } from '../../../../formats/paragraph';
import { controlsOf, shield, unshield, type TagSyntax } from '../../../../kit/tags';
import { andThen, attempt, firstAnswer } from '../../../../util/awaitable';
import { escapeRegExp } from '../../../../util/escape';
import { decodePath } from '../../../../util/urls';
import { respelt } from '../assembly/paths';
import { at, DEEPEST_CALL, tooDeep, type Call, type Tools } from './call';
import { ANY_MARK, BLOCK_OPEN, inlineMarks, TAG_END, TAG_START } from './marks';

/** `syntax` is set if swig will run the result. It then runs the tags in a call's inside, and no others. */
export function runCalls(
  html: string,
  calls: readonly Call[],
  syntax: TagSyntax | undefined,
  tools: Tools,
): Awaitable<string> {
  if (!syntax) return fillIn(html, calls, tools);
  const tags: string[] = [];
  const patterns = controlsOf(syntax).map((pair) => pair.map(escapeRegExp).join('[^]*?'));
  const plain = html.replace(new RegExp(patterns.join('|'), 'g'), (tag) => {
    const shown = unshield(tag, syntax);
    return shown === tag ? `${TAG_START}${tags.push(tag) - 1}${TAG_END}` : shown;
  });
  return andThen(fillIn(plain, calls, tools), (result) =>
    shield(result, syntax, TAG_START).replace(
      new RegExp(`${TAG_START}(\\d+)${TAG_END}`, 'g'),
      (_, number: string) => tags[Number(number)] ?? '',
    ),
  );
}

function fillIn(html: string, calls: readonly Call[], tools: Tools): Awaitable<string> {
  // A call in a sentence may give a block, so its paragraph is closed last, as if by one more call.
  const paragraph = calls.length;
  const [open, close] = inlineMarks(paragraph);
  const marked = html.replace(
    /<p>([^<]*(?:<(?!\/?p[\s>])[^<]*)*)<\/p>/g,
    (whole, inside: string) =>
      new RegExp(ANY_MARK).test(inside) && !new RegExp(BLOCK_OPEN).test(inside)
        ? open + inside + close
        : whole,
  );

  const outer: { number: number; html: string }[] = [];
  let result = '';
  let done = 0;
  let isInTag = false;
  const marks = [...marked.matchAll(new RegExp(ANY_MARK, 'g'))];
  const filled = firstAnswer(marks, ({ 0: mark, 1: digits, 2: side, index }) => {
    const [text, number] = [marked.slice(done, index), Number(digits)];
    result += text;
    done = index + mark.length;
    if (/[<>]/.test(text)) isInTag = text.lastIndexOf('<') > text.lastIndexOf('>');
    if (side === '(') {
      outer.push({ number, html: result });
      result = '';
      return undefined;
    }
    let body = '';
    if (side === ')') {
      if (outer.at(-1)?.number !== number) return undefined;
      [body, result] = [result, outer.pop()?.html ?? ''];
    }
    const call = calls[number];
    return andThen(call ? output(call, body, tools) : asParagraphs(body), (given) => {
      result += isInTag ? given.replace(/<[^<>]*>/g, '').replaceAll('"', '&quot;') : given;
      return undefined;
    });
  });
  return andThen(
    filled,
    () => outer.map(({ html }) => html).join('') + result + marked.slice(done),
  );
}

/** By `site.rendering`: how many calls are running. One may run others through the filter `markdown`. */
const running = new WeakMap<object, number>();

function output(call: Call, body: string, tools: Tools): Awaitable<string> {
  const { rendering } = tools.site;
  const depth = running.get(rendering) ?? 0;
  running.set(rendering, depth + 1);
  const html = attempt(
    () => {
      if (depth >= DEEPEST_CALL) throw tooDeep();
      return call.shortcode.run(call, body, tools);
    },
    (error) => {
      throw at(() => call.whereIs(), error);
    },
  );
  return andThen(html, (text) => {
    running.set(rendering, depth);
    return withPathsFromPage(text.trim(), body, call);
  });
}

/** In an included file, a URL that comes from an argument counts from that file. Those in `body` do already. */
function withPathsFromPage(html: string, body: string, call: Call): string {
  if (call.way === '') return html;
  const given = Object.values(call.args).map(String).map(decodePath).join('\n');
  // It is a whole argument, or one of several words, such as a link in a caption.
  const isGiven = (url: string): boolean =>
    new RegExp(`(?<![^\\s(<,"'])${escapeRegExp(decodePath(url))}(?![^\\s)>,"'])`).test(given);
  const start = body === '' ? -1 : html.indexOf(body);
  return rewriteUrls(html, (url, element) => {
    const isInBody = start !== -1 && element.start >= start && element.start < start + body.length;
    if (isInBody || !isGiven(url)) return url;
    const path = respelt(url, call.way);
    call.urls?.push(path);
    return path;
  });
}
