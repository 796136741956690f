/**
 * marked takes the backslashes out of a link's title and target before it looks for entities, and so
 * reads `\&copy;` as ©. This gives such an entity the `&amp;` that keeps it text.
 */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { plainTokenizer } from '../../../formats/markdown';

const ENTITY = /&#?\w+;/g;
/** An entity that may have backslashes in it; or any other escape, to be stepped over. */
const AS_TYPED = /(\\?&(?:\\?#)?\w+\\?;)|\\[^]/g;

function mended<T extends marked.Tokens.Def | marked.Tokens.Link | marked.Tokens.Image>(
  token: T | undefined,
): T | undefined {
  if (!token?.raw.includes('\\')) return token;
  const typed = [...token.raw.matchAll(AS_TYPED)].flatMap(([, entity]) => entity ?? []);
  // The target and the title end the token, so theirs are its last entities.
  let next = typed.length - (`${token.href} ${token.title}`.match(ENTITY)?.length ?? 0);
  const mend = (text: string): string =>
    text.replace(ENTITY, (one) => (typed[next++]?.includes('\\') ? `&amp;${one.slice(1)}` : one));
  token.href = mend(token.href);
  token.title &&= mend(token.title);
  return token;
}

export const escapedEntities: marked.MarkedExtension = {
  tokenizer: {
    link(source) {
      return mended(plainTokenizer().link.call(this, source));
    },
    def(source) {
      return mended(plainTokenizer().def.call(this, source));
    },
  },
};
