const assert = require('node:assert/strict');
const { test } = require('node:test');
const { front, simple } = require('../../helpers/site');

const URLS = {
  './a': '/docs/guide/a/',
  'a.html#b': '/docs/guide/a/#b',
  '/guide/a.md': '/docs/guide/a/',
  '/guide/a?b': '/docs/guide/a/?b',
  '../api/': '/docs/moved/',
  '/api': '/docs/moved/',
  // These lead somewhere as they are, or mean no page.
  '/guide/b/': '/docs/guide/b/',
  './none': './none',
};

function siteWith(links) {
  return simple(
    {
      'src/guide/a.md': '',
      'src/guide/b.md': Object.keys(URLS)
        .map((url) => `[a](${url})`)
        .join(' '),
      'src/api/index.md': front('permalink: /moved/'),
      'src/z.md':
        '{% for p in fileContexts %}{% if p.basename == "b" %}{{ p.body|raw }}{% endif %}{% endfor %}',
      'page.html': '{{ body }}{% for p in backlinks %}from {{ p.link }}{% endfor %}',
    },
    {
      layout: 'page',
      preprocessors: ['yafm', 'permalink', 'backlinks'],
      formatters: ['markdown', 'swig', 'links'],
      options: { linkPrefix: '/docs/', links },
    },
  );
}
const hrefs = (html) => html.match(/(?<=href=")[^"]+/g);

test('with "loose", a path needs no extension, and may start at the sources\' folder', async () => {
  const site = siteWith({ loose: true });
  assert.deepEqual((await site.build()).warnings, []);
  assert.deepEqual(hrefs(site.read('site/guide/b/index.html')), Object.values(URLS));
  assert.deepEqual(
    hrefs(site.read('site/z/index.html')).slice(0, -1),
    Object.values(URLS).slice(0, -1),
  );
  assert.match(site.read('site/moved/index.html'), /from \/docs\/guide\/b\//);
});

test('without it, such paths are left alone', async () => {
  const site = siteWith({});
  await site.build();
  assert.deepEqual(hrefs(site.read('site/guide/b/index.html')).slice(0, 3), [
    './a',
    'a.html#b',
    '/docs/guide/a.md',
  ]);
});
