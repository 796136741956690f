/** `jstatic/kit`. Node finds the names for an `import` only if they are spelt out. */
import { libraries } from './load';

export const {
  absoluteUrl,
  escapeHtml,
  fromAnyPage,
  isExternal,
  linkByName,
  linkQueries,
  resolveReference,
  rewriteUrls,
  tagsIn,
} = libraries.kit();
