/** Putting a page's values into a pattern. */
import type { Context, Site, Where } from '../../../component';
import { DATE_REMEDY } from '../../../formats/dates';
import { formatMoment } from '../../../formats/moment';
import { zoneOf } from '../../../kit/options';
import { folderOf, within } from '../../../util/paths';
import { slugify } from '../../../util/slug';
import { isMissing, toList, toText, valueAt } from '../../../util/values';
import type { Rules } from './params';

export function fill(
  pattern: string,
  context: Context,
  rules: Rules,
  where: Where,
  site: Site,
): string {
  const { outExt, cwd = folderOf(context.srcPath ?? '.') } = site.entry;
  const ext = outExt !== '' && pattern.endsWith(outExt) ? outExt : '';
  const folders = (within(cwd, folderOf(context.srcPath ?? '.')) ?? '').split('/').filter(Boolean);

  const part = (value: unknown): string => {
    if (value instanceof Date) return formatMoment(value, rules.date ?? 'YYYY/MM/DD', zoneOf(site));
    return slugOf(toText(value), rules.slug).replaceAll('%', '%25');
  };
  const filled = pattern
    .slice(0, pattern.length - ext.length)
    .replace(/:([a-z_]\w*(?:\.\w+)*)(\?)?/gi, (_, key: string, isOptional) => {
      const value = valueAt(context, key) ?? (key === 'dirname' ? folders : undefined);
      if (isMissing(value) && !isOptional) {
        throw site.error(
          `The permalink "${pattern}" needs "${key}", which this page does not have.`,
          {
            line: 1,
            ...where,
            remedy: `Add it, or write :${key}? to make it optional.`,
          },
        );
      }
      if (key === 'date' && typeof value === 'string' && value !== '') {
        throw site.error(`The permalink "${pattern}" needs a date, but "${value}" is none.`, {
          key,
          remedy: DATE_REMEDY,
        });
      }
      // A group's own slug is the one that tells C from C++.
      const isGroup = typeof value === 'string' && value === valueAt(context, 'pagination.group');
      if (isGroup && !rules.slug) return toText(valueAt(context, 'pagination.slug'));
      const isIndexName = value === 'index' && (key === 'slug' || key === 'basename') && ext === '';
      return isMissing(value) || isIndexName ? '' : toList(value).map(part).join('/');
    });
  return (
    (pattern.startsWith('/')
      ? filled.replace(/^\/+/, '/')
      : `./${filled}`.replace(/^\.\/(?=\w+:)/, '')) + ext
  );
}

export function slugOf(text: string, slug: Rules['slug']): string {
  if (typeof slug === 'function') return slug(text);
  const { replacement = '-', lower = true, remove } = slug ?? {};
  return slugify(remove ? text.replace(remove, '') : text, lower).replaceAll('-', replacement);
}
