/** The attributes that lead a browser to the copies of an image. */
import type { Attribute, Edit, Element } from '../../../formats/html';
import type { Published } from '../../../kit/images/copies';
import { withFragmentOf } from '../../../kit/images/files';
import type { ImagesParams } from '../../../kit/images/orders';
import { escapeHtml } from '../../../util/escape';

type Values = Record<string, string | number | undefined>;

/** In CSS pixels. An image that is no wider is never squeezed by the window. */
const NARROWEST_SCREEN = 320;

export function editsFor(
  img: Element,
  src: Attribute,
  sets: Published[][],
  params: ImagesParams,
  html: string,
): Edit[] {
  const last = sets.at(-1) ?? [];
  const widest = last.at(-1);
  if (!widest) return [];
  const sizes =
    img.attributes.get('sizes')?.value ?? sizesFor(img, widest, params.sizes ?? '100vw');
  const choiceOf = (set: Published[]): Values => ({
    srcset: set.map(({ link, width }) => `${link} ${width}w`).join(', '),
    sizes,
  });
  const edit = setSource(img, src, withFragmentOf(src.value.trim(), widest.link), {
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

/** The layout's `sizes`, but no more than the width that the author gave the image. */
function sizesFor(img: Element, widest: Published, layout: string): string {
  const { attributes } = img;
  const style = attributes.get('style')?.value ?? '';
  const styled = /(?:^|;)\s*width\s*:\s*([^;]*)/i.exec(style)?.[1];
  const given = styled ?? attributes.get('width')?.value;
  const fromHeight = attributes.has('height')
    ? sizeAndLoading(img, widest.width, widest.height).width
    : undefined;
  const width = pixelsIn(given ?? `${fromHeight}`);
  if (width === undefined || width >= widest.width || layout === 'auto') return layout;
  if (width <= NARROWEST_SCREEN) return `${width}px`;
  // "auto" counts only in the first place.
  return layout.replace(/^(?:auto, *)?/i, `$&(min-width: ${width}px) ${width}px, `);
}

function pixelsIn(length: string): number | undefined {
  return Number(/^(\d+)(?:px)?$/.exec(length.trim())?.[1]) || undefined;
}

/** Where the author gave one side, the other keeps the image's shape. */
export function sizeAndLoading({ attributes }: Element, width: number, height: number): Values {
  const [wide, high] = ['width', 'height'].map((name) => attributes.get(name)?.value);
  const scaled = (given: string | undefined, own: number, other: number): number | undefined => {
    if (given === undefined) return other;
    const pixels = pixelsIn(given);
    return pixels && Math.max(1, Math.round((pixels * other) / own));
  };
  return {
    width: scaled(high, height, width),
    height: scaled(wide, width, height),
    loading: 'lazy',
    decoding: 'async',
  };
}

/** Sets `src`, and after it those of `more` that the author has not given. */
export function setSource(
  img: Element,
  { start, end }: Attribute,
  link: string,
  more: Values,
): Edit {
  const lacking = Object.entries(more).filter(([name]) => !img.attributes.has(name));
  return { start, end, text: written({ src: link, ...Object.fromEntries(lacking) }).slice(1) };
}

function written(values: Values): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeHtml(`${value}`)}"`))
    .join('');
}
