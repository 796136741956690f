const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { parseFeed } = require('feedsmith');
const { SaxesParser } = require('saxes');
const { project, quietly } = require('../../helpers/command');
const { Site, front } = require('../../helpers/site');

/** Parses strictly, and gives each element's path with its text and attributes. */
function readXml(xml) {
  const parser = new SaxesParser({ xmlns: true });
  const [open, all] = [[], []];
  parser.on('opentag', ({ name, uri, attributes }) =>
    all.push(
      open[
        open.push({ path: `${open.at(-1)?.path ?? ''}/${name}`, uri, attributes, text: '' }) - 1
      ],
    ),
  );
  parser.on('text', (text) => open.length > 0 && (open.at(-1).text += text));
  parser.on('closetag', () => open.pop());
  parser.write(xml).close();
  return {
    root: all[0],
    texts: (path) => all.filter((element) => element.path === path).map(({ text }) => text),
  };
}

const FILES = {
  'posts/old.md': front('title: Old\ndate: 2020-01-01\nupdated: 2022-05-05', 'Old'),
  'posts/new.md': front(
    'title: R&D <2>\ndate: 2021-03-01\ntags: [R&D]\nauthor: The lab',
    '![](map.png) \x08 ]]> [a](old.md#x) [b](/about/) [c](#top)',
  ),
  'posts/draft.md': front('date: 2023-01-01\ndraft: true'),
  'posts/map.png': '',
  'about.md': front('aliases: /us/'),
  'hidden.md': front('sitemap: false'),
};
const HOME = 'https://example.org/blog/';

function siteWith(
  dest,
  formatters,
  options = { siteUrl: 'https://example.org', linkPrefix: '/blog/' },
) {
  return new Site(FILES, {
    options,
    site: {
      files: [
        { dest, formatters },
        {
          name: 'posts',
          src: 'posts/*.md',
          dest: 'site/posts',
          preprocessors: ['yafm', 'permalink'],
          formatters: ['markdown', 'swig'],
        },
        { src: '*.md', dest: 'site', preprocessors: ['yafm', 'redirects'] },
        { src: 'posts/*.png', dest: 'site/img', copy: true },
      ],
    },
  });
}

async function feedOf(params, options) {
  const site = siteWith('site/feed.xml', { type: 'feed', title: 'A & B', ...params }, options);
  await site.build();
  return site.read('site/feed.xml');
}

describe('feed', () => {
  const BODY = new RegExp(
    `src="${HOME}img/map.png".*\\]\\]&gt;.*"${HOME}posts/old/#x".*"${HOME}about/".*"${HOME}posts/new/#top"`,
  );
  const LINKS = [`${HOME}posts/new/`, `${HOME}posts/old/`];

  test('Atom has what RFC 4287 requires, and a reader gets the posts back', async () => {
    const text = await feedOf({});
    const { root, texts } = readXml(text);
    assert.equal(root.uri, 'http://www.w3.org/2005/Atom');
    assert.deepEqual(
      ['id', 'title', 'updated', 'author/name'].map((name) => texts(`/feed/${name}`)),
      [[`${HOME}feed.xml`], ['A & B'], ['2022-05-05T00:00:00.000Z'], ['A & B']],
    );
    assert.deepEqual(texts('/feed/entry/id'), LINKS);
    assert.deepEqual(texts('/feed/entry/updated'), [
      '2021-03-01T00:00:00.000Z',
      '2022-05-05T00:00:00.000Z',
    ]);
    assert.match(texts('/feed/entry/content')[0], BODY);

    const { format, feed } = parseFeed(text);
    const [entry] = feed.entries;
    assert.deepEqual(
      [
        format,
        entry.title.value,
        entry.categories[0].term,
        entry.authors[0].name,
        entry.links[0].href,
      ],
      ['atom', 'R&D <2>', 'R&D', 'The lab', LINKS[0]],
    );
  });

  test('RSS has what RSS 2.0 requires, and a reader gets the posts back', async () => {
    const text = await feedOf({ format: 'rss' });
    const { root, texts } = readXml(text);
    assert.equal(root.attributes.version.value, '2.0');
    assert.deepEqual(
      ['title', 'link', 'description'].map((name) => texts(`/rss/channel/${name}`)),
      [['A & B'], [HOME], ['A & B']],
    );
    assert.match(texts('/rss/channel/item/description')[0], BODY);

    const { format, feed } = parseFeed(text);
    assert.deepEqual(
      [format, feed.items[0].title, feed.items[0].pubDate],
      ['rss', 'R&D <2>', 'Mon, 01 Mar 2021 00:00:00 GMT'],
    );
    assert.deepEqual(
      feed.items.map(({ guid }) => guid.value),
      LINKS,
    );
  });

  test('JSON has what JSON Feed 1.1 requires, and a reader gets the posts back', async () => {
    const text = await feedOf({ format: 'json' });
    assert.equal(JSON.parse(text).version, 'https://jsonfeed.org/version/1.1');
    const { format, feed } = parseFeed(text);
    assert.deepEqual(
      [format, feed.title, feed.items.map(({ id }) => id)],
      ['json', 'A & B', LINKS],
    );
    assert.match(feed.items[0].content_html, BODY);
  });

  test('from, where, sortBy and limit choose the items', async () => {
    const titles = async (params) => readXml(await feedOf(params)).texts('/feed/entry/title');
    assert.deepEqual(await titles({ from: 'posts', sortBy: 'updated', limit: 1 }), ['Old']);
    assert.deepEqual(await titles({ where: { tags: 'R&D' } }), ['R&D <2>']);
    assert.deepEqual(await titles({ where: { tags: 'none' } }), []);
  });

  test('the folder of the site is there once, wherever it is given', async () => {
    for (const options of [
      { linkPrefix: HOME },
      { siteUrl: HOME },
      { siteUrl: HOME, linkPrefix: '/blog' },
    ]) {
      const { texts } = readXml(await feedOf({}, options));
      assert.deepEqual(texts('/feed/entry/id'), LINKS);
      assert.match(texts('/feed/entry/content')[0], BODY);
    }
  });

  test('its bytes do not change when no post did', async () => {
    const site = siteWith('site/feed.xml', { type: 'feed', title: 'T' });
    await site.build();
    assert.deepEqual(
      (await site.write({ 'about.md': front('aliases: /us/', 'New') }).build({ cache: false }))
        .written,
      ['site/about.html'],
    );
  });

  const POSTS = { name: 'posts', src: 'p/*.md', dest: 'site/p', formatters: 'markdown' };
  const FEED = { dest: 'site/feed.json', formatters: { type: 'feed', title: 'T' } };
  const itemsIn = (site, path = 'site/feed.json') => JSON.parse(site.read(path)).items;

  test('a query leads to its own page, and lazy images are absolute too', () => {
    const files = { 'p/a.md': front('date: 2020-01-01', '[q](?tab=2) <img data-src="/a.png">') };
    const site = quietly(project(files, [POSTS, FEED], { siteUrl: HOME }));
    assert.equal(
      itemsIn(site)[0].content_html,
      `<p><a href="${HOME}p/a.html?tab=2">q</a> <img data-src="${HOME}a.png"></p>\n`,
    );
  });

  test('posts with one outside link have ids of their own, and anchors lead to the page', () => {
    const post = (day, link) => front(`date: 2020-01-0${day}\nlink: ${link}`, '[n](#n)');
    const [x, y] = ['https://x.example/', 'https://y.example/'];
    const files = { 'p/a.md': post(1, x), 'p/b.md': post(2, x), 'p/c.md': post(3, y) };
    const items = itemsIn(quietly(project(files, [POSTS, FEED], { siteUrl: HOME })));
    assert.deepEqual(
      items.map(({ id, url }) => [id, url]),
      [
        [y, y],
        [`${HOME}p/b.html`, x],
        [x, x],
      ],
    );
    assert.equal(items[0].content_html, `<p><a href="${HOME}p/c.html#n">n</a></p>\n`);
  });

  test("after paginate with groupBy, each feed has all of its group's posts and no others", async () => {
    const post = (day, tags) => front(`date: 2020-01-0${day}\ntags: [${tags}]`);
    const files = { 'p/a.md': post(1, 'x'), 'p/b.md': post(2, 'x, y'), 'p/c.md': post(3, 'z') };
    const feeds = {
      dest: 'site/tags/feed.json',
      outExt: '.json',
      preprocessors: { type: 'paginate', from: 'posts', groupBy: 'tags', size: 1 },
      formatters: 'feed',
    };
    const site = quietly(project(files, [POSTS, feeds], { siteUrl: HOME }));
    const titles = (tag) => itemsIn(site, `site/tags/${tag}/index.json`).map(({ title }) => title);
    assert.deepEqual(['x', 'y', 'z'].map(titles), [['b', 'a'], ['b'], ['c']]);
    quietly(site.write({ 'p/c.md': post(3, 'y') }));
    assert.deepEqual(titles('y'), ['c', 'b']);
  });

  test('what is missing is an error', async () => {
    assert.match(
      await siteWith('site/f.xml', { type: 'feed', title: 'T' }, {}).error(),
      /Set the option siteUrl/,
    );
    assert.match(await siteWith('site/f.xml', 'feed').error(), /needs the param "title"/);
    assert.match(
      await siteWith('site/f.xml', { type: 'feed', title: 'T', from: 'post' }).error(),
      /Did you mean "posts"/,
    );
    assert.match(
      await siteWith('site/f.xml', { type: 'feed', title: 'T', summaries: true }).error(),
      /needs the preprocessor "summary"/,
    );
  });
});

test('a link that is no URL is an error at its line, whatever needs it', async () => {
  const cases = [
    ['posts/bad.md', { type: 'feed', title: 'T' }, 'date: 2024-01-01'],
    ['bad.md', 'sitemap', 'title: Bad'],
    ['bad.md', 'swig', 'aliases: /was/'],
  ];
  for (const [path, formatter, matter] of cases) {
    const site = siteWith('site/f.xml', formatter);
    site.write({ [path]: front(`${matter}\nlink: "https://"`) });
    const error = await site.error();
    assert.ok(error.startsWith(`${path}:3: error: The link "https://" is not a valid URL.`), error);
  }
});

describe('sitemap', () => {
  const PAGES = [`${HOME}posts/new/`, `${HOME}posts/old/`, `${HOME}about.html`];

  test('lists the written HTML pages, but no draft, redirect, copy or page that opts out', async () => {
    const site = siteWith('site/sitemap.xml', 'sitemap');
    await site.build();
    const { root, texts } = readXml(site.read('site/sitemap.xml'));
    assert.equal(root.uri, 'http://www.sitemaps.org/schemas/sitemap/0.9');
    assert.deepEqual(texts('/urlset/url/loc'), PAGES);
    assert.deepEqual(texts('/urlset/url/lastmod'), [
      '2021-03-01T00:00:00.000Z',
      '2022-05-05T00:00:00.000Z',
    ]);
  });

  const OPTIONS = { siteUrl: 'https://example.org' };
  const SOURCES = { cwd: 'src', src: '**', dest: 'site' };
  const MAP = { dest: 'site/sitemap.xml', formatters: 'sitemap' };
  const listed = (site, path = MAP.dest) =>
    readXml(site.read(path))
      .texts('/urlset/url/loc')
      .map((url) => new URL(url).pathname);

  test('has no 404 page, but has a page about that number', () => {
    const files = { 'src/404.html': '', 'src/de/404.html': '', 'src/codes/404.html': '' };
    assert.deepEqual(listed(quietly(project(files, [SOURCES, MAP], OPTIONS))), ['/codes/404.html']);
  });

  test('warns when it is empty, and of pages outside its folder, in a rebuild too', () => {
    assert.match(
      project({}, [MAP], OPTIONS).grunt().output,
      /Gruntfile\.js:\d+: warning: The sitemap has no pages/,
    );
    const files = { 'src/a.html': '', 'src/maps/b.html': '' };
    const site = project(files, [SOURCES, { ...MAP, dest: 'site/maps/all.xml' }], OPTIONS);
    for (const { output } of [site.grunt(), site.grunt()])
      assert.match(output, /warning: The sitemap lists 1 page outside its folder.*org\/a\.html/);
    assert.deepEqual(listed(site, 'site/maps/all.xml'), ['/a.html', '/maps/b.html']);
  });

  test('with hreflang, each version of a page names all of them', () => {
    const files = { 'src/a.de.html': '', 'src/a.en.html': '', 'src/b.en.html': '' };
    const entries = [
      { ...SOURCES, preprocessors: 'languages' },
      { ...MAP, formatters: { type: 'sitemap', hreflang: true } },
    ];
    const xml = quietly(project(files, entries, OPTIONS)).read(MAP.dest);
    const both = ['de', 'en']
      .map(
        (lang) =>
          `<xhtml:link rel="alternate" hreflang="${lang}" href="https://example.org/${lang}/a.html"/>`,
      )
      .join('');
    assert.deepEqual(xml.split('\n').slice(2, 5), [
      `<url><loc>https://example.org/de/a.html</loc>${both}</url>`,
      `<url><loc>https://example.org/en/a.html</loc>${both}</url>`,
      '<url><loc>https://example.org/en/b.html</loc></url>',
    ]);
    assert.equal(readXml(xml).texts('/urlset/url/xhtml:link').length, 4);
  });

  test('past 50 MB it is an index of several files', () => {
    const files = Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`src/${n}.html`, '']));
    const siteUrl = `https://example.org/${'y'.repeat(900_000)}/`;
    const site = quietly(project(files, [SOURCES, MAP], { siteUrl }));
    const parts = [1, 2].map((n) => site.read(`site/sitemap-${n}.xml`));
    assert.deepEqual(
      parts.map((xml) => xml.split('<url>').length - 1),
      [58, 2],
    );
    assert.ok(parts[0].length <= 52_428_800);
  });

  test('past 50,000 pages it is an index of several files', async () => {
    const many = {
      collect: () =>
        Array.from({ length: 50_001 }, (_, n) => ({ content: '', context: { basename: `${n}` } })),
    };
    const seen = {};
    const look = (xml, { link }) => ((seen[link] = readXml(xml)), xml);
    const site = new Site(
      {},
      {
        options: { siteUrl: 'https://example.org' },
        site: {
          files: [
            { src: [], dest: 'site', preprocessors: many, formatters: [] },
            { dest: 'site/sitemap.xml', formatters: ['sitemap', look] },
          ],
        },
      },
    );
    await site.build({ write: false });
    assert.deepEqual(seen['/sitemap.xml'].texts('/sitemapindex/sitemap/loc'), [
      'https://example.org/sitemap-1.xml',
      'https://example.org/sitemap-2.xml',
    ]);
    assert.equal(seen['/sitemap-1.xml'].texts('/urlset/url/loc').length, 50_000);
    assert.deepEqual(seen['/sitemap-2.xml'].texts('/urlset/url/loc'), [
      'https://example.org/50000.html',
    ]);
  });
});

test('a page whose link a step has taken away is in no feed and no sitemap', async () => {
  const unlink = (_, context) => void (context.basename === 'b' && (context.link = undefined));
  const dated = front('date: 2021-03-01');
  const files = [
    { src: '*.md', dest: 'site', preprocessors: ['yafm', unlink] },
    { dest: 'site/feed.xml', formatters: { type: 'feed', title: 'T' } },
    { dest: 'site/sitemap.xml', formatters: 'sitemap' },
  ];
  const site = new Site(
    { 'a.md': dated, 'b.md': dated },
    { options: { siteUrl: 'https://example.org' }, site: { files } },
  );
  await site.build();
  for (const name of ['site/feed.xml', 'site/sitemap.xml'])
    assert.deepEqual([...new Set(site.read(name).match(/\w\.html/g))], ['a.html']);
});

test('a list of authors gives one author each, in every format of feed', () => {
  const post = (author) => front(`date: 2021-03-01\nauthor: ${author}`);
  const site = project(
    { 'a.md': post('[Ben, { name: "Ana, Jr." }, ""]'), 'b.md': post('[]') },
    [
      { src: '*.md', dest: 'site' },
      ...['atom', 'rss', 'json'].map((format) => ({
        dest: `site/${format}.txt`,
        formatters: { type: 'feed', format, title: 'T', author: ['Cy', 'Di'] },
      })),
    ],
    { siteUrl: 'https://example.org' },
  );
  quietly(site);
  const names = (format, pattern) => site.read(`site/${format}.txt`).match(pattern);
  assert.deepEqual(names('atom', /(?<=<author><name>)[^<]*/g), ['Cy', 'Di', 'Ben', 'Ana, Jr.']);
  assert.deepEqual(names('rss', /(?<=<dc:creator>)[^<]*/g), ['Ben', 'Ana, Jr.', 'Cy', 'Di']);
  assert.deepEqual(names('json', /(?<="name": ")[^"]*/g), ['Cy', 'Di', 'Ben', 'Ana, Jr.']);
});
