const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { Site, front, gruntfile, serve, until } = require('../helpers/site');

/** Pages in src/, and all else there in an entry with `copy: 'linked'`. An unlisted file is empty. */
function siteOf(files, names, { options, pages, ...copy } = {}) {
  const config = {
    options,
    site: {
      cwd: 'src',
      dest: 'site',
      files: [
        ...(pages ?? [{ src: '**/*.html' }]),
        { src: ['**', '!**/*.{html,md}'], copy: 'linked', ...copy },
      ],
    },
  };
  const all = [...names.map((name) => [name, name]), ...Object.entries(files)];
  const sources = Object.fromEntries(all.map(([name, text]) => [`src/${name}`, text]));
  return new Site({ ...sources, 'Gruntfile.js': gruntfile(JSON.stringify(config)) }, config);
}
const namesIn = (site) => Object.keys(site.tree());

test('a file is published while a page, or a stylesheet that it loads, refers to it', () => {
  const site = siteOf(
    {
      'index.html': '<link rel="stylesheet" href="css/a.css"><a href="/doc.pdf#page=2">d</a>',
      'draft.html': front('draft: true', '<img src="plan.svg">'),
      'css/a.css': '@import "b.css";',
      'css/b.css': '@import "a.css"; p { background: url(../bg.png) } /* url(../old.png) */',
      'css/unused.css': 'p { background: url(../old.png) }',
    },
    ['doc.pdf', 'plan.svg', 'bg.png', 'old.png'],
  );
  const built = (...flags) => {
    const { status, output } = site.grunt(['jstatic', 'jstatic-check', ...flags]);
    assert.ok(status === 0 && !output.includes('warning'), output);
    return namesIn(site);
  };
  const usual = ['bg.png', 'css/a.css', 'css/b.css', 'doc.pdf', 'index.html'];
  assert.deepEqual(built(), usual);
  assert.deepEqual(built('--drafts'), [...usual, 'draft.html', 'plan.svg'].sort());
  site.write({ 'src/css/a.css': '' });
  assert.deepEqual(built(), ['css/a.css', 'doc.pdf', 'index.html']);
});

test('every kind of reference counts, and nothing that only looks like one', async () => {
  const html = `<base href="/sub/">
    <img srcset="a%20b.png 1x, /sub/e%CC%81.png 2x"><video poster="https://example.org/sub/poster.png?v=1">
    <meta property="og:image" content="https://example.org/sub/og.png"><style>p { background: url(style.png) }</style>
    <link rel="manifest" href="app.webmanifest"><object data="art.svg"></object>
    <script type="module" src="main.js"></script><script>fetch("\\/sub\\/data.csv"); say("no.png")</script>
    <!-- <img src="no.png"> --><code>&lt;img src="no.png"&gt;</code> no.png
    <img src="https://else.example/sub/no.png"><img src="/no.png">`;
  const files = {
    'deep/page.html': html,
    'feed.xml': `<?xml-stylesheet href="feed.xsl"?><rss><item><title>no.png</title>
      <enclosure url="https://example.org/sub/show.mp3"/><image><url>/sub/cover.png</url></image>
      <description>&lt;img src="/sub/item.png"&gt;</description><x><![CDATA[<img src="/sub/cdata.png">]]></x></item></rss>`,
    'feed.json':
      '{ "title": "no.png", "items": [{ "attachments": [{ "url": "/sub/json.mp3" }] }] }',
    'app.webmanifest': '{ "name": "no.png", "icons": [{ "src": "icon.png" }] }',
    'art.svg': '<svg><image xlink:href="inner.png"/><style>@import "svg.css";</style></svg>',
    'main.js': 'import "./part.js";\n//# sourceMappingURL=main.js.map',
  };
  const used = [
    ...['a b', 'é', 'poster', 'og', 'style', 'cover', 'item', 'cdata', 'icon', 'inner'].map(
      (name) => `${name}.png`,
    ),
    ...['data.csv', 'feed.xsl', 'show.mp3', 'json.mp3', 'svg.css', 'part.js', 'main.js.map'],
  ];
  const site = siteOf(files, [...used, 'no.png', 'deep/style.png'], {
    options: { siteUrl: 'https://example.org/sub' },
    pages: ['html', 'xml', 'json'].map((ext) => ({ src: `**/*.${ext}`, outExt: ext })),
    ignore: 'feed.{xml,json}',
  });
  const { warnings } = await site.build();
  assert.deepEqual([warnings, namesIn(site)], [[], [...used, ...Object.keys(files)].sort()]);
});

test('a copied page brings its files, and a linked page comes by any of its addresses', async () => {
  const site = siteOf(
    {
      'index.html': '<a href="demo/">a</a> <a href="chart">b</a>',
      'demo/index.html': '<img src="a.png">',
      'lone.html': '<a href="lone.html"><img src="b.png"></a>',
    },
    ['chart.html', 'demo/a.png', 'b.png'],
    { pages: [{ src: 'index.html', copy: true }], src: ['**', '!index.html'] },
  );
  await site.build();
  assert.deepEqual(namesIn(site), ['chart.html', 'demo/a.png', 'demo/index.html', 'index.html']);
});

test('it follows files through permalink, bundle and fingerprint, and a rebuild equals a clean build', async () => {
  const site = siteOf(
    {
      '2020-01-01-trip/index.md': '![](map.svg) <link rel="stylesheet" href="../a.css">',
      'a.css': 'p { background: url(bg.png) }',
    },
    ['2020-01-01-trip/map.svg', '2020-01-01-trip/notes.txt', 'bg.png'],
    {
      options: { permalink: { bundles: true } },
      pages: [
        {
          src: '**/*.md',
          preprocessors: ['yafm', 'filename', 'permalink'],
          formatters: ['markdown', 'links'],
        },
      ],
      preprocessors: ['permalink', 'bundle', 'fingerprint'],
    },
  );
  for (const [edit, expected] of [
    [{}, 'a.css bg.png trip/index.html trip/map.svg'],
    [{ 'src/bg.png': 'new' }, 'a.css bg.png trip/index.html trip/map.svg'],
    [{ 'src/a.css': 'p { margin: 0 }' }, 'a.css trip/index.html trip/map.svg'],
    [
      { 'src/b.md': '[n](2020-01-01-trip/notes.txt) ![](/later.png)' },
      'a.css b/index.html trip/index.html trip/map.svg trip/notes.txt',
    ],
    [{ 'src/2020-01-01-trip/index.md': '' }, 'b/index.html trip/index.html trip/notes.txt'],
    [{ 'src/b.md': null }, 'trip/index.html'],
  ]) {
    await site.write(edit).build();
    assert.equal(
      namesIn(site)
        .join(' ')
        .replace(/\.[\da-f]{8}\./g, '.'),
      expected,
    );
    assert.deepEqual(site.tree(), (await site.clean()).tree);
  }
});

test('a rebuild reads no page again, even when a file that one refers to appears', async (t) => {
  const site = siteOf({ 'a.html': '<img src="a.png"><img src="b.png">' }, ['a.png']);
  await site.build();
  site.write({ 'src/b.png': '' });
  const follow = t.mock.method(URL, 'canParse');
  const { rendered, written } = await site.build();
  assert.deepEqual([rendered, written], [[], ['site/b.png']]);
  assert.deepEqual(
    follow.mock.calls.filter((call) => /png/.test(call.arguments[0])),
    [],
  );
});

test('a page that is nested too deeply to read is warned of, since its files are missing', async () => {
  const site = siteOf({ 'a.html': `${'<svg>'.repeat(10_001)}<img src="a.png">` }, ['a.png']);
  const { warnings } = await site.build();
  assert.match(warnings.join(), /^site\/a\.html: warning: It is not known which files/);
});

test('--no-write tells what would be copied', async () => {
  const site = siteOf({ 'a.html': '<link href="a.css">', 'a.css': '@import "b.css";' }, [
    'b.css',
    'c.css',
  ]);
  const { written } = await site.build({ write: false });
  assert.deepEqual(written, ['site/a.css', 'site/a.html', 'site/b.css']);
  assert.ok(!fs.existsSync(site.path('site')));
});

test('under --force, a page that fails keeps its files, and one that is now a draft does not', async () => {
  const pages = {
    'a.html': '<img src="a.png">',
    'b.html': '<img src="b.png">',
    'c.html': '<img src="c.png">',
  };
  const site = siteOf(pages, ['a.png', 'b.png', 'c.png']);
  await site.build();
  site.write({
    'src/a.html': '{% if %}',
    'src/b.html': front('a: [\nb: 1'),
    'src/c.html': front('draft: true'),
  });
  assert.equal((await site.attempt({ force: true })).errors.length, 2);
  assert.deepEqual(namesIn(site), ['a.html', 'a.png', 'b.html', 'b.png']);
});

test('a copied draft or a misspelt value is reported only where it matters', async () => {
  const site = siteOf({ 'a.html': '', 'b.txt': front('draft: true') }, []);
  assert.deepEqual((await site.build()).warnings, []);
  assert.match(
    await siteOf({}, [], { copy: 'link' }).error(),
    /"copy" must be true, false or "linked", but is .*"link"/,
  );
});

test('the preview reloads an open page once a file that it newly refers to is there', async (t) => {
  const site = siteOf({ 'index.html': '<p>One' }, ['a.png']);
  const { url } = await serve(t, site);
  assert.equal((await fetch(`${url}a.png`)).status, 404);

  const { CLIENT_PATH, EVENTS_PATH } = require('../../dist/lib/serve/client');
  assert.ok((await (await fetch(url)).text()).includes(CLIENT_PATH));
  const stop = new AbortController();
  t.after(() => stop.abort());
  const { body } = await fetch(new URL(`${EVENTS_PATH}?page=/`, url), { signal: stop.signal });
  let events = '';
  void body
    .pipeTo(new WritableStream({ write: (data) => void (events += Buffer.from(data)) }))
    .catch(() => {});
  const statuses = () =>
    [...events.matchAll(/^data: (.*)\n/gm)].map(([, json]) => JSON.parse(json));
  await until(() => statuses().length > 0);

  site.write({ 'src/index.html': '<img src="a.png">' });
  await until(() => statuses().at(-1).assets !== statuses()[0].assets);
  // A page takes no notice of a status with the version that it has.
  const [early, last] = statuses().slice(-2);
  assert.notEqual(last.version, early.version);
  assert.equal(await (await fetch(`${url}a.png`)).text(), 'a.png');
});
