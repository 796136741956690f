const kit = require('jstatic/kit');

/** Turns references to sources into links, as the built-in `links` does. */
exports.ownLinks = {
  cacheKey: '1',
  queries: kit.linkQueries,

  format: (html, page, params, site) =>
    kit.rewriteUrls(html, (url) => {
      const link = kit.resolveReference(url, page, site);
      if (link === undefined && url.endsWith('.md')) {
        const span = { content: html, offset: html.indexOf(url), length: url.length };
        site.warn(`"${url}" is no page of this site.`, { span });
      }
      return link ?? url;
    }),

  // A body that another page shows needs links that work from there.
  shareBody: (html, page, params, site) =>
    kit.rewriteUrls(html, (url) =>
      kit.fromAnyPage(kit.resolveReference(url, page, site) ?? url, page, site),
    ),
};

/** Adds a canonical link to the head, unless it has one, as the built-in `meta` does. */
exports.canonical = {
  cacheKey: '1',

  format(html, page, params, site) {
    const tags = kit.tagsIn(html);
    if (tags.some(({ attributes }) => attributes.get('rel')?.value === 'canonical')) return html;
    const { start } = tags.find(({ name }) => name === 'title');
    const href = kit.escapeHtml(kit.absoluteUrl(page.link, site));
    return `${html.slice(0, start)}<link rel="canonical" href="${href}">${html.slice(start)}`;
  },
};
