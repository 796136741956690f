/** `:pear:`, by GitHub's names. */
import { lazy } from '../../../../util/lazy';
import { onProse, type Piece } from './prose';

/** Names in a row, which must touch no letter or digit. */
const NAMES = /(?<![\p{L}\p{N}])(?::[\w+-]+:)+(?![\p{L}\p{N}])/gu;

export const emoji = onProse(/:[\w+-]+:/, (pieces: Piece[]) => {
  for (const { token, text } of pieces) {
    if (token) token.text = text.replace(NAMES, (all) => all.replace(/:([^:]+):/g, characterOf));
  }
});

const loadNames = lazy(() => require('gemoji') as { nameToEmoji: Record<string, string> });

function characterOf(typed: string, name: string): string {
  const { nameToEmoji } = loadNames();
  return Object.hasOwn(nameToEmoji, name) ? (nameToEmoji[name] ?? typed) : typed;
}
