/** Containers between lines of colons: `:::tip`, `::: details`, `::: tabs` and `::: code-group`. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import type { MarkdownParams } from '../params';
import { trace, warning } from '../syntax/notes';
import { blocksOf, CLOSER, endOfText, lineFrom, OPENER, type Token } from '../syntax/tree';
import { box, codeTab, tab, tabs } from './boxes';
import { container, type Container } from './container';

const BULLETS = /^[ \t]*(?:(?:[-*+]|\d+[.)]) +)*/;

/** Takes the place of `lheading`, which marked calls once it knows that no other block starts here. */
export function paragraphBeforeColons(
  this: marked.Tokenizer,
  source: string,
): marked.Tokens.Heading | false {
  // In a list item, each line may start a block anyway.
  if (!this.lexer.state.top) return false;
  const isFence = (line: string): boolean => OPENER.test(line) || CLOSER.test(line);
  const end = endOfText(this, source, 0, isFence);
  if (!isFence(lineFrom(source, end))) return false;
  return (this.paragraph(source.slice(0, end)) ?? false) as marked.Tokens.Heading | false;
}

export function betweenColons(
  lexer: marked.Lexer,
  source: string,
  params: MarkdownParams,
): Token | undefined {
  if (!/^ {0,3}:::/.test(source)) return undefined;
  const first = lineFrom(source, 0);
  const asText = (typed: string): Token[] => blocksOf(lexer, `\\${typed.trim()}`);
  if (CLOSER.test(first)) {
    const typed = first.trim();
    const message = `This "${typed}" closes no ${params.alerts ? 'alert' : 'box'}.`;
    const remedy = 'Remove it, or open the box with a line like ":::note".';
    return container(warning({ typed, message, remedy }), asText(typed), '', first);
  }
  if (!OPENER.test(first)) return undefined;

  /** `last` is the line that closes it, if one does. */
  const read = (start: number, end: number, last = ''): Container => {
    const line = lineFrom(source, start);
    const [, name = '', bracketed, title = bracketed ?? ''] = OPENER.exec(line) ?? [];
    const typed = line.slice(0, line.indexOf(name) + name.length).trim();
    const raw = source.slice(start, end + last.length);
    const inside = (): Token[] => blocksOf(lexer, source.slice(start + line.length, end));
    const token = named(name.toLowerCase(), title.trim(), lexer, params);
    if (!token) {
      const message = `"${typed}" is shown as text, since its param of markdown is off.`;
      const remedy = 'Set "alerts" for boxes, "folding" for details, or "tabs".';
      const tokens = [...asText(line), ...inside(), ...(last ? asText(last) : [])];
      return container(warning({ typed, message, remedy }), tokens, '', raw);
    }
    const blocks = inside();
    token.tokens = token.tokens.concat(token.isCodeGroup ? blocks.map(asCodeTab) : blocks);

    const message = `This ${params.alerts ? 'alert' : 'box'} is not closed.`;
    const mistake = last ? '' : warning({ typed, message, remedy: 'End it with a line of ":::".' });
    const open = mistake + trace(typed) + token.open;
    return { ...token, raw, open, close: token.close + (last && trace(last.trim())) };
  };
  const { closer, unclosed } = findCloser(source);
  if (closer !== undefined) return read(0, closer, lineFrom(source, closer));
  // Each runs to the next, so that the rest is searched once, however many there are.
  const tokens = unclosed.map((start, index) => read(start, unclosed[index + 1] ?? source.length));
  return container('', tokens, '', source);
}

/** The empty container for the word after the colons; `undefined` if no param that is on knows it. */
function named(
  name: string,
  title: string,
  lexer: marked.Lexer,
  params: MarkdownParams,
): Container | undefined {
  if (params.tabs && name === 'tabs') return tabs([]);
  if (params.tabs && name === 'code-group') return { ...tabs([]), isCodeGroup: true };
  if (params.tabs && name === 'tab') return tab(title || 'Tab', [], lexer);
  if (params.folding && name === 'details') {
    const rest = title.replace(/\{ ?open ?\}$/, '');
    return box({ title: rest, fold: rest === title ? 'closed' : 'open' }, [], lexer);
  }
  return params.alerts ? box({ kind: name, title }, [], lexer) : undefined;
}

/** A fence gets the title in its brackets, or else its language. */
function asCodeTab(token: Token): Token {
  if (token.type !== 'code') return token;
  const info = (token.lang as string | undefined) ?? '';
  const [typed = '', title] = /(?<![=\w]=)\[((?:[^[\]]|\[[^[\]]*\])+)\]/.exec(info) ?? [];
  const lang = info.replace(typed, ' ').trim();
  return codeTab(title ?? /^[\w+#-]+/.exec(lang)?.[0] ?? 'Code', { ...token, lang, label: typed });
}

/** The line that closes the container on the first line; or else the lines of all that stay open. */
function findCloser(source: string): { closer?: number; unclosed: number[] } {
  const open: number[] = [];
  let codeEnd: RegExp | undefined;
  for (let at = 0, line; (line = lineFrom(source, at)); at += line.length) {
    const margin = BULLETS.exec(line)?.[0].length ?? 0;
    const text = line.slice(margin);
    if (codeEnd) {
      if (codeEnd.test(line)) codeEnd = undefined;
      continue;
    }
    const [fence] = /^(?:`{3,}(?=[^`]*$)|~{3,})/.exec(text) ?? [];
    if (fence) codeEnd = new RegExp(`^[ \\t]{0,${margin + 3}}${fence[0]}{${fence.length},}\\s*$`);
    else if (margin > 3 || line.startsWith('\t')) continue;
    else if (OPENER.test(text)) open.push(at);
    else if (CLOSER.test(line) && open.pop() === 0) return { closer: at, unclosed: [] };
  }
  return { unclosed: open.filter((at) => OPENER.test(lineFrom(source, at))) };
}
