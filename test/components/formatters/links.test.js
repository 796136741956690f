const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { project, quietly } = require('../../helpers/command');
const { front } = require('../../helpers/site');

const hrefs = (html) => [...html.matchAll(/(?:href|src)="([^"]*)"/g)].map(([, url]) => url);

/** Posts in `p/`, and a home page that shows one field of each. */
function blog(files, field, posts = {}, options = {}, more = []) {
  const home = `{% for post in collections.posts %}{{ post.${field}|raw }}{% endfor %}`;
  return project(
    { 'index.html': home, 'l.html': '<main>{{ body }}</main>', ...files },
    [
      {
        name: 'posts',
        src: 'p/*.md',
        dest: 'site/p',
        preprocessors: ['yafm', 'summary'],
        formatters: ['markdown', 'swig', 'links'],
        layout: 'l',
        ...posts,
      },
      { src: 'index.html', dest: 'site' },
      ...more,
    ],
    options,
  );
}

describe('a post that is shown on another page', () => {
  const files = {
    'p/a.md': '[b](b.html) [c](b.md#x) [q](?tab=2) [r](/p/b.html) ![](../i.png)',
    'p/b.md': '',
  };

  for (const field of ['summary', 'body']) {
    test(`has links in its ${field} that lead where they did, with one links step`, () => {
      const site = quietly(blog(files, field, {}, { linkPrefix: '/blog/' }));
      assert.deepEqual(hrefs(site.read('site/index.html')), [
        '/blog/p/b.html',
        '/blog/p/b.html#x',
        '/blog/p/a.html?tab=2',
        '/blog/p/b.html',
        '/blog/i.png',
      ]);
      assert.deepEqual(hrefs(site.read('site/p/a.html')), [
        'b.html',
        '/blog/p/b.html#x',
        '?tab=2',
        '/blog/p/b.html',
        '../i.png',
      ]);
    });
  }

  test('does so in its summary with no links step, and in its body after a relative one', async () => {
    const cases = [
      ['summary', { formatters: ['markdown', 'swig'] }],
      ['body', { formatters: ['markdown', { type: 'links', relative: true }], layout: false }],
      ['body', { formatters: ['markdown', 'links', 'swig', 'links'] }],
    ];
    for (const [field, posts] of cases) {
      const site = blog({ 'p/a.md': '[b](b.html)', 'p/b.md': '' }, field, posts);
      await site.build();
      assert.deepEqual(hrefs(site.read('site/index.html')), ['/p/b.html']);
    }
  });

  test('keeps a URL that is right as it is, until a rebuild finds that it is not', async () => {
    const site = blog(
      { 'p/a.md': '[b](b.html)', 'p/b.md': '' },
      'summary',
      { dest: 'site', preprocessors: ['yafm', 'summary'] },
      {},
      [{ src: 'x/*.html', dest: 'site/x' }],
    );
    await site.build();
    assert.deepEqual(hrefs(site.read('site/index.html')), ['b.html']);
    await site.write({ 'x/list.html': '' }).build();
    assert.deepEqual(hrefs(site.read('site/index.html')), ['/b.html']);
    assert.deepEqual(site.tree(), (await site.clean()).tree);

    const based = blog({ 'p/a.md': '[b](p/b.html)', 'p/b.md': '' }, 'body');
    await based.build();
    assert.deepEqual(hrefs(based.read('site/index.html')), ['p/b.html']);
  });

  test('has footnotes that open its own notes, while its page and the feed keep their ids', () => {
    const post = (name) => front('date: 2020-01-01', `${name}[^1]\n\n[^1]: Note ${name}`);
    const options = { siteUrl: 'https://example.org', markdown: { footnotes: true } };
    const feed = { dest: 'site/feed.json', formatters: { type: 'feed', title: 'T' } };
    const site = blog({ 'p/a.md': post('A'), 'p/b.md': post('B') }, 'body', {}, options, [feed]);
    quietly(site, ['jstatic', 'jstatic-check']);
    const home = site.read('site/index.html');
    const ids = home.match(/ id="[^"]*"/g);
    assert.equal(new Set(ids).size, 6);
    for (const name of ['A', 'B']) {
      const [, id] = new RegExp(`${name}<sup><a [^>]*href="#([^"]*)"`).exec(home);
      assert.ok(home.includes(`<li id="${id}">\n<p>Note ${name}`), home);
    }
    assert.deepEqual(hrefs(site.read('site/p/a.html')), ['#footnote-1', '#footnote-ref-1']);
    const { items } = JSON.parse(site.read('site/feed.json'));
    assert.equal(hrefs(items[0].content_html)[0], `${items[0].url}#footnote-1`);
  });

  test('has a summary whose footnote leads to the note on its page', async () => {
    const site = blog(
      { 'p/a.md': 'A[^1]\n\n[^1]: Note\n\n<!--more-->' },
      'summary',
      {},
      { markdown: { footnotes: true } },
    );
    await site.build();
    assert.equal(hrefs(site.read('site/index.html'))[0], '/p/a.html#footnote-1');
  });
});

test('lazy images, quotations and sharing cards get the prefix, and what is no URL does not', () => {
  const html = (at) =>
    `<img data-src="${at}/a.png" data-srcset="${at}/a.png 1x, ${at}/b.png 2x"><q cite="${at}/s/"></q>` +
    `<meta property="og:image" content="${at}/c.png"><meta http-equiv="refresh" content="5; url=${at}/n/">` +
    '<meta property="og:title" content="/etc"><q cite="Ann, p. 3"></q><p data-src="chart">';
  const site = project(
    { 'a.html': html('') },
    [{ src: 'a.html', dest: 'site', formatters: 'links' }],
    { linkPrefix: '/blog/' },
  );
  assert.equal(quietly(site).read('site/a.html'), html('/blog'));
});

test('a name that is stored decomposed is found by a link that is composed', () => {
  const stored = '/p/cafe%CC%81.html';
  const links =
    '[a](caf\u00e9.md) [b](/p/caf\u00e9.html) [c](caf\u00e9.html) <a href="{{ "caf\u00e9.md"|link }}">d</a>';
  const feed = { dest: 'site/feed.json', formatters: { type: 'feed', title: 'T' } };
  const files = { 'p/a.md': front('date: 2020-01-01', links), 'p/cafe\u0301.md': '' };
  const options = { siteUrl: 'https://example.org' };
  const site = quietly(blog(files, 'body', {}, options, [feed]), ['jstatic', 'jstatic-check']);
  assert.deepEqual(hrefs(site.read('site/p/a.html')), Array(4).fill(stored));

  const bare = quietly(blog(files, 'body', { formatters: ['markdown', 'swig'] }, options, [feed]));
  const [item] = JSON.parse(bare.read('site/feed.json')).items;
  assert.deepEqual(hrefs(item.content_html), Array(4).fill(`https://example.org${stored}`));
});

test('a bad name for the filter link is also traced to the data that it came from', () => {
  const site = project(
    {
      'a.html': '\n{% for item in menu %}{{ item.page|link }}{% endfor %}',
      'data/menu.yaml': '- page: a.html\n\n- page: abuot.md\n',
    },
    [{ src: 'a.html', dest: 'site' }],
    { dataFiles: 'data/*' },
  );
  assert.match(
    site.grunt().output,
    /a\.html:2: error: No page[^]*"abuot\.md" is typed at data\/menu\.yaml:3\./,
  );
});

test('HTML that is nested 100,000 deep is refused wherever it must be parsed', () => {
  const deep = `\n<?odd?><a href="x">${'<div>'.repeat(100_000)}`;
  const site = project({ 'a.html': deep, 'site/b.html': deep }, [
    { src: 'a.html', dest: 'site', formatters: 'links' },
  ]);
  const refusal = ':2: error: HTML is nested past the limit of 10,000 elements.';
  assert.ok(site.grunt().output.includes(`a.html${refusal}`));
  assert.ok(site.grunt(['jstatic-check']).output.includes(`site/b.html${refusal}`));
});

test('plainly written HTML has its links mended at any depth', () => {
  const divs = '<div>'.repeat(100_000);
  const site = project({ 'a.html': `${divs}<a href="a.html">` }, [
    { src: 'a.html', dest: 'site', formatters: 'links' },
  ]);
  assert.equal(site.grunt().status, 0);
  assert.equal(site.read('site/a.html'), `${divs}<a href="/a.html">`);
});

test('a link to a document leads to its page, and one to a picture to its copy', () => {
  const site = project(
    {
      'index.md': '[a](g/a.md) [b]({{ "a.md"|link }}) [[a]] ![p](g/p.svg)',
      'g/a.md': 'A',
      'g/p.svg': '<svg/>',
    },
    [
      { cwd: 'g', src: '*', dest: 'site/raw', copy: true },
      { cwd: 'g', src: '*.md', dest: 'site/text', outExt: '.txt' },
      { cwd: 'g', src: '*', dest: 'site/g', context: { lang: 'en' } },
      { src: 'index.md', dest: 'site', formatters: ['markdown', 'swig', 'links'] },
    ],
    { markdown: { wikiLinks: true } },
  );
  assert.deepEqual(hrefs(quietly(site).read('site/index.html')), [
    ...Array(3).fill('/g/a.html'),
    '/raw/p.svg',
  ]);
});
