import type { Component, Context } from '../../component';
import { likelyBlock } from '../../formats/front-matter';
import { FENCED_CODE } from '../../formats/markdown';
import { openingHeadingOf, wordsOf, type OpeningHeading } from '../../formats/opening-heading';
import { githubSlug } from '../../kit/heading-ids';
import { escapeHtml } from '../../util/escape';
import { isHtml } from '../../util/paths';
import { slugify } from '../../util/slug';
import { decodePath } from '../../util/urls';
import { isMissing, toText } from '../../util/values';

const CODE = new RegExp(`${FENCED_CODE}|\`[^\`\\n]+\``, 'gm');
/** A link to an anchor of its own page: inline, by reference or in HTML; or else a wiki link. */
const OWN_LINK = /(?:\]\(\s*<?|\]:[ \t]*<?|\bhref=["']?)#([^\s"'<>)]+)|\[\[#([^[\]|]+)/g;
const HEADING = /^ {0,3}#{1,6}[ \t]+(.+)|^(.+)\n {0,3}(?:=+|-+)[ \t]*$/gm;
const GIVEN_ID = /(?:\{[^{}#\n]*#|\s(?:id|name)=["']?)([^\s"'<>{}]+)/g;

/** Takes an opening `# Heading` out of the content and makes it the title, unless front matter gives another. */
export const title: Component<object> = {
  params: {},
  after: ['yafm'],
  cachePreprocess: true,
  queries: {
    // The ids that went with the heading, one to a line, for the links of other pages.
    lostIds: {
      answer({ srcPath }: Context, _, site) {
        const source = srcPath === undefined ? '' : site.read(srcPath);
        const heading = openingHeadingOf(likelyBlock(source)?.content ?? source);
        if (!heading) return '';
        const kept = new Set([...linkedIds(heading), ...idsIn(heading.after)]);
        return idsOf(heading)
          .filter((id) => !kept.has(id))
          .join('\n');
      },
    },
  },

  preprocess(content, context, _, site) {
    const heading = isHtml(context.srcPath) ? undefined : openingHeadingOf(content);
    if (!heading) return undefined;
    // Front matter may have the key with nothing after it.
    if (site.infer(context, 'title', heading.text) || isMissing(context.title))
      context.title = heading.text;
    else if (!repeats(heading, toText(context.title))) return undefined;
    site.derive(context, 'lostIds', 'lostIds');
    const anchors = linkedIds(heading).map((id) => `<div id="${escapeHtml(id)}"></div>\n\n`);
    return heading.before + anchors.join('') + heading.after;
  },
};

function repeats({ text, typed }: OpeningHeading, title: string): boolean {
  const folded = (words: string): string =>
    words.normalize().toLowerCase().replace(/[‘’]/g, "'").replace(/\s+/g, ' ').trim();
  return [text, typed].map(folded).includes(folded(title));
}

/** Those that a heading may get, since it is not known here by which rule. */
function idsOf({ text, id }: Pick<OpeningHeading, 'text' | 'id'>): string[] {
  return id === undefined ? [...new Set([slugify(text), githubSlug(text)])] : [id];
}

/** The ids that some Markdown will have. */
function idsIn(markdown: string): string[] {
  const text = markdown.replace(CODE, (code, fence?: string) => (fence ? '' : code));
  const headings = [...text.matchAll(HEADING)].map(
    ([, hashed, underlined]) => hashed ?? underlined,
  );
  return [
    ...headings.flatMap((typed = '') => (/\{#/.test(typed) ? [] : idsOf({ text: wordsOf(typed) }))),
    ...Array.from(text.matchAll(GIVEN_ID), ([, id = '']) => id),
  ];
}

/** The heading's ids that the rest of the page links to, and would lack. */
function linkedIds(heading: OpeningHeading): string[] {
  const { after } = heading;
  if (after.search(OWN_LINK) === -1) return [];
  const linked = new Set(
    [...after.replace(CODE, '').matchAll(OWN_LINK)].flatMap(([, id, text = '']) =>
      id === undefined ? [text, ...idsOf({ text })] : decodePath(id),
    ),
  );
  // A later heading of the same words is numbered only while this one has the id.
  const wanted = idsOf(heading).filter((id) => linked.has(id) || linked.has(`${id}-1`));
  const others = wanted.length > 0 ? idsIn(after) : [];
  return wanted.filter((id) => linked.has(others.includes(id) ? `${id}-1` : id));
}
