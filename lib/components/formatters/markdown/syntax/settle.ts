/** Turns the notes in a converted text into warnings and links, now that its page is known. */
import type { Context, Site } from '../../../../component';
import { hasOpener, unshield } from '../../../../kit/tags';
import { escapeHtml, unescapeHtml } from '../../../../util/escape';
import type { Job } from '../convert';
import { findUncopied } from '../wiki/images';
import { END, NEXT, START, type Mistake } from './notes';

const FIELDS = `${START}([^${START}${END}]*)${END}`;
const NOTE = new RegExp(
  `<!--${FIELDS}-->|<a data-wiki="${FIELDS}"([^]*?)</a>|<img data-wiki="${FIELDS}"( alt="([^"]*)")?`,
  'g',
);
/** A whole warning, and the name in a link's note. */
const NOT_TYPED = new RegExp(
  `<!--${START}[^${NEXT}${END}]*${NEXT}[^${END}]*|${NEXT}[^${END}]*`,
  'g',
);
/** Marks the rest of a tag whose start has been removed. */
const CUT = END + END;
/** Finding a line takes a search of the page. */
const MOST_WARNINGS = 100;

export function settle(html: string, job: Job, page: Context, site: Site): string {
  const { markdown, syntax } = job;
  const read = (text: string): string => unescapeHtml(syntax ? unshield(text, syntax) : text);
  let warnings = 0;
  const warn = ({ typed, message, remedy }: Mistake, at: number): void => {
    if (++warnings > MOST_WARNINGS) return;
    const offset = placeOf(typed, read(html.slice(0, at)), markdown);
    site.warn(message, { span: { content: markdown, offset, length: typed.length }, remedy });
  };

  const settled = (text: string, base: number): string =>
    text.replace(NOTE, (_, ...groups: unknown[]) => {
      const [mistake, link, rest = '', image, altAttribute = '', alt = ''] = groups as (
        string | undefined
      )[];
      const at = base + (groups[6] as number);
      const fields = mistake ?? link ?? image ?? '';
      if (mistake?.includes(NEXT) === false) return '';
      const [typed = '', second = '', remedy = ''] = read(fields).split(NEXT);
      if (mistake !== undefined) {
        warn({ typed, message: second, remedy }, at);
        return '';
      }
      const { findTarget, TAG_IN_NAME } =
        require('../wiki/targets') as typeof import('../wiki/targets');
      const hasTag = syntax && hasOpener(unshield(fields.split(NEXT)[1] ?? '', syntax, ''), syntax);
      const target = hasTag ? TAG_IN_NAME : findTarget(second, page, site);
      const mayBeUncopied = image !== undefined && !hasTag && target.url === undefined;
      const { url, problem } = (mayBeUncopied && findUncopied(second, page, site)) || target;
      if (problem) warn({ typed, ...problem }, at);
      if (image !== undefined)
        return url === undefined ? `${alt}${CUT}` : `<img src="${escapeHtml(url)}"${altAttribute}`;
      const inside = settled(rest, at);
      return url === undefined
        ? inside.slice(inside.indexOf('>') + 1)
        : `<a href="${escapeHtml(url)}"${inside}</a>`;
    });
  const result = settled(html, 0).replace(new RegExp(`${CUT}[^>]*>`, 'g'), '');
  if (warnings > MOST_WARNINGS)
    site.warn(`This page has ${warnings - MOST_WARNINGS} more mistakes in its Markdown.`, {
      remedy: 'Mend the others to see them.',
    });
  return result;
}

/** The offset of `typed` in the Markdown. The copies before it, in code or in other notes, are in `before` too. */
function placeOf(typed: string, before: string, markdown: string): number {
  const firstFields = before.replace(NOT_TYPED, '');
  let offset = markdown.indexOf(typed);
  // In a table, a bar was typed with a backslash.
  if (offset === -1) return Math.max(0, markdown.indexOf(typed.replaceAll('|', '\\|')));
  for (let copies = firstFields.split(typed).length - 1; copies > 0; copies--) {
    const next = markdown.indexOf(typed, offset + typed.length);
    if (next === -1) break;
    offset = next;
  }
  return offset;
}
