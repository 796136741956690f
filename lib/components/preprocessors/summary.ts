import type { Component, Context, Site } from '../../component';
import {
  ancestorsOf,
  applyEdits,
  parseHtml,
  textOf,
  type Document,
  type Element,
} from '../../formats/html';
import { rewriteUrls } from '../../formats/html-urls';
import { eachToken, FENCED_CODE, lex, NestingError } from '../../formats/markdown';
import { hiddenIn, plainText } from '../../formats/plain-text';
import { withOwnNoteIds } from '../../kit/footnotes';
import {
  fromAnyPage,
  isPageRelative,
  LINK_QUERIES,
  ownLink,
  resolveReference,
} from '../../kit/targets';
import { folderOf, isHtml } from '../../util/paths';
import { toText } from '../../util/values';

const MARKER = '<!--\\s*more\\s*-->';
const CODE = `${FENCED_CODE}|(?<ticks>\`+)(?:(?!\\n\\n)[^])+?\\k<ticks>|(?<=\\n\\n)(?: {4}|\\t).*(?:\\n(?: {4}|\\t).*)*`;
const MARKER_OR_CODE = new RegExp(`(?<marker>${MARKER})|${CODE}`, 'gim');
const BLOCK_ANCHOR = '<div id="more">';
/** What serves as the summary of a page that has no paragraph. */
const BLOCK = /^(?:[uod]l|table|blockquote|pre|summary)$/;

/** The classes of a box for a note, as `alerts` and Python-Markdown's admonitions write it, and of its label or a tab's. */
const ALERT = /(?:^|\s)(?:markdown-alert|markdown-tab-title|admonition)(?:\s|$)/;
const ALERT_TITLE = /(?:^|\s)(?:markdown-alert|markdown-tab|admonition)-title(?:\s|$)/;

/** Sets `summary` and `summaryText` from the rendered body: up to `<!--more-->`, else one block. */
export const summary: Component<object> = {
  params: {},
  cachePreprocess: true,
  queries: {
    ...LINK_QUERIES,
    summary: {
      answer: (page: Context, _, site) =>
        forOtherPages(summarise(withOwnNoteIds(page.body ?? '', page)), page, site),
    },
    summaryText: {
      withoutOutputs: true,
      answer: (page: Context) => plainText(withoutAlertTitles(toText(page.summary))),
    },
  },

  preprocess(content, context, _, site) {
    site.derive(context, 'summary', 'summary');
    site.derive(context, 'summaryText', 'summaryText');
    return content.includes('<!--') ? withAnchor(content, isHtml(context.srcPath)) : undefined;
  },
};

/** The first marker that is not in code. */
function markerIn(content: string, isHtml: boolean): RegExpExecArray | undefined {
  const markers = [...content.matchAll(new RegExp(MARKER, 'gi'))];
  const [first] = markers;
  if (isHtml || !first) return first;
  for (const { index, groups } of content.matchAll(MARKER_OR_CODE)) {
    if (groups?.marker && index === first.index) return first;
    if (index > first.index) break;
  }
  // It looks like code, but an indent may also be that of a list item. Only marked can tell.
  let count = 0;
  const numbered = content.replace(new RegExp(MARKER, 'gi'), () => `<!--more:${count++}-->`);
  const inCode = new Set<number>();
  try {
    eachToken(lex(numbered), ({ type, raw }) => {
      if (type !== 'code' && type !== 'codespan') return;
      for (const [, number] of raw.matchAll(/<!--more:(\d+)-->/g)) inCode.add(Number(number));
    });
  } catch (error) {
    // The markdown step reports it, with its line.
    if (!(error instanceof NestingError)) throw error;
  }
  return markers.find((_, number) => !inCode.has(number));
}

function withAnchor(content: string, isHtml: boolean): string {
  const match = markerIn(content, isHtml);
  if (!match) return content;
  const [before, after] = [
    content.slice(0, match.index),
    content.slice(match.index + match[0].length),
  ];
  // In Markdown a span by itself would get a <p>, and a div runs on to the next blank line.
  const isAlone = /(?:^|\n)$/.test(before.slice(-1)) && /^[ \t]*(?:\n|$)/.test(after);
  return (
    before +
    (isAlone ? `${BLOCK_ANCHOR}</div>${isHtml ? '' : '\n'}` : '<span id="more"></span>') +
    after
  );
}

/** The first anchor is most often the one that the marker became, and then the rest need not be parsed. */
function summarise(body: string): string {
  const marker = /id="more">/.exec(body);
  const start = marker && body.slice(0, marker.index + marker[0].length);
  return (start && beforeAnchor(parseHtml(start))) ?? fromWhole(parseHtml(body));
}

function beforeAnchor(document: Document): string | undefined {
  const anchor = document.elements.find(
    ({ name, attributes }) => !/^h\d$/.test(name) && attributes.get('id')?.value === 'more',
  );
  if (!anchor) return undefined;
  // A paragraph or an item that starts with the marker would be left empty.
  let cut = anchor;
  while (cut.parent && /^<(?:p|li)>\s*$/.test(document.html.slice(cut.parent.start, cut.start)))
    cut = cut.parent;
  const ends = ancestorsOf(cut).map(({ name }) => `</${name}>`);
  return document.html.slice(0, cut.start).trim() + ends.join('');
}

function fromWhole(document: Document): string {
  return (
    beforeAnchor(document) ?? (firstBlock(document, ALERT) || firstBlock(document, ALERT_TITLE))
  );
}

function classesOf({ attributes }: Element): string {
  return attributes.get('class')?.value ?? '';
}

function withoutAlertTitles(html: string): string {
  if (!/alert-title|admonition-title/.test(html)) return html;
  const titles = parseHtml(html).elements.filter((element) => ALERT_TITLE.test(classesOf(element)));
  return applyEdits(
    html,
    titles.map(({ start, end }) => ({ start, end, text: '' })),
  );
}

/**
 * The first paragraph that a reader sees, or else the first other block, outside elements whose classes
 * are `skipped`. Footnotes come last to a reader.
 */
function firstBlock(document: Document, skipped: RegExp): string {
  const passed = hiddenIn(document);
  let other: Element | undefined;
  for (const element of document.elements) {
    const { name, attributes, parent } = element;
    const classes = classesOf(element);
    if (skipped.test(classes)) passed.add(element);
    if (attributes.has('data-footnotes') || /(?:^|\s)footnotes(?:\s|$)/.test(classes))
      passed.add(element);
    if (parent && passed.has(parent) && (name !== 'summary' || parent.name !== 'details'))
      passed.add(element);
    if (passed.has(element)) continue;
    const isContents = classes === 'toc' || parent?.name === 'nav';
    if (name !== 'p' && (other || isContents || !BLOCK.test(name))) {
      if (isContents && name !== 'p') passed.add(element);
      continue;
    }
    if (textOf(document, element) === '') continue;
    if (name === 'p') return document.html.slice(element.start, element.end).trim();
    other = element;
  }
  const html = other ? document.html.slice(other.start, other.end).trim() : '';
  return other?.name === 'summary'
    ? html.replace(/^<summary|summary>$/gi, (tag) => tag.replace(/summary/i, 'p'))
    : html;
}

/** A summary is shown in lists, from where its relative URLs and its anchors would lead elsewhere. */
function forOtherPages(html: string, page: Context, site: Site): string {
  return rewriteUrls(html, (url, { name }) => {
    if (url.startsWith('#'))
      return name === 'a' ? `${ownLink(page, site) ?? page.link ?? ''}${url}` : url;
    if (!isPageRelative(url)) return url;
    // Under an empty prefix, every link is counted from the site root as this page's already are.
    if (site.options.linkPrefix === '' && folderOf(page.destPath ?? '') === site.entry.siteRoot)
      return url;
    const rooted = fromAnyPage(url, page, site);
    return rooted === url || url.startsWith('?')
      ? rooted
      : (resolveReference(url, page, site) ?? rooted);
  });
}
