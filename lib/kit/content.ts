import type { Context, Page, Site } from '../component';

/** The file that a page holds unread, if it does. */
export function fileOf({ raw }: Page): string | undefined {
  return typeof raw === 'object' && 'file' in raw ? raw.file : undefined;
}

/** A page's text, whether it holds that, its bytes, or the file that has it. */
export function readText(page: Page, site: Site): string {
  const file = fileOf(page);
  if (file !== undefined) return site.read(file);
  return page.raw instanceof Uint8Array ? Buffer.from(page.raw).toString() : page.content;
}

/** A page's source as it was saved, to tell whether something was typed there. Empty if it has none. */
export function sourceText({ srcPath }: Context, site: Site): string {
  return srcPath !== undefined && site.exists(srcPath) ? site.read(srcPath) : '';
}
