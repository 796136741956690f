import type { Component, Context, Site, Where } from '../../component';
import { applyEdits, parseHtml, type Attribute, type Edit, type Element } from '../../formats/html';
import { mapUrls } from '../../formats/html-urls';
import type { Published } from '../../kit/images/copies';
import {
  COPY_NAME,
  findImage,
  localImagePath,
  MAY_NAME_RASTER,
  noImage,
} from '../../kit/images/files';
import {
  askForSets,
  IMAGE_QUERIES,
  linkOfCopy,
  settingsOf,
  type ImagesParams,
} from '../../kit/images/orders';
import { leavesLinksRooted } from '../../kit/options';
import { isWebPage } from '../../kit/outputs';
import { hasOpener, syntaxFor } from '../../kit/tags';
import { BuildError } from '../../util/error';
import { escapeHtml } from '../../util/escape';
import { splitName } from '../../util/paths';
import { decodePath, isExternal } from '../../util/urls';

export type { ImagesParams };

type Values = Record<string, string | number | undefined>;

/** Icons and social previews are read by programs that may not know the format of a copy. */
const NEEDS_OWN_FORMAT = /^(?:link|meta)$/;
const CODE_OR_SPACED_IMAGE =
  /<(code|script|textarea)\b[^]*?(?:<\/\1>|$)|<!--[^]*?(?:-->|$)|!\[[^\][\n]*\]\((?=[^()<\n]* )(?<name>[^()<\n]+\.(?:jpe?g|png|gif|webp|avif))\)/gi;
const WHERE_TO_LOOK = `Give its path from the page's source, or from the site root with a / first. If another tool puts it in the site, add data-images="off".`;

/** Gives each `<img>` of a local raster file resized copies, and the attributes that let a browser choose. */
export const images: Component<ImagesParams> = {
  params: { widths: 'list', formats: 'list', sizes: 'string', quality: 'number', dest: 'string' },
  after: ['markdown'],
  queries: IMAGE_QUERIES,
  traits: (params) => ({ resizesImages: params }),
  format: withCopies,
  shareBody: (body, context, params, site, isFormatted) =>
    isFormatted ? body : withCopies(body, context, params, site),
};

function withCopies(html: string, page: Context, params: ImagesParams, site: Site): string {
  if (html.includes('![')) checkSpaces(html, site);
  if (!MAY_NAME_RASTER.test(html) || !isWebPage(page)) return html;
  const syntax = syntaxFor(page, site);

  /** Gives `work` the file of a URL that is this step's to handle. Its errors go to the URL's line. */
  const withFile = <T>(
    url: string,
    { attributes }: Element,
    { start }: Attribute,
    work: (file: string | undefined, path: string) => T,
  ): T | undefined => {
    if (attributes.get('data-images')?.value === 'off') return undefined;
    const path = syntax && hasOpener(url, syntax) ? undefined : localImagePath(url, site);
    if (path === undefined) return undefined;
    let file;
    try {
      file = findImage(path, page, site);
      return work(file, path);
    } catch (error) {
      if (!(error instanceof BuildError) || error.where.param !== undefined) throw error;
      const where = whereShown(url, html.slice(start), file ?? path, page, site);
      throw site.error(error.message, { ...error.where, ...where });
    }
  };

  const document = parseHtml(html);
  const shown = document.elements.flatMap((img) => {
    const src = sourceOf(img);
    if (!src) return [];
    const url = src.value.trim();
    const edits = withFile(url, img, src, (file, path) => {
      if (file) return editsFor(img, src, setsFor(img, file, params, site), params, html);
      // The filter `image` has made it, or this step has for another page.
      const [, width, height] = COPY_NAME.exec(path)?.map(Number) ?? [];
      if (width && height) return [setSource(img, src, url, sizeAndLoading(img, width, height))];
      if (file === '' || isExternal(url)) return [];
      throw noImage(decodePath(url), page, site, WHERE_TO_LOOK);
    });
    return edits ?? [];
  });
  // Any other URL of a photo that no entry copies would be broken. It gets a copy at full size.
  const linked = mapUrls(document, (url, element, attribute) => {
    if (attribute === sourceOf(element) || NEEDS_OWN_FORMAT.test(element.name)) return url;
    const link = withFile(url, element, attribute, (file) =>
      file && !site.isPage(file) ? linkOfCopy(file, {}, params, site) : '',
    );
    return link || url;
  });
  if (shown.length + linked.length > 0) checkRelative(site);
  return applyEdits(html, [...shown, ...linked]);
}

/** A screenshot's name has spaces, and with those Markdown takes the whole image for text. */
function checkSpaces(content: string, site: Site): void {
  for (const { 0: typed, index: offset, groups } of content.matchAll(CODE_OR_SPACED_IMAGE)) {
    if (groups?.name === undefined) continue;
    site.warn(`The image "${groups.name}" is shown as text, because its name has a space.`, {
      span: { content, offset, length: typed.length },
      remedy: `Put the name between < and >, like ![](<${groups.name}>).`,
    });
  }
}

function sourceOf({ name, attributes }: Element): Attribute | undefined {
  return name === 'img' ? attributes.get('src') : undefined;
}

function checkRelative(site: Site): void {
  if (!leavesLinksRooted(site)) return;
  site.warn('The links of images start with "/", though "linkPrefix" asks for relative links.', {
    param: 'images',
    remedy: 'Add "links" after "images" in the formatters.',
  });
}

/** If the author has given the browser its choice already, only what `src` needs is made. */
function setsFor(img: Element, path: string, params: ImagesParams, site: Site): Published[][] {
  const settings = settingsOf(params, site);
  const hasSet = img.attributes.has('srcset');
  const widths = settings.widths.slice(hasSet ? -1 : 0);
  const formats = settings.formats.slice(hasSet || img.parent?.name === 'picture' ? -1 : 0);
  return askForSets({ ...settings, widths, formats, path }, site);
}

function editsFor(
  img: Element,
  src: Attribute,
  sets: Published[][],
  params: ImagesParams,
  html: string,
): Edit[] {
  const last = sets.at(-1) ?? [];
  const widest = last.at(-1);
  if (!widest) return [];
  const sizes = img.attributes.get('sizes')?.value ?? params.sizes ?? '100vw';
  const choiceOf = (set: Published[]): Values => ({
    srcset: set.map(({ link, width }) => `${link} ${width}w`).join(', '),
    sizes,
  });
  const edit = setSource(img, src, widest.link, {
    ...(last.length > 1 && choiceOf(last)),
    ...sizeAndLoading(img, widest.width, widest.height),
  });
  if (sets.length === 1) return [edit];

  // The tag is written as XHTML too would have it.
  const sources = sets
    .slice(0, -1)
    .map((set) => `<source${written({ type: `image/${set[0]?.format}`, ...choiceOf(set) })} />`);
  const end = html.indexOf('>', [...img.attributes.values()].at(-1)?.end) + 1;
  return [
    { start: img.start, end: img.start, text: `<picture>${sources.join('')}` },
    edit,
    { start: end, end, text: '</picture>' },
  ];
}

/** Where the author gave one side, the other keeps the image's shape. */
function sizeAndLoading({ attributes }: Element, width: number, height: number): Values {
  const [wide, high] = ['width', 'height'].map((name) => attributes.get(name)?.value.trim());
  const scaled = (given: string | undefined, own: number, other: number): number | undefined => {
    if (given === undefined) return other;
    const [, pixels] = /^(\d+)(?:px)?$/.exec(given) ?? [];
    return (pixels && Math.max(1, Math.round((Number(pixels) * other) / own))) || undefined;
  };
  return {
    width: scaled(high, height, width),
    height: scaled(wide, width, height),
    loading: 'lazy',
    decoding: 'async',
  };
}

/** Sets `src`, and after it those of `more` that the author has not given. */
function setSource(img: Element, { start, end }: Attribute, link: string, more: Values): Edit {
  const lacking = Object.entries(more).filter(([name]) => !img.attributes.has(name));
  return { start, end, text: written({ src: link, ...Object.fromEntries(lacking) }).slice(1) };
}

function written(values: Values): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeHtml(`${value}`)}"`))
    .join('');
}

/**
 * Earlier steps may have encoded the URL, or made it from the file's name alone. Or it is in a layout.
 * `html` is the page from the URL's attribute on.
 */
function whereShown(url: string, html: string, file: string, page: Context, site: Site): Where {
  const { srcPath } = page;
  const source = srcPath !== undefined && site.exists(srcPath) ? site.read(srcPath) : '';
  const spellings = [url, decodePath(url), splitName(file).join('')];
  const typed = spellings.find((one) => source.includes(one)) ?? url;
  // Among equals a span is found by its rank from the end, and less its first character.
  const rest = html.replaceAll(escapeHtml(url), () => typed);
  const content = `\0${rest.slice(Math.max(0, rest.indexOf(typed)))}`;
  const span = { content, offset: 0, length: typed.length + 1 };
  return source.includes(typed) ? { span } : { span, typed };
}
