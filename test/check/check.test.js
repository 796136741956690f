const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, gruntfile } = require('../helpers/site');

function check(files, { options = '{}', more = '' } = {}) {
  const section = `{ options: ${options}, site: { cwd: 'src', src: '**', dest: 'site', formatters: ['markdown', 'swig', 'links'] } }${more}`;
  const { status, output } = new Site({ 'Gruntfile.js': gruntfile(section), ...files }).grunt([
    'jstatic',
    'jstatic-check',
  ]);
  return {
    status,
    output,
    errors: [...output.matchAll(/^(\S+): error: (.*)/gm)].map(
      ([, place, message]) => `${place} ${message}`,
    ),
  };
}

test('a sound site passes, with files that other tasks copied', () => {
  const links = [
    'b.md#安装',
    '/f/',
    '/f',
    '/b.html?q#old',
    '#',
    '#top',
    'mailto:a@example.org',
    'https://example.org/none',
    '//example.org/x',
    '/my%20logo.svg#part',
  ];
  const { status, output } = check({
    'src/a.md': links.map((url) => `[x](${url})`).join('\n'),
    'src/b.md': '<h2 id="安装"></h2><a name="old"></a>\n\n`<a href="nope">`',
    'src/f/index.md': '<img srcset="../my%20logo.svg 1x, data:image/png;base64,AA 2x">',
    'site/my logo.svg': '',
  });
  assert.equal(status, 0, output);
  assert.match(output, /Checked 12 references in 3 files/);
});

test('each broken link, image, srcset and anchor is at the line of its source', () => {
  const { status, errors } = check({
    'src/a.md':
      '---\nt: 1\n---\n[x](gone.html)\n\n![](B.png)\n\n<img srcset="b.png 1x, b2.png 2x">\n\n[y](b.md#nope) [z](#here)\n\n[d](/empty/)',
    'src/b.md': '',
    'site/b.png': '',
    'site/empty/x.txt': '',
  });
  assert.notEqual(status, 0);
  assert.deepEqual(errors, [
    'src/a.md:4 Broken link "gone.html": there is no "site/gone.html".',
    'src/a.md:6 Broken image "B.png": there is no "site/B.png".',
    'src/a.md:8 Broken image "b2.png": there is no "site/b2.png".',
    'src/a.md:10 Broken link "/b.html#nope": "site/b.html" has no anchor "nope".',
    'src/a.md:10 Broken link "#here": "site/a.html" has no anchor "here".',
    'src/a.md:12 Broken link "/empty/": there is no "site/empty/index.html".',
  ]);
});

test('one in a layout is given once, and so is one in a copied stylesheet', () => {
  const files = {
    'src/a.md': '',
    'src/b.md': '',
    'l.html': '\n<script src="/app.js"></script>',
    'site/s.css': '\n\na { b: url(font.woff) }',
  };
  const { errors, output } = check(files, { options: `{ swig: { layout: 'l' } }` });
  assert.deepEqual(
    errors.map((error) => error.split(':')[0] + error.match(/:\d+/)),
    ['site/a.html:2', 'site/s.css:3'],
  );
  assert.match(output, /the page of src\/a\.md.*also in 1 other file/);
});

test("full URLs of the site are internal, and the prefix's path is minded", () => {
  const files = {
    'src/a.md': '[a]({{ link }}) [b](https://example.org/blog/gone) [c](https://example.org/other)',
    'site/raw.html': '<a href="/a.html">',
  };
  const { errors } = check(files, { options: `{ linkPrefix: 'https://example.org/blog/' }` });
  assert.deepEqual(errors, [
    'src/a.md:1 Broken link "https://example.org/blog/gone": there is no "site/gone".',
    'site/raw.html:1 Broken link "/a.html": it is outside "/blog/", where the site is.',
  ]);
});

test('ignore takes patterns and regular expressions', () => {
  const more = `, 'jstatic-check': { options: { ignore: ['/api/**', /\\.pdf$/] } }`;
  const { errors } = check({ 'src/a.md': '[a](api/v1/x) [b](b.pdf) [c](c.zip)' }, { more });
  assert.deepEqual(errors, ['src/a.md:1 Broken link "c.zip": there is no "site/c.zip".']);
});

test('a site that is not built fails', () => {
  const { status, output } = new Site({
    'Gruntfile.js': gruntfile(`{ site: { src: '*.md', dest: 'site' } }`),
  }).grunt(['jstatic-check:site']);
  assert.ok(status !== 0 && output.includes('Build it first'), output);
});

test('a URL that only ends like the broken one is not blamed', () => {
  const files = {
    'src/a.md':
      'See blog/ and `/blog/` [a](https://example.org/blog/) ![](/d/pic.png)\n\n![](/pic.png)',
    'site/d/pic.png': '',
    'l.html': '<a href="/blog/">{{ body }}',
  };
  const { errors } = check(files, { options: `{ swig: { layout: 'l' } }` });
  assert.deepEqual(
    errors.map((error) => error.split(' ')[0]),
    ['src/a.md:3', 'site/a.html:1'],
  );
});

test('a broken anchor names toc where headings have no ids, and else the nearest anchor', () => {
  const { output } = check({
    'src/a.md': '[b](b.md#setup)\n\n[c](c.md#setpu)',
    'src/b.md': '## Setup',
    'src/c.md': '<h2 id="setup">Setup</h2>',
  });
  assert.match(output, /src\/a\.md:1: .*\n.*\n.*Add the formatter "toc"/);
  assert.match(output, /src\/a\.md:3: .*\n.*\n.*Did you mean "setup"/);
});

test('a broken link that a template made is traced to the template or the data', () => {
  const files = {
    'src/a.md': '',
    'l.html': '\n<a href="/gone/"></a><a href="{{ menu[0].url }}"></a>',
    'data/menu.yaml': '- name: Shop\n\n  url: /shop/\n',
  };
  const options = `{ linkPrefix: '/blog/', dataFiles: 'data/*', swig: { layout: 'l' } }`;
  const { output } = check(files, { options });
  assert.match(output, /site\/a\.html:2: .*"\/blog\/gone\/".*\n.*\n.*typed at l\.html:2\./);
  assert.match(
    output,
    /site\/a\.html:2: .*"\/blog\/shop\/".*\n.*\n.*typed at data\/menu\.yaml:3\./,
  );
});

test('a repeated id is a warning, but only if a link leads to it', () => {
  const { status, output } = check({
    'src/a.md':
      '<p id="n"></p><p id="n"></p><p id="m"></p><p id="m"></p><a id="k" name="k"></a>\n\n[n](#n) [k](#k)',
  });
  assert.equal(status, 0, output);
  assert.deepEqual(output.match(/.*warning:.*/g), [
    'src/a.md:3: warning: The link "#n" leads to an id that its page has more than once.',
  ]);
});

test('a file is found whichever way its accents are stored, with a warning for strict hosts', () => {
  const { status, output } = check({ 'src/a.md': '[a](caf\u00e9.pdf)', 'site/cafe\u0301.pdf': '' });
  assert.equal(status, 0, output);
  assert.match(output, /src\/a\.md:1: warning: .*store their accents in different forms/);
});

test("a path on the author's own disk is a warning", () => {
  const { status, output } = check({
    'src/a.md': '![](C:\\Users\\a.jpg)\n\n[b](file:///home/b.pdf) [c](tel:/1)',
  });
  assert.equal(status, 0, output);
  assert.deepEqual(output.match(/(?<=warning: ").*(?=" is a file on one computer)/g), [
    'C:\\Users\\a.jpg',
    'file:///home/b.pdf',
  ]);
});

test("a linked web manifest's URLs are counted from it, and must be inside the site", () => {
  const manifest = `{
    "start_url": "../",
    "icons": [{ "src": "icon.svg" }, { "src": "/blog/app/icon.svg" },
      { "src": "/icon.svg" }],
    "shortcuts": [{ "url": "../gone.html", "name": "src" }]
  }`;
  const { errors } = check(
    {
      'src/index.md': '<link rel="manifest" href="/app/site.json">',
      'site/app/site.json': manifest,
      'site/app/icon.svg': '',
      'site/unlinked.webmanifest': manifest,
    },
    { options: `{ siteUrl: 'https://example.org/blog' }` },
  );
  assert.deepEqual(errors, [
    'site/app/site.json:4 Broken image "/icon.svg": it is outside "/blog/", where the site is.',
    'site/app/site.json:5 Broken link "../gone.html": there is no "site/gone.html".',
  ]);
});

test('a URL of one character in a copied file is at its line in the source', () => {
  const manifest = '{ "name": "a/b",\n"start_url": "/" }';
  const site = new Site({
    'Gruntfile.js': gruntfile(`{ options: { siteUrl: 'https://example.org/blog' },
      site: { cwd: 'src', src: '*', dest: 'site', copy: true } }`),
    'src/index.html': '<link rel="manifest" href="app.json">',
    'src/app.json': manifest,
  });
  const { output } = site.grunt(['jstatic', 'jstatic-check']);
  assert.match(output, /^src\/app\.json:2: error: Broken link "\/": it is outside/m);
});

test('with cleanUrls, a link may leave out ".html"', () => {
  const files = {
    'src/a.md': '[](/about) [](about#team)\n[](/about/)\n[](/about#none)',
    'src/about.md': '<p id="team"></p>',
  };
  assert.match(check(files).output, /no "site\/about"\.\n.*\n.*set the option cleanUrls: true/);
  assert.deepEqual(check(files, { options: '{ cleanUrls: true }' }).errors, [
    'src/a.md:2 Broken link "/about/": there is no "site/about/index.html".',
    'src/a.md:3 Broken link "/about#none": "site/about.html" has no anchor "none".',
  ]);
});

test('each of very many broken links is at its line, in the build and in the check', () => {
  const numbers = Array.from({ length: 400 }, (_, index) => index + 1);
  const site = new Site({
    'Gruntfile.js': gruntfile(
      `{ site: { src: 'a.md', dest: 'site', formatters: ['markdown', 'links'] } }`,
    ),
    'a.md': `${numbers.map((n) => `"Q" & [A](gone-${n}.md)`).join('\n')}\n[Again](gone-400.md)`,
  });
  const { output } = site.grunt(['jstatic', 'jstatic-check', '--verbose']);
  const found = (kind) =>
    [...output.matchAll(new RegExp(`^a\\.md:(\\d+): ${kind}: .*?"gone-(\\d+)`, 'gm'))].map(
      ([, line, n]) => [Number(line), Number(n)],
    );
  const expected = numbers.map((n) => [n, n]);
  assert.deepEqual(found('warning'), [...expected, [401, 400]]);
  assert.deepEqual(found('error'), expected);
});
