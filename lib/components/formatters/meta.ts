import type { Component, Context, Site } from '../../component';
import { oneLine } from '../../formats/html';
import { startTagsIn, type StartTag } from '../../formats/start-tags';
import { sourceText } from '../../kit/content';
import { SVG_NAME } from '../../kit/images/files';
import { isNotFoundPage } from '../../kit/not-found';
import { requireAbsoluteUrls } from '../../kit/options';
import { shield, syntaxAhead } from '../../kit/tags';
import { LINK_QUERIES, linkByName, resolveReference } from '../../kit/targets';
import { messageOf } from '../../util/error';
import { escapeHtml } from '../../util/escape';
import { isExternal, splitUrl, type Absolute } from '../../util/urls';
import { describe, isMissing, isPlainObject, toText } from '../../util/values';

export interface MetaParams {
  /** For the pages that have none of their own. */
  title?: string;
  description?: string;
  /** A URL, a path from the site root, or the name of a copied file as the filter `link` takes it. */
  image?: string;
  /** The name of the whole site. */
  siteName?: string;
  /** The site's account, like `"@name"`. */
  twitter?: string;
}

/** A tag up to its value, and how `namesOf` calls it. */
interface Tag {
  start: string;
  key: string;
}

function tag(element: 'meta' | 'link', by: string, name: string): Tag {
  const opening = by === 'hreflang' ? 'link rel="alternate"' : element;
  return {
    start: `<${opening} ${by}="${escapeHtml(name)}" ${element === 'meta' ? 'content' : 'href'}="`,
    key: `${element} ${name.toLowerCase()}`,
  };
}

const TAGS = {
  canonical: tag('link', 'rel', 'canonical'),
  description: tag('meta', 'name', 'description'),
  ogType: tag('meta', 'property', 'og:type'),
  ogTitle: tag('meta', 'property', 'og:title'),
  ogDescription: tag('meta', 'property', 'og:description'),
  ogUrl: tag('meta', 'property', 'og:url'),
  ogImage: tag('meta', 'property', 'og:image'),
  ogSiteName: tag('meta', 'property', 'og:site_name'),
  published: tag('meta', 'property', 'article:published_time'),
  twitterCard: tag('meta', 'name', 'twitter:card'),
  twitterSite: tag('meta', 'name', 'twitter:site'),
};

/** A search engine shows less than this, and so does a preview. */
const LONGEST_SUMMARY = 200;
const SUMMARY_START = new RegExp(`^[^]{0,${LONGEST_SUMMARY}}`, 'u');

/** Adds to `<head>` the tags for search engines and social previews that the layout left out. */
export const meta: Component<MetaParams> = {
  params: {
    title: 'string',
    description: 'string',
    image: 'string',
    siteName: 'string',
    twitter: 'string',
  },
  after: ['markdown'],
  queries: LINK_QUERIES,

  format(content, context, params, site) {
    const absolute = site.once(params, 'absolute', () =>
      requireAbsoluteUrls('canonical link', site),
    );
    const head = headOf(content);
    if (!head) return content;
    const lines = tagsFor(context, head.present, params, absolute, site);
    const syntax = syntaxAhead(site);
    const added = syntax ? shield(lines, syntax) : lines;
    return content.slice(0, head.end) + added + content.slice(head.end);
  },
};

const HEAD_END = /<\/head\s*>|<body[\s>]/gi;

/** The last head that was read, less its title: a layout gives most pages the same. */
let last: { html: string; present: Set<string> | undefined } | undefined;

/** The names of the head's tags, and where it ends. Only so much of the page is read. */
function headOf(page: string): { present: Set<string>; end: number } | undefined {
  HEAD_END.lastIndex = 0;
  for (let match; (match = HEAD_END.exec(page));) {
    const end = match.index;
    const html = page.slice(0, end).replace(/(?<=<title>)[^<>"']+(?=<\/title>)/, '');
    if (last?.html !== html) {
      // If what we put there is no element, the match is in a comment, a script or an attribute.
      const elements = startTagsIn(`${html}<meta name>`);
      const isEnd = elements.at(-1)?.start === html.length;
      last = { html, present: isEnd ? new Set(elements.flatMap(namesOf)) : undefined };
    }
    if (last.present) return { present: last.present, end };
  }
  return undefined;
}

/** People write Open Graph's and Twitter's names in either attribute, and both are read. */
function namesOf({ name: element, attributes }: StartTag): string[] {
  return ['name', 'property', 'rel', 'hreflang'].flatMap((by) =>
    (attributes.get(by)?.value.toLowerCase().split(/\s+/) ?? []).map(
      (name) => `${element} ${name}`,
    ),
  );
}

/** The lines of the tags that are not `present`. A value is worked out only if one of those needs it. */
function tagsFor(
  page: Context,
  present: Set<string>,
  params: MetaParams,
  absolute: Absolute,
  site: Site,
): string {
  const own = (key: string): unknown => (site.isOwn(key) ? page[key] : undefined);
  const text = (value: unknown): string => oneLine(toText(value));
  const lacks = ({ key }: Tag): boolean => !present.has(key);
  let lines = '';
  const add = (one: Tag, value: string | false | undefined): void => {
    if (value && lacks(one)) lines += `${one.start}${escapeHtml(value)}">\n`;
  };

  // A host serves the 404 page at any address.
  const url =
    page.link !== undefined &&
    !isNotFoundPage(page, site) &&
    (lacks(TAGS.canonical) || lacks(TAGS.ogUrl)) &&
    absolute(((own('sameAs') ?? page) as Context).link ?? '', page);
  const description =
    (lacks(TAGS.description) || lacks(TAGS.ogDescription)) &&
    (text(own('description')) || shortened(text(page.summaryText)) || params.description);
  const hasImage = !lacks(TAGS.ogImage);
  const image = !hasImage && imageOf(own('image'), page, params, absolute, site);
  const date = own('date');
  const isArticle = date instanceof Date;
  const translations = own('translations');
  const others = isPlainObject(translations) ? Object.entries(translations) : [];
  const languages = others.length > 0 ? [[toText(page.lang), page], ...others] : [];

  add(TAGS.canonical, url);
  add(TAGS.description, description);
  add(TAGS.ogType, isArticle ? 'article' : 'website');
  add(TAGS.ogTitle, text(own('title')) || params.title);
  add(TAGS.ogDescription, description);
  add(TAGS.ogUrl, url);
  add(TAGS.ogImage, image);
  add(TAGS.ogSiteName, params.siteName);
  add(TAGS.published, isArticle && lacks(TAGS.published) && date.toISOString());
  // Twitter takes the title, the description and the image from the tags above.
  add(TAGS.twitterCard, hasImage || image ? 'summary_large_image' : 'summary');
  add(TAGS.twitterSite, params.twitter);
  for (const [lang, other] of languages as [string, Context][]) {
    const alternate = tag('link', 'hreflang', lang.replaceAll('_', '-'));
    add(alternate, lacks(alternate) && other.link && absolute(other.link, other));
  }
  return lines;
}

function shortened(summary: string): string {
  if (summary.length <= LONGEST_SUMMARY) return summary;
  const [start = ''] = SUMMARY_START.exec(summary) ?? [];
  return start === summary ? summary : `${start.replace(/ \S{0,30}$/, '')}…`;
}

function imageOf(
  given: unknown,
  page: Context,
  params: MetaParams,
  absolute: Absolute,
  site: Site,
): string | undefined {
  const [image, where] = isMissing(given)
    ? [params.image, { param: 'image' }]
    : [given, { key: 'image' }];
  if (image === undefined || image === false) return undefined;
  if (typeof image !== 'string') {
    throw site.error(`"image" must be a path or a URL, but is ${describe(image)}.`, {
      ...where,
      remedy: 'Write it like image: photo.jpg, or false for none.',
    });
  }
  if (SVG_NAME.test(splitUrl(image)[0])) {
    // An image that a layout or an entry sets is one mistake, however many pages get it.
    site.warn(`The image "${image}" is an SVG file, which social sites do not show.`, {
      ...(/\bimage["']?\s*[:=]/.test(sourceText(page, site)) ? where : { param: 'image' }),
      remedy: 'Save a copy as a PNG or JPEG file, and give that as "image".',
    });
  }
  if (isExternal(image)) return absolute(image);
  const isBeside = image === given || image.startsWith('/');
  try {
    return absolute(
      (isBeside ? resolveReference(image, page, site) : undefined) ?? linkByName(image, page, site),
    );
  } catch (cause) {
    throw site.error(`The image cannot be found. ${messageOf(cause)}`, {
      ...where,
      remedy:
        'Give the path of a copied file, a path from the site root that starts with /, or a full URL.',
      cause,
    });
  }
}
