import type { Context, Site } from '../component';
import { within } from '../util/paths';

/** The 404 page of the site or of a language. Deeper down, or among numbered pages, it is one like any other. */
export function isNotFoundPage(page: Context, site: Site): boolean {
  const { destPath = '' } = page;
  if (!destPath.includes('404')) return false;
  const inside = within(site.entry.siteRoot, destPath) ?? '';
  const [isNamed, folder] = /^(?:([^/]+)\/)?404(?:\/index)?\.html?$/i.exec(inside) ?? [];
  if (!isNamed) return false;
  if (folder && folder !== page.langFolder && !/^[a-z]{2}(?:[-_]\w+)*$/i.test(folder)) return false;
  // No server has an error page for 399.
  const numbered = destPath.replace(/404(?!.*404)/, '399');
  return !site.outputs.some((other) => other.destPath === numbered);
}
