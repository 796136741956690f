/**
 * The id of a heading on another page. It is worked out from that page's source, since two pages that
 * link to each other could not each wait for the other's `body`.
 */
import type { Context, Site } from '../../../../component';
import { likelyBlock } from '../../../../formats/front-matter';
import { parseHtml, textOf } from '../../../../formats/html';
import { plainText } from '../../../../formats/plain-text';
import { CALL_OPENER } from '../../../../formats/shortcodes';
import {
  anchorNameOf,
  idGiver,
  shownText,
  type Heading,
  type IdRule,
} from '../../../../kit/heading-ids';
import { slugify } from '../../../../util/slug';
import { converter } from '../convert';
import type { MarkdownParams } from '../params';
import { ANY_MARK } from '../shortcodes/marks';
import type { Mistake } from '../syntax/notes';

interface Outline {
  /** A `label` has formulas and images as they are typed, and so as a link names them. */
  headings: (Heading & { shown: string; label: string })[];
  /** The ids of its other elements. */
  ids: string[];
  /** Whether a tag may print more headings. */
  hasTags: boolean;
}

/** A source, and the params that it is read with if it is Markdown. */
export type Source = [path: string, params?: MarkdownParams];

const ALL_STEPS = Object.freeze({});

/** An `Outline` as JSON, which the cache can keep. */
export function outlineOf([path, params]: Source, site: Site): string {
  const source = site.read(path);
  let html = likelyBlock(source)?.content ?? source;
  try {
    const convert =
      params &&
      site.once(ALL_STEPS, JSON.stringify(params), () =>
        converter(params, (name) => site.require(name)),
      );
    if (convert && params.shortcodes && CALL_OPENER.test(html)) {
      const { assemble } = require('../assembly') as typeof import('../assembly');
      const reading = { shortcodes: true, contents: false, lex: convert.lex };
      html = assemble(html, path, reading, params, site).markdown;
    }
    if (convert)
      html = (convert({ markdown: html }) as string).replace(new RegExp(ANY_MARK, 'g'), '');
  } catch {
    // The page itself reports what is wrong with it.
  }
  const document = parseHtml(html);
  const outline: Outline = { headings: [], ids: [], hasTags: /\{[{%]/.test(source) };
  for (const element of document.elements) {
    const id = element.attributes.get('id')?.value || undefined;
    if (/^h[1-6]$/.test(element.name)) {
      const label = plainText(html.slice(element.start, element.end));
      const [text, shown] = [textOf(document, element) || label, shownText(document, element)];
      const name = anchorNameOf(document, element);
      outline.headings.push({ text, shown, label, level: Number(element.name[1]), id, name });
    } else if (id !== undefined) outline.ids.push(id);
  }
  return JSON.stringify(outline);
}

/** The ways to name a heading, the most exact first. */
const SPELLINGS = [(text: string) => text, (text: string) => text.toLowerCase(), slugify];

/** The ids of a page's headings by each spelling of their texts, and the ids that it has at all. */
function idsOn(
  page: Context,
  site: Site,
): { byText: Map<string, string | undefined>[]; all: Set<unknown>; hasTags: boolean } {
  const traits = site.traitsOf(page);
  const rule = (traits.headingIds ?? { anchor: 'keep' }) as IdRule;
  const source = [page.srcPath, traits.readsMarkdown] as Source;
  const { headings, ids, hasTags } =
    page.srcPath === undefined
      ? { headings: [], ids: [], hasTags: true }
      : (JSON.parse(site.ask('outline', source) as string) as Outline);
  const own = rule.anchor === 'overwrite' ? [] : headings.flatMap(({ id }) => id ?? []);
  const idFor = idGiver(rule, [...ids, ...own]);
  const given = headings
    .map(({ shown, label, ...heading }) => ({
      text: label,
      id: idFor(heading, shown),
    }))
    .reverse();
  return {
    byText: SPELLINGS.map((spell) => new Map(given.map(({ text, id }) => [spell(text), id]))),
    all: new Set([...ids, ...given.map(({ id }) => id)]),
    // A script may add ids to a page that was made elsewhere.
    hasTags: hasTags || page.copied === true,
  };
}

export function findHeading(
  typed: string,
  page: Context,
  site: Site,
): { id: string; problem?: Omit<Mistake, 'typed'> } {
  const { srcPath, destPath } = page;
  const { byText, all, hasTags } = site.once(ALL_STEPS, `${srcPath} ${destPath}`, () =>
    idsOn(page, site),
  );
  // Obsidian names a heading below another as "Outer#Inner".
  const texts = [typed, typed.slice(typed.lastIndexOf('#') + 1).trim()];
  const [known] = texts.flatMap((text) =>
    SPELLINGS.flatMap((spell, at) => {
      if (byText[at]?.has(spell(text))) return { id: byText[at].get(spell(text)) };
      return at === 0 && all.has(text) ? { id: text } : [];
    }),
  );
  if (known?.id !== undefined) return { id: known.id };

  // A heading that is not in the source, or is given no id here, may still get one from a layout.
  const rule = site.traitsOf(page).headingIds as IdRule | undefined;
  const id = idGiver(rule ?? {}, [])({ text: typed, level: 2 }, typed) ?? slugify(typed);
  if (!known && hasTags) return { id };
  const problem = known
    ? {
        message: `The heading "${typed}" of ${srcPath} has no id.`,
        remedy: 'Have "toc" give it one, in the formatters of that page.',
      }
    : {
        message: `${srcPath} has no heading "${typed}".`,
        remedy: 'Write the text of one of its headings after the "#".',
      };
  return { id, problem };
}
