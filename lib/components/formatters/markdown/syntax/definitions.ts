/** Definition lists: lines of terms, and below them each meaning after a colon. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import type { MarkdownParams } from '../params';
import { blocksOf, CLOSER, continuesText, endOfText, lineFrom, OPENER, type Token } from './tree';

const COLON = /^ {0,3}:(?: {1,4}(?! )|[ \t])(?=[ \t]*\S)/;

export function definitionLists({ alerts, folding, tabs }: MarkdownParams): marked.MarkedExtension {
  const readsColons = [alerts, folding, tabs].includes(true);
  const endsText = (line: string): boolean =>
    COLON.test(line) || (readsColons && (OPENER.test(line) || CLOSER.test(line)));
  return {
    tokenizer: {
      // marked calls this once it knows that no other block starts here.
      lheading(source) {
        // In a list item it asks again at each line of a text.
        if (this.lexer.state.lastToken?.type === 'text') return false;
        return listAt(this, source, endsText) as marked.Tokens.Heading | false;
      },
    },
    extensions: [
      {
        name: 'definitionList',
        renderer({ tokens = [] }) {
          return `<dl>\n${this.parser.parse(tokens)}</dl>\n`;
        },
      },
      {
        name: 'term',
        renderer({ tokens = [] }) {
          return `<dt>${this.parser.parseInline(tokens)}</dt>\n`;
        },
      },
      {
        name: 'meaning',
        renderer({ tokens = [] }) {
          return `<dd>${this.parser.parse(tokens)}</dd>\n`;
        },
      },
    ],
  };
}

type LineTest = (line: string) => boolean;

function listAt(tokenizer: marked.Tokenizer, source: string, endsText: LineTest): Token | false {
  const { lexer } = tokenizer;
  const tokens: Token[] = [];
  let end = 0;
  for (let start = 0; start < source.length; start = afterBlanks(source, end)) {
    if (start > 0 && !isTerm(tokenizer, source, start, endsText)) break;
    const termsEnd = endOfText(tokenizer, source, start, endsText);
    if (!COLON.test(lineFrom(source, afterBlanks(source, termsEnd)))) break;
    for (const raw of source.slice(start, termsEnd).trim().split('\n'))
      tokens.push({ type: 'term', raw, text: raw.trim(), tokens: lexer.inline(raw.trim()) });

    end = termsEnd;
    for (let at; COLON.test(lineFrom(source, (at = afterBlanks(source, end))));) {
      const { text, next } = meaningAt(tokenizer, source, at, endsText);
      const inside = blocksOf(lexer, text, false);
      if (at > end || inside.some(({ type }) => type === 'space'))
        for (const token of inside) if (token.type === 'text') token.type = 'paragraph';
      tokens.push({ type: 'meaning', raw: source.slice(at, next), tokens: inside });
      end = next;
    }
  }
  return end > 0 && { type: 'definitionList', raw: source.slice(0, end), tokens };
}

/** Some blocks cannot break into a paragraph, and yet are no term. */
function isTerm(tokenizer: marked.Tokenizer, source: string, at: number, ends: LineTest): boolean {
  const line = lineFrom(source, at);
  const isBlock = /^(?: {4}|\t| *(?:\d+[.)]\s|\[[^\]]+\]:|\$\$|\{[:.#]))/.test(line);
  return !isBlock && !ends(line) && continuesText(tokenizer, source, at);
}

function afterBlanks(source: string, start: number): number {
  let at = start;
  for (let line; /^\s+$/.test((line = lineFrom(source, at)));) at += line.length;
  return at;
}

/** The Markdown of the meaning whose colon is on the line at `start`, and where that ends. */
function meaningAt(
  tokenizer: marked.Tokenizer,
  source: string,
  start: number,
  endsText: LineTest,
): { text: string; next: number } {
  const first = lineFrom(source, start);
  const [colon = ''] = COLON.exec(first) ?? [];
  const width = colon.endsWith('\t') ? 4 : colon.length;
  let margin: RegExp | undefined;
  let text = first.slice(colon.length);
  let next = start + first.length;
  for (;;) {
    const at = afterBlanks(source, next);
    const line = lineFrom(source, at);
    const indent = /^ */.exec(line)?.[0].length ?? 0;
    if (line.startsWith('\t') || indent >= width || (indent >= 2 && !COLON.test(line))) {
      // Many indent by four, wherever the text after the colon starts.
      margin ??= new RegExp(`^(?:\\t| {0,${indent === 4 ? 4 : width}})`);
      text += source.slice(next, at) + line.replace(margin, '');
    } else {
      const isNextTerm = COLON.test(lineFrom(source, at + line.length));
      if (at > next || isNextTerm || !isTerm(tokenizer, source, at, endsText)) break;
      text += line;
    }
    next = at + line.length;
  }
  return { text: text.trimEnd(), next };
}
