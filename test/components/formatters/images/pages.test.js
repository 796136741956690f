/** How pages name images, and where the copies are shown. */
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { before, test } = require('node:test');
const sharp = require('sharp');
const { project, quietly } = require('../../../helpers/command');
const { bytesAt, colourAt, photo, tagsIn } = require('../../../helpers/images');
const { front } = require('../../../helpers/site');

let PHOTO;
before(async () => (PHOTO = await photo()));

const PAGES = { cwd: 'src', src: '**/*.{md,html}', dest: 'site' };
const CHAIN = ['markdown', 'swig', 'images', 'links'];
const HTML = { formatters: ['swig', 'images'] };

/** `src/a.jpg` is always there. */
function siteOf(files, entry = {}, options = {}, ...others) {
  return project(
    { 'src/a.jpg': PHOTO, ...files },
    [{ ...PAGES, formatters: CHAIN, ...entry }, ...others],
    {
      images: { widths: [40, 80] },
      ...options,
    },
  );
}

const unhashed = (text) => text.replace(/-[\da-f]{8}\./g, '.');
const sourcesIn = (site, page) => tagsIn(site.read(`site/${page}`)).map(({ src }) => unhashed(src));

async function built(...args) {
  const site = siteOf(...args);
  assert.deepEqual((await site.build()).warnings, []);
  return site;
}

test("the author's attributes win, and the other side keeps the shape", async () => {
  const site = await built(
    {
      'src/p.html': `<IMG alt='a > b' SRC=a.jpg?v=1 width=30 loading=eager sizes="30px" />
<img src="a.jpg" height="10"><img src="a.jpg" width="50%"><img src="a.jpg" srcset="/x.jpg 2x">`,
    },
    HTML,
  );
  const [first, second, third, fourth] = tagsIn(unhashed(site.read('site/p.html')));
  assert.deepEqual(first, {
    alt: 'a > b',
    src: '/images/a-80x53.webp',
    srcset: '/images/a-40x27.webp 40w, /images/a-80x53.webp 80w',
    width: '30',
    height: '20',
    loading: 'eager',
    decoding: 'async',
    sizes: '30px',
  });
  assert.deepEqual(
    [second.width, second.height, third.width, third.height],
    ['15', '10', '50%', undefined],
  );
  assert.deepEqual([fourth.src, fourth.srcset, fourth.sizes], [first.src, '/x.jpg 2x', undefined]);
});

test("an author's <picture> gets no second one, and the params are used", async () => {
  const images = { widths: [80, 40], formats: ['jpeg', 'webp'], sizes: '"9em"', dest: 'my media' };
  const site = await built({ 'src/p.html': '<picture><img src="a.jpg"></picture>' }, HTML, {
    images,
  });
  assert.match(
    unhashed(site.read('site/p.html')),
    /^<picture><img src="\/my%20media\/a-80x53.jpg" srcset="\/my%20media\/a-40x27.jpg 40w, [^"]+" sizes="&quot;9em&quot;"[^<]+<\/picture>$/,
  );
  assert.equal(Object.keys(site.tree('site/my media')).length, 2);
});

test('SVG, remote images, code and an image that opts out are left alone', async () => {
  const html = `<img src="b.svg"><img src="https://example.org/a.jpg"><img src="//example.org/a.jpg"><img>
<img src="data:image/png;base64,AA.png"><img src="/made.png" data-images="off">
<!-- <img src="a.jpg"> --><script>'<img src="a.jpg">'</script><code>&lt;img src="a.jpg"></code>`;
  const site = await built({ 'src/p.html': html, 'src/b.svg': '' }, HTML);
  assert.deepEqual(site.tree(), { 'p.html': html });
});

const BUNDLE = ['yafm', 'summary', { type: 'permalink', bundles: true }];

for (const formatters of [
  CHAIN,
  ['markdown', 'images', 'swig', 'links'],
  ['markdown', 'swig', 'links', 'images'],
  ['markdown', 'links', 'images', 'swig'],
]) {
  test(`under a prefix, ${formatters.join(', ')} finds each image, in pages, summaries and feeds`, () => {
    const text = `![](own.jpg) ![](../../a.jpg) ![](/a.jpg) ![](/blog/a.jpg) ![](copied.jpg) ![](/img/static.jpg)
![](caf%C3%A9.jpg) ![[STATIC.jpg]] ![[attached.jpg|30]]`;
    const names = ['own', 'a', 'a', 'a', 'copied', 'static', 'cafe', 'static', 'attached'];
    const files = [
      'posts/trip/own',
      'posts/trip/copied',
      'posts/trip/cafe\u0301',
      'files/attached',
    ];
    const site = siteOf(
      {
        ...Object.fromEntries(files.map((name) => [`src/${name}.jpg`, PHOTO])),
        'static/img/static.jpg': PHOTO,
        'src/posts/trip/index.md': front(
          'title: Trip\ndate: 2021-03-01\npermalink: /2021/far/away/',
          `Us: ${text}`,
        ),
        'list.html':
          '{% for p in collections.posts %}{{ p.summary|raw }}{{ p.body|raw }}{% endfor %}',
        'layout.html': '<main>{{ body }}</main>',
      },
      { name: 'posts', preprocessors: BUNDLE, formatters, layout: 'layout' },
      { siteUrl: 'https://example.org/blog/', markdown: { wikiLinks: true } },
      { cwd: 'src', src: '**/copied.jpg', dest: 'site', copy: true, preprocessors: BUNDLE[2] },
      { cwd: 'static', src: '**', dest: 'site', copy: true, preprocessors: 'fingerprint' },
      { src: 'list.html', dest: 'site', formatters: ['swig', 'images', 'links'] },
      { dest: 'site/feed.json', formatters: { type: 'feed', title: 'T' } },
    );
    quietly(site);
    const expected = names.map((name) => `/blog/images/${name}-80x53.webp`);
    assert.deepEqual(sourcesIn(site, '2021/far/away/index.html'), expected);
    const own = tagsIn(site.read('site/2021/far/away/index.html'));
    assert.deepEqual([own.at(-1).width, own.at(-1).height], ['30', '20']);
    assert.deepEqual(tagsIn(site.read('site/list.html')), [...own, ...own]);
    const inFeed = tagsIn(JSON.parse(site.read('site/feed.json')).items[0].content_html);
    assert.deepEqual(
      inFeed.map(({ srcset }) => srcset),
      own.map(({ srcset }) => srcset.replaceAll('/blog/', 'https://example.org/blog/')),
    );
    for (const { src } of own) assert.ok(bytesAt(site, src, '/blog/').length > 0);
  });
}

test('a path from the root is counted from the folder that stands for the root', async () => {
  const site = await built(
    { 'src/posts/p.md': '![](/a.jpg) ![](/posts/a.jpg)', 'src/posts/a.jpg': await photo(60, 60) },
    { cwd: 'src/posts', dest: 'site/posts' },
  );
  assert.deepEqual(sourcesIn(site, 'posts/p.html'), [
    '/images/a-80x53.webp',
    '/images/a-60x60.webp',
  ]);
});

test('links are relative, or have a host, as linkPrefix says', async () => {
  const files = { 'src/deep/p.md': '![](../a.jpg) <img src="{{ "a.jpg"|link }}">' };
  const copy = { cwd: 'src', src: '*.jpg', dest: 'site/img', copy: true };
  for (const [linkPrefix, start] of [
    ['', '../'],
    ['https://example.org/x/', 'https://example.org/x/'],
  ]) {
    const site = await built(files, {}, { linkPrefix }, copy);
    assert.deepEqual(sourcesIn(site, 'deep/p.html'), Array(2).fill(`${start}images/a-80x53.webp`));
  }
  const site = siteOf(files, { formatters: CHAIN.slice(0, -1) }, { linkPrefix: '' }, copy);
  assert.match((await site.build()).warnings.join(), /Add "links" after "images"/);
});

test('links that are made relative before images is a warning', async () => {
  const files = { 'src/deep/p.md': '![](../a.jpg)' };
  const links = { type: 'links', relative: true };
  const wrong = siteOf(files, { formatters: ['markdown', links, 'images'] });
  assert.match(
    (await wrong.build()).warnings.join(),
    /^Gruntfile.js:\d+: warning: "links" comes before/,
  );
  const right = await built(files, { formatters: ['markdown', links, 'images', links] });
  assert.deepEqual(sourcesIn(right, 'deep/p.html'), ['../images/a-80x53.webp']);
});

test('a name that is nearly right, as in another letter case, is offered', async () => {
  for (const text of ['![](x/harbour.jpg)', '{{ "x/harbour.jpg"|image(9) }}']) {
    const site = siteOf({ 'src/x/Harbour.jpeg': PHOTO, 'src/p.md': text });
    assert.match(await site.error(), /^src\/p.md:1: error: [^]*Did you mean "Harbour.jpeg"\?/);
  }
});

test('a mistake in a layout or a wiki link is an error at that line, once', async () => {
  const files = { 'src/p.md': '', 'src/q.md': '', 'l.html': '{{ body }}\n<img src="/logo.png">' };
  assert.match(
    await siteOf(files, { layout: 'l' }).error(),
    /^l.html:2: error: There is no image "\/logo.png"/,
  );
  const wiki = { 'src/p.md': 'A\n\n![[b c.jpg]]', 'src/x/b c.jpg': 'no image' };
  const error = await siteOf(wiki, {}, { markdown: { wikiLinks: true } }).error();
  assert.match(error, /^src\/p.md:3: error: The image src\/x\/b c.jpg cannot be read/);
});

test('a wiki name that two images have is a warning', async () => {
  const files = {
    'src/p.md': '![[b.jpg]] ![[y/b.jpg]]',
    'src/x/b.jpg': PHOTO,
    'src/y/b.jpg': PHOTO,
  };
  const site = siteOf(files, {}, { markdown: { wikiLinks: true } });
  assert.match(
    (await site.build()).warnings.join(),
    /"b.jpg" could be src\/x\/b.jpg or src\/y\/b.jpg/,
  );
  assert.deepEqual(sourcesIn(site, 'p.html'), ['/images/b-80x53.webp']);
});

test('a page cannot publish an image from outside the project', async () => {
  const site = siteOf({ 'src/p.md': '![](../../private.jpg)', '../private.jpg': PHOTO });
  assert.match(
    await site.error(),
    /^src\/p.md:1: error: The image \S+private.jpg is outside the project/,
  );
  fs.symlinkSync(site.path('../private.jpg'), site.path('src/link.jpg'));
  assert.match(await site.write({ 'src/p.md': '![](link.jpg)' }).error(), /is outside the project/);
});

test('pages that are not written need siteRoot for their images', async () => {
  const files = { 'src/p.md': '![](a.jpg)', 'all.html': '{{ collections.notes[0].body|raw }}' };
  const args = (options) => [
    files,
    { name: 'notes', dest: null },
    options,
    { src: 'all.html', dest: 'site' },
  ];
  assert.match(await siteOf(...args()).error(), /Set the option siteRoot/);
  const site = await built(...args({ siteRoot: 'site' }));
  assert.ok(bytesAt(site, tagsIn(site.read('site/all.html'))[0].src).length > 0);
});

for (const [param, value] of [
  ['widths', [0]],
  ['widths', []],
  ['formats', ['bmp']],
  ['quality', 101],
  ['dest', '../x'],
]) {
  test(`${param}: ${JSON.stringify(value)} is an error in the Gruntfile`, async () => {
    const site = siteOf({ 'src/p.md': '![](a.jpg)' }, {}, { images: { [param]: value } });
    assert.match(await site.error(), new RegExp(`^Gruntfile.js:\\d+: error: "${param}" must be`));
  });
}

test('an option or a filter of the same name that a site already had is its own', async () => {
  const site = siteOf(
    { 'src/p.html': '{{ 1|image }}' },
    { formatters: 'swig' },
    { images: 'img/' },
  );
  site.config.options.swig = { filters: { image: () => 'mine' } };
  await site.build();
  assert.deepEqual(site.tree(), { 'p.html': 'mine' });
});

test('the filter resizes, crops, and never enlarges', async () => {
  const cases = {
    '"a.jpg"|image(60)': '60x40.webp',
    '"/a.jpg"|image(0, 20)': '30x20.webp',
    '"a.jpg"|image(30, 60)': '30x60.webp',
    '"a.jpg"|image(400, 400)': '80x80.webp',
    '"a.jpg"|image': '120x80.webp',
    '"a.jpg"|image("60", "jpeg")': '60x40.jpg',
  };
  const html = Object.keys(cases)
    .map((one) => `{{ ${one} }}`)
    .join(' ');
  const site = quietly(siteOf({ 'src/p.html': html }, { formatters: 'swig' }));
  const links = site.read('site/p.html').split(' ');
  assert.deepEqual(
    links.map(unhashed),
    Object.values(cases).map((end) => `/images/a-${end}`),
  );
  for (const link of links) {
    const { width, height } = await sharp(bytesAt(site, link)).metadata();
    assert.ok(link.includes(`-${width}x${height}-`));
  }
  const cropped = bytesAt(site, links[2]);
  assert.deepEqual(
    [await colourAt(cropped, 0.1, 0.5), await colourAt(cropped, 0.9, 0.5)],
    ['red', 'blue'],
  );
});

test("the filter takes another page's image, and leaves alone what it cannot resize", async () => {
  const site = await built(
    {
      'src/x/post.md': front('cover: b.jpg'),
      'src/x/b.jpg': PHOTO,
      'src/z.html': `{% set post = fileContexts[0] %}<img src="{{ post.cover|image(30, 30, post) }}">
[{{ none|image(9) }}] {{ "https://example.org/a.jpg"|image(9) }} {{ "/a.svg"|image(9) }}`,
    },
    HTML,
    { linkPrefix: '/blog/', images: { dest: 'media' } },
  );
  assert.equal(
    unhashed(site.read('site/z.html')),
    `<img src="/blog/media/b-30x30.webp" width="30" height="30" loading="lazy" decoding="async">
[] https://example.org/a.jpg /blog/a.svg`,
  );
});

test('the filter takes a name of an SVG file, a name with a #, and its own result', async () => {
  const html = `{{ "logo.svg"|image(9) }} {{ "no #1.jpg"|image(9) }}
{%- set cover = "a.jpg"|image(20, 20) %} {{ cover }} {{ cover|image(60) }}`;
  const site = await built(
    { 'src/p.html': html, 'src/no #1.jpg': PHOTO, 'theme/logo.svg': '' },
    HTML,
    {},
    { src: 'theme/*', dest: 'site/assets', copy: true },
  );
  assert.equal(
    unhashed(site.read('site/p.html')),
    '/assets/logo.svg /images/no-1-9x6.webp /images/a-20x20.webp /images/a-60x40.webp',
  );
});

test("the filter's mistakes are errors at its line", async () => {
  for (const [tag, message] of [
    ['"b.jpg"|image(9)', /There is no image "b.jpg"/],
    ['"b.svg"|image(9)', /No page or copied file has the id or source "b.svg"/],
    ['"bad.jpg"|image(9)', /The image src\/bad.jpg cannot be read/],
    ['"a.jpg"|image(-1)', /cannot use .*-1/],
    ['"a.jpg"|image(9, 9, "bmp")', /cannot use the text "bmp"/],
  ]) {
    const files = { 'src/p.md': '', 'src/bad.jpg': 'bad', 'l.html': `{{ body }}\n{{ ${tag} }}` };
    const error = await siteOf(files, { layout: 'l' }).error();
    assert.match(error, /^l.html:2: error: /);
    assert.match(error, message);
  }
});

for (const head of [
  '{% if image %}{% set image = image|image(120, 63, "jpeg") %}{% endif %}',
  '<meta property="og:image" content="{{ image|image(120, 63, "jpeg")|absolute }}">',
]) {
  test(`meta shows a cropped copy of a photo that is not copied, with ${head}`, () => {
    const site = siteOf(
      { 'src/p.md': front('image: a.jpg'), 'l.html': `<head>${head}</head>{{ body }}` },
      { layout: 'l', formatters: [...CHAIN, 'meta'] },
      { siteUrl: 'https://example.org/blog/' },
    );
    const tags = tagsIn(unhashed(quietly(site).read('site/p.html')), 'meta');
    const valuesOf = (key) =>
      tags.filter((tag) => (tag.property ?? tag.name) === key).map((tag) => tag.content);
    assert.deepEqual(valuesOf('og:image'), ['https://example.org/blog/images/a-120x63.jpg']);
    assert.deepEqual(valuesOf('twitter:card'), ['summary_large_image']);
  });
}

test('a link to a photo gets a copy at full size, unless an entry copies the photo', () => {
  const site = siteOf(
    { 'src/b.jpg': PHOTO, 'src/p.md': '[a](a.jpg) [b](b.jpg) [c](https://example.org/c.jpg)' },
    {},
    {},
    { cwd: 'src', src: 'b.jpg', dest: 'site', copy: true },
  );
  quietly(site, ['jstatic', 'jstatic-check']);
  assert.deepEqual(
    tagsIn(unhashed(site.read('site/p.html')), 'a').map(({ href }) => href),
    ['/images/a-120x80.webp', '/b.jpg', 'https://example.org/c.jpg'],
  );
});

test('so does a poster, a background or a candidate in a srcset, but no icon', async () => {
  const html = (url) => `<video poster="${url}"></video><p style="background: url(${url})"></p>
<picture><source srcset="${url} 1x, ${url} 2x"></picture><style>a { background: url(${url}) }</style>
<link rel="icon" href="a.jpg"><video poster="a.jpg" data-images="off"></video><video poster="b.jpg">`;
  const site = await built(
    { 'src/p.html': html('a.jpg'), 'src/q.html': '<img src="a.jpg" srcset="a.jpg 2x">' },
    HTML,
  );
  assert.equal(unhashed(site.read('site/p.html')), html('/images/a-120x80.webp'));
  const [{ src, srcset }] = tagsIn(unhashed(site.read('site/q.html')));
  assert.deepEqual([src, srcset], ['/images/a-80x53.webp', '/images/a-120x80.webp 2x']);
});

test('a linked photo that cannot be read is an error at its line, on a page with no other', async () => {
  const site = siteOf({ 'src/b.heic': 'HEIC', 'src/p.md': 'A\n\n[b](b.heic)' });
  assert.match(await site.error(), /^src\/p.md:3: error: The image src\/b.heic cannot be read/);
});

test('an image that Markdown takes for text, for the spaces in its name, is a warning at its line', () => {
  const site = siteOf({
    'src/Shot 1.jpg': PHOTO,
    'src/p.md': '`![a](in code.png)` ![b](<Shot 1.jpg>)\n\n![c](Shot 1.jpg)',
  });
  assert.deepEqual(site.grunt().output.match(/.*warning.*/g), [
    'src/p.md:3: warning: The image "Shot 1.jpg" is shown as text, because its name has a space.',
  ]);
});
