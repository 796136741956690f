/** The link of a file, given its path from the site root. An index page links to its folder. */
export function linkTo(sitePath: string, linkPrefix: string): string {
  const encoded = encodePath(sitePath.replace(/(^|\/)index\.html?$/, '$1'));
  if (linkPrefix === '') return encoded || './';
  return `${linkPrefix.replace(/\/+$/, '')}/${encoded}`;
}

/** Percent-encodes a path as it is on disk. The result is safe in either kind of quotes. */
export function encodePath(path: string): string {
  if (/^[\w./-]*$/.test(path)) return path;
  return encodeURIComponent(path).replaceAll('%2F', '/').replaceAll("'", '%27');
}
