const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { Site, gruntfile, simple, single } = require('../helpers/site');

const PAGES = { 'src/a.md': 'a', 'src/sub/deep/b.md': 'b' };
const moveTo = (content, context, params, site) =>
  void (context.to && site.move(context, context.to));

async function built(files = PAGES, entry = {}) {
  const site = simple(files, entry);
  await site.build();
  return site;
}

describe('a failed build harms nothing', () => {
  test('a failing page keeps every old file, stale ones included', async () => {
    const site = await built();
    assert.match(
      await site.write({ 'src/a.md': 'new', 'src/c.md': '{% if %}', 'src/sub': null }).error(),
      /^src\/c\.md:1/,
    );
  });

  test('--force writes the pages that rendered, and keeps the old output of the others', async () => {
    const site = await built(
      { ...PAGES, 'src/c.md': '---\nto: site/moved.html\n---\nc', 'src/d.md': 'd' },
      { preprocessors: ['yafm', moveTo] },
    );
    site.write({
      'src/a.md': 'new',
      'src/sub/deep/b.md': '{% if %}',
      'src/c.md': '---\nto: a: b\n---\n',
      'src/d.md': null,
    });
    assert.equal((await site.attempt({ force: true })).errors.length, 2);
    assert.deepEqual(site.tree(), { 'a.html': 'new', 'moved.html': 'c', 'sub/deep/b.html': 'b' });
    await site.write({ 'src/sub': null, 'src/c.md': null }).build();
    assert.deepEqual(site.tree(), { 'a.html': 'new' });
  });

  test('a destination that cannot be written stops the others too', async () => {
    const site = await built({ 'src/a.md': 'old' });
    site.write({ 'src/a.md': 'new', 'src/z.md': '', 'site/z.html/mine.txt': 'mine' });
    assert.match(
      await site.error(),
      /^src\/z\.md: .*Cannot write "site\/z\.html": a folder is in its place/,
    );
    site.write({ 'src/z.md': null, 'src/y/z.md': '', 'site/y': 'mine' });
    assert.match(await site.error(), /"site\/y" is a file, not a folder/);
    site.write({ 'src/y': null, [`src/${'n'.repeat(252)}.md`]: '' });
    assert.match(await site.error(), /over 255 bytes/);
  });

  test('so does one among enough new files for a thread to write them', async () => {
    const many = Object.fromEntries(
      Array.from({ length: 1000 }, (_, n) => [`src/${n}/a.md`, `${n}`]),
    );
    const long = `src/z/${'n'.repeat(252)}.md`;
    const site = simple({ ...many, [long]: 'z' });
    assert.match(await site.error(), /over 255 bytes/);
    await site.write({ [long]: null }).build();
    assert.deepEqual(
      site.tree(),
      Object.fromEntries(Object.values(many).map((n) => [`${n}/a.html`, n])),
    );
    assert.deepEqual((await site.build()).rendered, []);
  });

  test('--no-write changes nothing on disk', async () => {
    const site = simple(PAGES);
    assert.deepEqual((await site.build({ write: false })).written, [
      'site/a.html',
      'site/sub/deep/b.html',
    ]);
    assert.deepEqual(fs.readdirSync(site.dir), ['src']);
    await site.build();
    const before = site.write({ 'src/a.md': 'new', 'src/sub': null }).tree('.');
    await site.build({ write: false });
    assert.deepEqual(site.tree('.'), before);
  });
});

describe('clashes', () => {
  test('two pages with one destination are an error that names both', async () => {
    assert.match(
      await simple({ 'src/a.md': '', 'src/a.html': '' }).error(),
      /src\/a\.html and src\/a\.md would both be written/,
    );
  });

  test('a clash only in letter case is a warning', async () => {
    assert.match(
      (await simple({ 'src/a.md': '', 'src/A.html': '' }).build()).warnings[0],
      /only in letter case/,
    );
  });

  test('a page cannot be the folder of another', async () => {
    assert.match(
      await simple({ 'src/a.md': '', 'src/a.html/b.md': '' }).error(),
      /both this page and the folder/,
    );
  });

  test('a source is never overwritten, under any name', async () => {
    const inPlace = new Site({ 'a.html': '{{ 1 }}' }, { site: { src: '*.html', dest: '.' } });
    assert.match(await inPlace.error({ force: true }), /it is a source/);
    assert.equal(inPlace.read('a.html'), '{{ 1 }}');

    const linked = simple({ 'src/a.html': '{{ 1 }}' });
    fs.symlinkSync('src', linked.path('site'));
    assert.match(await linked.error(), /it is a source/);
    assert.match(
      await single('', { layout: 'site/a.html', files: { 'site/a.html': 'layout' } }).error(),
      /it is a source/,
    );
  });

  test("another target's source is not overwritten, unless a build wrote it", async () => {
    const site = new Site(
      { 'notes/a.md': 'note', 'notes/b.md': 'note', 'pages/a.html': 'mine' },
      {
        pages: { src: 'pages/*.html', dest: 'site' },
        a: { src: 'notes/a.md', dest: 'pages' },
        b: { src: 'notes/b.md', dest: 'pages' },
      },
    );
    await site.build({ target: 'b' });
    await site.build({ target: 'pages' });
    assert.match(await site.error({ target: 'a' }), /it is a source of the target "pages"/);
    assert.equal(site.read('pages/a.html'), 'mine');

    await site.write({ 'notes/b.md': 'new' }).build({ target: 'b' });
    assert.equal(site.read('pages/b.html'), 'new');
  });

  test("where the site root is the project's folder, data cannot replace a foreign file", async () => {
    const site = single('---\nto: package.json\n---\n', {
      dest: '.',
      preprocessors: ['yafm', moveTo],
      files: { 'package.json': '{}' },
    });
    assert.match(await site.error(), /did not write/);
    await site.write({ 'src/a.md': '---\nto: x.html\n---\n1' }).build();
    await site.write({ 'src/a.md': '---\nto: x.html\n---\n2' }).build();
    assert.equal(site.read('x.html'), '2');
    assert.match(
      await site.write({ 'src/a.md': '---\nto: .git/hooks/x\n---\n' }).error(),
      /not a place for a page/,
    );
  });
});

describe('rewriting and removing', () => {
  test('a file whose bytes are unchanged is not touched, even with no cache', async () => {
    const site = await built();
    const { ino, mtimeMs } = fs.statSync(site.path('site/a.html'));
    assert.deepEqual((await site.build({ cache: false })).written, []);
    assert.deepEqual(
      [ino, mtimeMs],
      ['ino', 'mtimeMs'].map((key) => fs.statSync(site.path('site/a.html'))[key]),
    );
  });

  const changes = {
    renamed: [{ 'src/sub': null, 'src/c.md': 'b' }, { 'c.html': 'b' }],
    deleted: [{ 'src/sub': null }, {}],
    unpublished: [{ 'src/sub/deep/b.md': '---\npublished: false\n---\n' }, {}],
    'deleted, and the cache too': [{ 'src/sub': null, '.grunt/jstatic': null }, {}],
  };
  for (const [name, [change, added]] of Object.entries(changes)) {
    test(`the old page goes when its source is ${name}; foreign files stay`, async () => {
      const site = await built({ ...PAGES, 'site/CNAME': 'x', 'site/.git/HEAD': 'y' });
      await site.write(change).build();
      assert.deepEqual(site.tree(), { '.git/HEAD': 'y', CNAME: 'x', 'a.html': 'a', ...added });
      assert.equal(site.has('site/sub'), false);
    });
  }

  test('a stale file that was edited stays', async () => {
    const site = await built();
    const { warnings } = await site.write({ 'src/a.md': null, 'site/a.html': 'edited' }).build();
    assert.equal(site.read('site/a.html'), 'edited');
    assert.match(warnings[0], /^site\/a\.html: .*edited/);
  });

  test('a page can become a folder, and a folder a page', async () => {
    const site = await built({ 'src/a.md': 'file' });
    await site.write({ 'src/a.md': null, 'src/a.html/b.md': 'inside' }).build();
    assert.deepEqual(site.tree(), { 'a.html/b.html': 'inside' });
    await site.write({ 'src/a.html': null, 'src/a.md': 'file' }).build();
    assert.deepEqual(site.tree(), { 'a.html': 'file' });
  });

  for (const damage of ['{"version":1,"tar', '{"version":1,"targets":[7]}', '{"version":2}']) {
    test(`with a list of written files like ${damage}, nothing is removed`, async () => {
      const site = await built();
      const [list] = Object.keys(site.tree('.grunt/jstatic-written'));
      const { warnings } = await site
        .write({ [`.grunt/jstatic-written/${list}`]: damage, 'src/a.md': null })
        .build();
      assert.match(warnings[0], /no stale file is removed/);
      assert.equal(site.read('site/a.html'), 'a');
    });
  }

  test('a list of written files in format 1 is read', async () => {
    // The digest is the SHA-1 of "abc", in base64url.
    const files = [
      { path: 'site/old.html', digests: ['qZk-NkcGgWq6PiVxeFDCbJzQ2J0'], source: 'src/old.md' },
    ];
    const list = JSON.stringify({
      version: 1,
      siteRoot: 'site',
      targets: [{ target: 'site', entries: [], files }],
    });
    const name = `site-${require('node:crypto').hash('sha1', 'site').slice(0, 8)}.json`;
    const site = await built({
      'src/a.md': 'a',
      'site/old.html': 'abc',
      [`.grunt/jstatic-written/${name}`]: list,
    });
    assert.deepEqual(site.tree(), { 'a.html': 'a' });
  });
});

describe('two targets with one site root', () => {
  const target = (src, options) => ({ src, dest: 'site', options });

  test('a file that the other target writes is not removed', async () => {
    const site = new Site(
      { 'a.md': 'a', 'b.md': 'b' },
      { one: target('*.md'), two: target('b.md') },
    );
    await site.build({ target: 'two' });
    await site.build({ target: 'one' });
    site.config.one.src = 'a.md';
    await site.build({ target: 'one' });
    assert.deepEqual(site.tree(), { 'a.html': 'a', 'b.html': 'b' });
  });

  test('the page of a deleted source goes, whichever target runs', async () => {
    const site = new Site(
      { 'a.md': '', 'b.md': '{{ link }}' },
      { dev: target('*.md'), live: target('*.md', { linkPrefix: '/x' }) },
    );
    await site.build({ target: 'live' });
    await site.build({ target: 'dev' });
    await site.write({ 'b.md': null }).build({ target: 'live' });
    assert.deepEqual(site.tree(), { 'a.html': '' });
  });

  test("the other target's drafts are warned of", async () => {
    const site = new Site(
      { 'a.md': '', 'b.md': '---\ndraft: true\n---\n' },
      { dev: target('*.md', { drafts: true }), live: target('*.md') },
    );
    await site.build({ target: 'dev' });
    assert.match(
      (await site.build({ target: 'live' })).warnings[0],
      /^site\/b\.html: .*1 draft that the target "dev" wrote/,
    );
  });
});

describe('stale pages go when the config changes', () => {
  const entry = { cwd: 'src', src: '*.md', dest: 'site' };
  const changes = {
    'a wider site root': { site: { files: [entry, { dest: 'reports/r.txt' }] } },
    'another name for the target': { www: entry },
    'a dest beside files': { site: { dest: 'site', files: [{ cwd: 'src', src: '*.md' }] } },
  };
  for (const [name, config] of Object.entries(changes)) {
    test(name, async () => {
      const site = new Site({ 'src/a.md': 'a', 'src/b.md': 'b' }, { site: entry });
      await site.build();
      Object.assign(site.write({ 'src/b.md': null }), { config });
      await site.build();
      assert.deepEqual(site.tree(), { 'a.html': 'a' });
      // It is off every list now, so a file of the same name is somebody else's.
      await site.write({ 'site/b.html': 'b' }).build();
      assert.ok(site.has('site/b.html'));
    });
  }

  test("but not those of another Gruntfile's target", async () => {
    const site = new Site({ 'a.md': 'a', 'b.md': 'b' }, { one: { src: 'a.md', dest: 'site' } });
    await site.build();
    await Object.assign(site, { config: { two: { src: 'b.md', dest: 'site' } } }).build();
    assert.deepEqual(site.tree(), { 'a.html': 'a', 'b.html': 'b' });
  });

  test('and when an entry with rename loses its last source', async () => {
    const site = new Site(
      { 'a.md': '' },
      { site: { expand: true, src: '*.md', rename: () => 'site/p/a.html' } },
    );
    await site.build();
    assert.deepEqual((await site.write({ 'a.md': null }).build()).removed, ['site/p/a.html']);
  });
});

test('--force keeps the old output of a page that both moved and failed', async () => {
  const site = simple(
    { 'src/a.md': '---\npermalink: /x/\n---\nold' },
    { preprocessors: ['yafm', 'permalink'] },
  );
  await site.build();
  await site.write({ 'src/a.md': '---\npermalink: /y/\n---\n{% if %}' }).attempt({ force: true });
  assert.deepEqual(site.tree(), { 'x/index.html': 'old' });
});

test('a site root may be in a folder that does not exist yet', () => {
  const site = new Site({
    'a.md': 'a',
    'Gruntfile.js': gruntfile(`{ options: { siteRoot: 'dist/public' },
      site: { src: 'a.md', dest: 'dist/public', preprocessors: 'permalink' } }`),
  });
  const { status, output } = site.grunt();
  assert.deepEqual([status, site.tree('dist')], [0, { 'public/a/index.html': 'a' }], output);
});
