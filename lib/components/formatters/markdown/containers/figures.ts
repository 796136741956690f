/** An image that is alone in its paragraph and has a title is a figure, with that as its caption. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { listsIn, textToken, type Token } from '../syntax/tree';
import { container, line, RENDERERS } from './container';

export const figures: marked.MarkedExtension = {
  extensions: RENDERERS,
  hooks: {
    processAllTokens(tokens) {
      tokens.forEach(visit);
      return tokens;
    },
  },
};

function visit(token: Token): void {
  if (token.type !== 'paragraph' && token.type !== 'text') {
    for (const list of listsIn(token)) list.forEach(visit);
    return;
  }
  const image = onlyImageIn(token);
  const title = image?.title as string | null | undefined;
  if (!image || !title) return;
  image.title = null;
  const parts = [
    line('', '', token.tokens ?? [], '\n'),
    line('<figcaption>', title, [textToken(title)], '</figcaption>\n'),
  ];
  Object.assign(token, container('<figure>\n', parts, '</figure>\n', token.raw));
}

/** It may have a link around it, and attributes. */
function onlyImageIn({ tokens = [] }: Token): Token | undefined {
  const [only, ...others] = tokens.filter(({ type, raw }) => type !== 'text' || raw.trim() !== '');
  if (!only || others.length > 0) return undefined;
  if (only.type === 'image') return only;
  return only.type === 'link' || only.type === 'attributedSpan' ? onlyImageIn(only) : undefined;
}
