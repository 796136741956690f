const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const sharp = require('sharp');
const { GPS, bytesAt, photo, picture, tagsIn } = require('../helpers/images');
const { front, starter } = require('../helpers/site');

for (const prefix of ['/', '/folder/']) {
  test(`the starter builds and passes the check, published at ${prefix}`, () => {
    const site = starter();
    const config = site.read('Gruntfile.js');
    site.write({ 'Gruntfile.js': config.replace('https://example.org', `$&${prefix}`) });
    const { status, output } = site.grunt([]);
    assert.ok(status === 0 && !output.includes('warning') && output.includes('Checked'), output);
    for (const name of ['404.html', 'tags/soil/page/2/index.html', 'archive/2025/index.html'])
      assert.ok(site.has(`site/${name}`), name);
    for (const name of ['feed.xml', 'sitemap.xml'])
      assert.ok(site.read(`site/${name}`).includes(`>https://example.org${prefix}posts/mulch/<`));
    const guide = site.read('site/guide/theme/index.html');
    assert.ok(guide.includes(`<a href="${prefix}guide/writing/">Writing</a>`));
    assert.ok(guide.includes('<a href="#colours">') && guide.includes('<span class="hljs-'));
  });
}

test("a link in a post's summary works in the lists too", () => {
  const site = starter().write({
    'content/posts/2026-10-01-new.md':
      '---\ntitle: New\n---\n![](beds.svg) [About](../about.md)[^a]\n\n[^a]: A note',
  });
  assert.equal(site.grunt([]).status, 0);
  assert.match(
    site.read('site/index.html'),
    /<img src="\/posts\/beds\.svg".*<a href="\/about\/">.*href="\/posts\/new\/#footnote-a"/,
  );
});

test('the starter publishes any kind of file, and its Gruntfile has the types that it claims', async () => {
  const site = starter().write({
    'content/posts/2026-10-01-trip/index.md': '[Map](map.PDF) [Plan](../../plans/a.md)',
    'content/posts/2026-10-01-trip/map.PDF': '',
    'content/plans/a.md': '# A plan',
    'content/me.jpg': await photo(),
    'theme/main.ts': 'const n: number = 1;',
    'theme/print.css': 'a { b: url(fonts/a.woff2) }',
    'theme/fonts/a.woff2': '',
  });
  const { status, output } = site.grunt([]);
  assert.ok(status === 0 && site.has('site/plans/a/index.html'), output);
  assert.match(site.read('site/index.html'), /href="\/posts\/trip\/map\.PDF"/);
  assert.match(site.read('site/plans/a/index.html'), /<title>A plan · Plot Nine</);
  assert.ok(site.has('site/me.jpg'));
  assert.deepEqual(Object.keys(site.tree('site/posts/trip')), ['index.html', 'map.PDF']);
  const flags = [
    '--noEmit',
    '--checkJs',
    '--skipLibCheck',
    '--noImplicitAny',
    'false',
    '--module',
    'nodenext',
    '--types',
    'node',
  ];
  const tsc = [require.resolve('typescript/bin/tsc'), ...flags, 'Gruntfile.js'];
  assert.equal(spawnSync(process.execPath, tsc, { cwd: site.dir, encoding: 'utf8' }).stdout, '');
});

test('the starter publishes no draft, nor what is in its folder', () => {
  const draft = front('title: Secret\ndraft: true', 'SECRET');
  const site = starter().write({
    'content/posts/a.md': draft,
    'content/posts/a.md~': draft,
    'content/posts/a/map.svg': 'SECRET',
    'content/posts/b.MD': draft,
    'content/c.markdown': draft,
    'content/_drafts/d.md': 'SECRET',
    'content/posts/_drafts/d.svg': 'SECRET',
    'content/posts/2026-10-01-trip/index.md': draft,
    'content/posts/2026-10-01-trip/large/map.svg': 'SECRET',
    'content/posts/e/_index.md': draft,
    'content/posts/e/plan.pdf': 'SECRET',
    'content/posts/2099-01-01-f/README.md': 'SECRET',
    'content/posts/2099-01-01-f/plan.pdf': 'SECRET',
    'content/plans/index.md': draft,
    'content/plans/open.md': front('draft: false', '![A map](map.svg)'),
    'content/plans/map.svg': '',
  });
  const secrets = () => Object.entries(site.tree()).filter(([, text]) => text.includes('SECRET'));
  const { status, output } = site.grunt([]);
  assert.ok(status === 0 && !output.includes('warning'), output);
  assert.deepEqual(secrets(), []);
  assert.ok(site.has('site/plans/map.svg'));

  site.grunt(['jstatic', '--drafts']);
  for (const name of [
    'posts/trip/large/map.svg',
    'posts/a/map.svg',
    'posts/b/index.html',
    'c/index.html',
  ])
    assert.ok(site.has(`site/${name}`), name);
  site.grunt();
  assert.deepEqual(secrets(), []);
});

test("the starter publishes HTML pages and a host's dotfiles", () => {
  const asTheyAre = {
    'google123.html': 'google-site-verification: google123.html',
    '.well-known/security.txt': 'Contact: me',
    '.nojekyll': '',
    '.htaccess': 'Options -Indexes',
    'files/.htaccess': 'Options +Indexes',
  };
  const site = starter().write({
    'content/contact.html': front('title: Contact\nlayout: page', '<p>Write.</p>'),
    'content/.env': 'KEY=1',
  });
  for (const [name, text] of Object.entries(asTheyAre)) site.write({ [`content/${name}`]: text });
  const { status, output } = site.grunt([]);
  assert.ok(status === 0 && !output.includes('warning'), output);
  assert.match(site.read('site/contact.html'), /<h1>Contact<\/h1>\s*<p>Write\.<\/p>/);
  for (const [name, text] of Object.entries(asTheyAre))
    assert.equal(site.read(`site/${name}`), text);
  assert.equal(site.has('site/.env'), false);
});

test("a phone's photo in a post goes out resized, and with no position", async () => {
  const site = starter().write({
    'content/posts/2026-10-01-trip.md': front(
      'image: IMG_1.JPG',
      '[![Hills](IMG_1.JPG)](IMG_1.JPG)',
    ),
    'content/posts/IMG_1.JPG': await picture(600, 400).withExif(GPS).jpeg().toBuffer(),
  });
  const { status, output } = site.grunt([]);
  assert.ok(status === 0 && !output.includes('warning'), output);
  assert.equal(site.has('site/posts/IMG_1.JPG'), false);
  const page = site.read('site/posts/trip/index.html');
  const [{ srcset }] = tagsIn(page);
  assert.match(srcset, /^\S+ 480w, \S+ 600w$/);
  const social = tagsIn(page, 'meta').find(({ property }) => property === 'og:image').content;
  const linked = tagsIn(page, 'a').find(({ href }) => href.startsWith('/images/')).href;
  for (const link of [srcset.split(' ')[0], new URL(social).pathname, linked])
    assert.equal((await sharp(bytesAt(site, link)).metadata()).exif, undefined, link);
});

test('the title and the address are each in one place, and reach the pages and the feeds', () => {
  const site = starter();
  const holding = (text, folder) =>
    Object.entries(site.tree(folder)).filter(([, one]) => one.includes(text));
  const config = site.read('Gruntfile.js');
  site.write({
    'Gruntfile.js': config.replace('Plot Nine', 'R&D').replace('example.org', 'a.example'),
  });
  assert.equal(site.grunt([]).status, 0);
  // The guide shows an address as an example.
  assert.deepEqual(
    holding('example.org', 'site').map(([name]) => name),
    ['guide/publishing/index.html'],
  );
  assert.deepEqual(holding('Plot Nine', 'site'), []);
  assert.match(site.read('site/feed.xml'), /<title>R&amp;D</);
  assert.match(
    site.read('site/about/index.html'),
    /"og:url" content="https:\/\/a\.example\/about\/"/,
  );
  assert.deepEqual(site.read('site/tags/summer/index.xml').match(/(?<=<id>).*posts.*(?=<)/g), [
    'https://a.example/posts/squash/',
    'https://a.example/posts/mulch/',
  ]);
});

test('a scheduled post waits for its date', () => {
  const site = starter();
  assert.match(site.grunt().output, /1 page scheduled for later/);
  assert.equal(site.has('site/posts/pears'), false);
  site.grunt(['jstatic'], { SOURCE_DATE_EPOCH: `${Date.UTC(2099, 2, 2) / 1000}` });
  assert.match(site.read('site/index.html'), /Pears for your heirs/);
});

test('with the sample posts deleted, the starter still builds and passes the check', () => {
  const site = starter().write({ 'content/posts': null });
  const { status, output } = site.grunt([]);
  assert.equal(status, 0, output);
  assert.ok(site.has('site/index.html'));
});

test('files as people bring them get sensible addresses and titles', async () => {
  const site = starter().write({
    'content/index.html': null,
    'content/index.md': '# Welcome',
    'content/README.md': 'About this folder.',
    'content/My Notes.md': '\uFEFF## Head {#own}\r\n',
    'content/plans/_index.md': '# Plans',
    'content/posts/2026-10-01-hidden.md': front('draft: true', '![](private.png)'),
    'content/posts/private.png': await picture(9, 9).png().toBuffer(),
  });
  const { status, output } = site.grunt([]);
  assert.ok(status === 0 && !output.includes('warning'), output);
  assert.match(site.read('site/index.html'), /<h1>Welcome</);
  assert.match(
    site.read('site/my-notes/index.html'),
    /<title>My Notes · [^]*<h1>My Notes<[^]*<h2 id="own">/,
  );
  assert.match(site.read('site/plans/index.html'), /<h1>Plans</);
  assert.deepEqual(
    Object.keys(site.tree()).filter((name) => name.includes('private')),
    [],
  );
});

test('braces that would print nothing are a warning', () => {
  const { output } = starter().write({ 'content/a.md': 'Dear {{ name }},' }).grunt();
  assert.match(output, /^content\/a\.md:1: warning: .*"name"/m);
});
