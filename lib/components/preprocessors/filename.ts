import type { Component } from '../../component';
import { readDate } from '../../formats/dates';
import { numbered } from '../../kit/numbered';
import { zoneOf } from '../../kit/options';

export interface FilenameParams {
  /** Also set `modified` to the time of the source file. */
  modified?: boolean;
  /** Also read an order that has dots, as in `01.02-name`. */
  dotted?: boolean;
}

const DATED = /^(\d{4}-\d\d-\d\d)(?:[-_ ]+(.+))?$/;

/** Reads `date` or `order`, and `slug`, from the source's name; for an index page, its folder's. */
export const filename: Component<FilenameParams> = {
  params: { modified: 'boolean', dotted: 'boolean' },
  cachePreprocess: true,

  preprocess(_, context, { modified, dotted = false }, site) {
    const { srcPath, basename = '' } = context;
    if (srcPath === undefined) return;
    const folder = srcPath.split('/').at(-2) ?? '';
    const ofFolder = /^index(?:\.|$)/.test(basename) ? partsOf(folder, dotted) : undefined;
    const { slug = basename, order, day } = ofFolder ?? partsOf(basename, dotted) ?? {};

    site.infer(context, 'slug', slug);
    if (order !== undefined) site.infer(context, 'order', order);
    if (day !== undefined) {
      const date = readDate(day, zoneOf(site));
      if (date instanceof Date) site.infer(context, 'date', date);
      else site.warn(`"${day}" in the name ${date}, so it gives the page no date.`);
    }
    if (modified) site.infer(context, 'modified', site.modified(srcPath));
  },
};

/** `undefined` for a name that starts with neither a date nor an order. */
function partsOf(
  name: string,
  dotted: boolean,
): { slug: string; order?: number; day?: string } | undefined {
  const [, day, slug = name] = DATED.exec(name) ?? [];
  if (day !== undefined) return { slug, day };
  const found = numbered(name);
  return found && (dotted || !found.isDotted)
    ? { slug: found.rest, order: found.order }
    : undefined;
}
