import type { Component, Context, Site, Where } from '../../../component';
import {
  applyEdits,
  parseHtml,
  setAttribute,
  type Attribute,
  type Edit,
  type Element,
} from '../../../formats/html';
import { mapUrls } from '../../../formats/html-urls';
import { sourceText } from '../../../kit/content';
import type { Published } from '../../../kit/images/copies';
import {
  COPY_NAME,
  findImage,
  leadsNowhere,
  localImagePath,
  MAY_NAME_RASTER,
  noImage,
  SVG_NAME,
  withFragmentOf,
} from '../../../kit/images/files';
import {
  askForSets,
  formatNamed,
  IMAGE_QUERIES,
  linkOfCopy,
  settingsOf,
  type ImagesParams,
} from '../../../kit/images/orders';
import { leavesLinksRooted } from '../../../kit/options';
import { isWebPage } from '../../../kit/outputs';
import { hasOpener, syntaxFor } from '../../../kit/tags';
import { BuildError } from '../../../util/error';
import { escapeHtml } from '../../../util/escape';
import { splitName } from '../../../util/paths';
import { decodePath, isExternal, splitUrl } from '../../../util/urls';
import { editsFor, setSource, sizeAndLoading } from './attributes';

export type { ImagesParams };

/** Icons and social previews are read by programs that may not know the format of a copy. */
const NEEDS_OWN_FORMAT = /^(?:link|meta)$/;
/** Like `MAY_NAME_RASTER`, for an SVG file by a relative path. */
const MAY_SHOW_SVG = /\ssrc\s*=\s*["']?(?!["'/]|https?:)[^<>=]*\.svg/i;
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
  if (!(MAY_NAME_RASTER.test(html) || MAY_SHOW_SVG.test(html)) || !isWebPage(page)) return html;
  const syntax = syntaxFor(page, site);
  const isOurs = (url: string, { attributes }: Element): boolean =>
    attributes.get('data-images')?.value !== 'off' && !(syntax && hasOpener(url, syntax));

  /** Gives `work` the file of a URL that is this step's to handle. Its errors go to the URL's line. */
  const withFile = <T>(
    url: string,
    element: Element,
    { start }: Attribute,
    work: (file: string | undefined, path: string) => T,
  ): T | undefined => {
    const path = isOurs(url, element) ? localImagePath(url, site) : undefined;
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
    if (isOurs(url, img)) checkSvg(url, html.slice(src.start), page, site);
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
  const retyped = new Map<Element, Edit>();
  const linked = mapUrls(document, (url, element, attribute) => {
    if (attribute === sourceOf(element) || NEEDS_OWN_FORMAT.test(element.name)) return url;
    const link = withFile(url, element, attribute, (file) =>
      file && !site.isPage(file) ? fullSize(file, typeOf(element), params, site) : '',
    );
    if (!link) return url;
    // A browser chooses a <source> by its type. Transparency or animation may have needed another format.
    if (![undefined, formatOf(link)].includes(typeOf(element)))
      retyped.set(element, setAttribute(element, 'type', `image/${formatOf(link)}`));
    return withFragmentOf(url, link);
  });
  if (shown.length + linked.length > 0) checkRelative(site);
  return applyEdits(html, [...shown, ...linked, ...retyped.values()]);
}

/** The format that an element's `type` promises. */
function typeOf({ attributes }: Element): string | undefined {
  const [, name] =
    /^\s*image\/([\w+-]+)/.exec(attributes.get('type')?.value.toLowerCase() ?? '') ?? [];
  return formatNamed(name) ?? name;
}

function formatOf(path: string): string {
  const ending = splitName(path)[1].slice(1).toLowerCase();
  return formatNamed(ending) ?? ending;
}

function fullSize(
  file: string,
  type: string | undefined,
  params: ImagesParams,
  site: Site,
): string {
  const format = formatNamed(type);
  if (!format) return linkOfCopy(file, {}, params, site);
  // An original in that format may go out as it is, which an exact wish rules out.
  const wish = formatOf(file) === format ? {} : { format };
  return linkOfCopy(file, wish, { ...params, formats: [format] }, site);
}

/** An SVG file gets no copies, but its path is as easy to mistype. `html` is the page from the URL's attribute on. */
function checkSvg(url: string, html: string, page: Context, site: Site): void {
  const path = decodePath(splitUrl(url)[0]);
  if (!SVG_NAME.test(path) || path.startsWith('/') || isExternal(url)) return;
  if (!leadsNowhere(path, page, site)) return;
  const place = whereShown(url, html, path, page, site);
  // It may have come here in the body of another page, which is then the one to judge it.
  const { fileContexts } = site;
  const isInAPage = (): boolean => fileContexts.some((one) => sourceText(one, site).includes(url));
  if (place.typed !== undefined && site.once(fileContexts, `shows ${url}`, isInAPage)) return;
  const { message, where } = noImage(path, page, site, WHERE_TO_LOOK);
  site.warn(message, { ...where, ...place });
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

/**
 * Earlier steps may have encoded the URL, or made it from the file's name alone. Or it is in a layout.
 * `html` is the page from the URL's attribute on.
 */
function whereShown(url: string, html: string, file: string, page: Context, site: Site): Where {
  const source = sourceText(page, site);
  const spellings = [url, decodePath(url), splitName(file).join('')];
  const typed = spellings.find((one) => source.includes(one)) ?? url;
  // Among equals a span is found by its rank from the end, and less its first character.
  const rest = html.replaceAll(escapeHtml(url), () => typed);
  const content = `\0${rest.slice(Math.max(0, rest.indexOf(typed)))}`;
  const span = { content, offset: 0, length: typed.length + 1 };
  return source.includes(typed) ? { span } : { span, typed };
}
