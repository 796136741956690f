/** A feed in each of its three spellings. Every URL is absolute by now, and every text plain. */
import { escapeXml } from '../../../util/escape';

export interface Item {
  /** A URL that leads to it, and that no other item has. */
  id: string;
  url: string;
  title: string;
  html: string;
  published: Date;
  updated: Date;
  authors: string[];
  tags: string[];
}

interface Feed {
  url: string;
  home: string;
  title: string;
  description?: string;
  /** For the items that have none. At least one. */
  authors: string[];
  updated: Date;
  /** Whether `html` is only the start of each item. */
  isSummary: boolean;
  items: Item[];
}

/** An element with text, or with none if it has only attributes. Without either, nothing. */
function element(name: string, text?: string, attributes: Record<string, string> = {}): string {
  const pairs = Object.entries(attributes)
    .map(([key, value]) => ` ${key}="${escapeXml(value)}"`)
    .join('');
  if (text === undefined) return pairs === '' ? '' : `<${name}${pairs}/>`;
  return `<${name}${pairs}>${escapeXml(text)}</${name}>`;
}

function xml(...lines: (string | string[])[]): string {
  return ['<?xml version="1.0" encoding="UTF-8"?>', ...lines.flat().filter(Boolean), ''].join('\n');
}

function atom(feed: Feed): string {
  const person = (name: string): string => `<author>${element('name', name)}</author>`;
  return xml(
    '<feed xmlns="http://www.w3.org/2005/Atom">',
    element('id', feed.url),
    element('title', feed.title),
    element('subtitle', feed.description),
    element('updated', feed.updated.toISOString()),
    element('link', undefined, { rel: 'self', href: feed.url }),
    element('link', undefined, { rel: 'alternate', href: feed.home }),
    feed.authors.map(person),
    feed.items.flatMap((item) => [
      '<entry>',
      element('id', item.id),
      element('title', item.title),
      element('link', undefined, { rel: 'alternate', href: item.url }),
      element('published', item.published.toISOString()),
      element('updated', item.updated.toISOString()),
      ...item.authors.map(person),
      ...item.tags.map((term) => element('category', undefined, { term })),
      element(feed.isSummary ? 'summary' : 'content', item.html, { type: 'html' }),
      '</entry>',
    ]),
    '</feed>',
  );
}

function rss(feed: Feed): string {
  return xml(
    '<rss version="2.0" xmlns:atom="http://www.w3.org/2005/Atom" xmlns:dc="http://purl.org/dc/elements/1.1/">',
    '<channel>',
    element('title', feed.title),
    element('link', feed.home),
    element('description', feed.description ?? feed.title),
    element('lastBuildDate', feed.updated.toUTCString()),
    element('atom:link', undefined, { rel: 'self', type: 'application/rss+xml', href: feed.url }),
    feed.items.flatMap((item) => [
      '<item>',
      element('title', item.title),
      element('link', item.url),
      element('guid', item.id),
      element('pubDate', item.published.toUTCString()),
      // RSS's own "author" must be an email address.
      ...(item.authors.length > 0 ? item : feed).authors.map((name) => element('dc:creator', name)),
      ...item.tags.map((tag) => element('category', tag)),
      element('description', item.html),
      '</item>',
    ]),
    '</channel>',
    '</rss>',
  );
}

function json(feed: Feed): string {
  const document = {
    version: 'https://jsonfeed.org/version/1.1',
    title: feed.title,
    description: feed.description,
    home_page_url: feed.home,
    feed_url: feed.url,
    authors: feed.authors.map((name) => ({ name })),
    items: feed.items.map((item) => ({
      id: item.id,
      url: item.url,
      title: item.title,
      content_html: item.html,
      date_published: item.published.toISOString(),
      date_modified: item.updated.toISOString(),
      authors: item.authors.length > 0 ? item.authors.map((name) => ({ name })) : undefined,
      tags: item.tags.length > 0 ? item.tags : undefined,
    })),
  };
  return `${JSON.stringify(document, null, 2)}\n`;
}

export const FORMATS = { atom, rss, json };
