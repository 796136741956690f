import type { Component, Context, Page, Site } from '../../component';
import { destinationOf } from '../../kit/address';
import { escapeHtml } from '../../util/escape';
import { groupBy } from '../../util/lists';
import { within } from '../../util/paths';
import { absoluteUrls, fromRoot, isExternal } from '../../util/urls';
import { describe, toList } from '../../util/values';

/** Owns what this component's steps share. */
const ALL_STEPS = Object.freeze({});

/** Makes a small page at each of a page's `aliases`, which sends the reader on to it. */
export const redirects: Component<object> = {
  params: {},
  after: ['yafm', 'languages', 'paginate', 'permalink'],

  collect(pages, _, site) {
    const made = new Map<string, Page>();
    for (const { context } of pages) {
      try {
        for (const alias of context.link === undefined ? [] : toList(context.aliases)) {
          const destPath = placeOf(alias, site);
          // The pages that one source makes all have its aliases, which lead to the first.
          const key = JSON.stringify([context.srcPath, destPath]);
          if (!made.has(key)) made.set(key, redirect(destPath, context, site));
        }
      } catch (error) {
        site.fail(context, error);
      }
    }
    return [...pages, ...made.values()];
  },

  finish(pages, _, site) {
    for (const { context } of pages) {
      if (context.redirectTo === undefined) continue;
      const byDest = site.once(ALL_STEPS, 'destinations', () =>
        groupBy(site.outputs, ({ destPath }) => [destPath]),
      );
      const rivals = byDest.get(context.destPath) ?? [];
      const first = rivals.find(({ redirectTo }) => redirectTo === undefined) ?? rivals[0];
      if (first && first !== context) site.fail(context, clash(context, first, site));
    }
  },
};

function clash({ srcPath, destPath }: Context, rival: Context, site: Site): Error {
  const isAlias = rival.redirectTo !== undefined;
  const name = rival.srcPath === srcPath ? 'the page itself' : (rival.srcPath ?? 'another page');
  return site.error(
    `An alias of this page and ${isAlias ? `one of ${name}` : name} would both be written to "${destPath}".`,
    {
      key: 'aliases',
      remedy: isAlias
        ? 'An address can lead to only one page. Take it out of the "aliases" of one.'
        : 'An alias is an address where there is no page any more. Take it out of "aliases".',
    },
  );
}

function placeOf(alias: unknown, site: Site): string {
  const where = { key: 'aliases' };
  if (typeof alias !== 'string' && typeof alias !== 'number')
    throw site.error(`An alias must be a path, but one is ${describe(alias)}.`, where);
  return destinationOf(
    `${alias}`,
    { endings: ['.html', '.htm'], indexFile: 'index.html', where },
    site,
  );
}

function redirect(destPath: string, target: Context, site: Site): Page {
  const context: Context = { srcPath: target.srcPath, redirectTo: target.link, sitemap: false };
  site.move(context, destPath);
  site.unlist(context);
  site.skipFormatters(context);

  const { link = '' } = target;
  const depth = (within(site.entry.siteRoot, context.destPath ?? '') ?? '').split('/').length - 1;
  const url = fromRoot(link) === link ? link : '../'.repeat(depth) + link;
  const href = escapeHtml(url);
  const content = `<!doctype html>
<meta charset="utf-8">
<title>Moved</title>
<link rel="canonical" href="${escapeHtml(absoluteUrls(site.options)?.(link, target) ?? link)}">
${scriptFor(url)}<meta http-equiv="refresh" content="0; url=${href}">
<p>This page is now at <a href="${href}">${href}</a>.</p>
`;
  return { content, context };
}

/** A refresh drops the reader's query and anchor, so a script goes ahead of it that takes them along. */
function scriptFor(url: string): string {
  if (isExternal(url) && !/^(?:https?:)?\/\//i.test(url)) return '';
  const [, address = '', anchor = ''] = /^([^#]*)([^]*)$/.exec(url) ?? [];
  const quoted = (text: string): string => JSON.stringify(text).replaceAll('<', '\\u003c');
  const query = address.includes('?') ? 'location.search.replace("?", "&")' : 'location.search';
  const hash = anchor === '' ? 'location.hash' : `(location.hash || ${quoted(anchor)})`;
  return `<script>location.replace(${quoted(address)} + ${query} + ${hash})</script>\n`;
}
