/** What some places in Markdown are part of. Each gets a numbered word, which is looked for in the tokens. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { applyEdits } from '../../../../formats/html';
import { eachToken, NestingError } from '../../../../formats/markdown';
import { isIndentedCode, LITERAL } from '../guard/tags';

export interface Spot {
  start: number;
  end: number;
  /** What takes its place while the text is read, if not just the word. */
  probe?(word: string): string;
}

/** `info` is the first line of a fence, and `target` where a link or an image leads. */
export type Setting = 'prose' | 'code' | 'indented' | 'info' | 'target' | 'html' | 'comment';

const WORD = /zjspot(\d+)z/g;

/** `spots` must not overlap. One that `lex` leaves out has no entry. */
export function survey(
  text: string,
  spots: readonly Spot[],
  lex: (markdown: string) => marked.Token[],
): Map<Spot | undefined, Setting> {
  const edits = spots.map((spot, index) => {
    const word = `zjspot${index}z`;
    return { start: spot.start, end: spot.end, text: spot.probe?.(word) ?? word };
  });
  const settings = new Map<Spot | undefined, Setting>();
  const note = (within: unknown, setting: Setting): void => {
    for (const [, index] of String(within).matchAll(WORD))
      settings.set(spots[Number(index)], setting);
  };
  const probed = applyEdits(text, edits);
  let tokens: marked.Token[];
  try {
    tokens = lex(probed);
  } catch (error) {
    // The conversion meets the same mistake, and knows its line.
    if (!(error instanceof NestingError)) throw error;
    tokens = [{ type: 'text', raw: probed, text: probed }];
  }
  for (const { raw } of tokens) note(raw, 'prose');
  eachToken(tokens, (token: marked.Tokens.Generic) => {
    const { type, raw } = token;
    if (LITERAL.includes(type)) note(raw, isIndentedCode(token) ? 'indented' : 'code');
    if (type === 'code') note(token.lang, 'info');
    else if (type === 'html') {
      note(raw, 'html');
      note(raw.match(/<!--[^]*?(?:-->|$)/g), 'comment');
    } else if (/^(?:link|image|def|wikiLink)$/.test(type)) note(token.href ?? token.name, 'target');
  });
  return settings;
}
