const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { Site, front, gruntfile, serve, simple } = require('../helpers/site');

const siteOf = (files, target) =>
  new Site({ ...files, 'Gruntfile.js': gruntfile(`{ site: ${target} }`) });
const empty = (names) => Object.fromEntries(names.map((name) => [name, '']));
const warningsIn = ({ output }) => output.match(/warning: .*(?:\n {2}.*)*/g) ?? [];

describe("editors' and systems' litter", () => {
  const LITTER = ['a.md~', '#a.md#', 'a.md.orig', 'a.md.bak', 'a.swp', 'Thumbs.db', 'desktop.ini'];
  const FILES = empty([...LITTER, 'a.md', 'dump.bak', 'b.db'].map((name) => `src/${name}`));

  test('is passed over by a pattern, but a .bak with no original is a file like any other', () => {
    const lone = [
      'h.md.save',
      'h.md.save.1',
      'n.txt.rej',
      'old.md.bak',
      'p.HTML.old',
      'p.md_old',
      'p.md-bak2',
      'b.db.rej',
      'c.md.crswap',
    ];
    const files = {
      ...FILES,
      ...empty([...lone, 'game.save', 'rom.bin.old'].map((name) => `src/${name}`)),
    };
    const site = siteOf(files, `{ cwd: 'src', src: ['**', '!*.md'], dest: 'site', copy: true }`);
    assert.equal(site.grunt().status, 0);
    assert.deepEqual(Object.keys(site.tree()), ['b.db', 'dump.bak', 'game.save', 'rom.bin.old']);
  });

  for (const [entry, expected] of [
    [{ src: ['*.md', 'a.md~', './Thumbs.db'] }, ['Thumbs.db', 'a.md', 'a.md~']],
    [{ src: '*.{bak,sw?}' }, ['a.md.bak', 'a.swp', 'dump.bak']],
    [{ src: '**/*~', expand: true }, ['a.md~']],
    [{ src: ['a.md*', 'other/*.bak'], expand: true }, ['a.md']],
    [{ src: '*a.*', copy: false }, ['a.html']],
  ]) {
    test(`${JSON.stringify(entry)} takes ${expected.join(', ')}`, async () => {
      const site = simple(FILES, { copy: true, ...entry });
      await site.build();
      assert.deepEqual(Object.keys(site.tree()), expected);
    });
  }

  test('is no data file', async () => {
    const files = { 'src/a.md': '{{ d.x }}', 'data/d.yaml': 'x: 1', 'data/d.yaml~': 'x: 2' };
    const site = simple(files, { options: { dataFiles: 'data/*' } });
    await site.build();
    assert.equal(site.read('site/a.html'), '1');
  });
});

describe('keys beside files', () => {
  const FILES = { 'NOTES.md': 'private', 'src/a.md': 'a', 'src/secret.md': 'private' };
  const shared = `cwd: 'src', ignore: 'secret.md', ext: '.htm'`;

  for (const target of [
    `{ ${shared}, files: [{ expand: true, src: '*.md', dest: 'site' }] }`,
    `{ ${shared}, expand: true, files: { site: '*.md' } }`,
    `{ ${shared}, expand: true, dest: 'site', files: [{ src: '*.md' }] }`,
    `{ ${shared}, expand: true, dest: 'site', files: ['*.md'] }`,
  ]) {
    test(`serve the build and the check: ${target}`, () => {
      const site = siteOf(FILES, target);
      const { status, output } = site.grunt(['jstatic', 'jstatic-check']);
      assert.equal(status, 0, output);
      assert.deepEqual(site.tree(), { 'a.htm': 'a' });
    });
  }

  test('serve the preview', async (t) => {
    const site = siteOf(FILES, `{ ${shared}, expand: true, files: { site: '*.md' } }`);
    await serve(t, site);
    assert.deepEqual(site.tree(), { 'a.htm': 'a' });
  });
});

test("Grunt's own list of the task's files is there for whoever asks, and other tasks keep theirs", () => {
  const config = `{ site: { expand: true, ext: undefined, src: '*.md', dest: 'site',
    formatters: () => grunt.task.current.filesSrc.join() } }`;
  const other = `grunt.config('list', { all: '*.md' });
    grunt.registerMultiTask('list', function () { console.log('LISTED', this.filesSrc.join()); });`;
  const site = new Site({ 'a.md': '', 'Gruntfile.js': gruntfile(config, other) });
  assert.match(site.grunt(['jstatic', 'list']).output, /LISTED a\.md/);
  assert.deepEqual(site.tree(), { 'a.html': 'a.md' });
});

describe('dotfiles that a host reads', () => {
  const NAMES = ['.well-known/security.txt', '.nojekyll', '.htaccess', 'old/.htaccess', '.env'];
  const FILES = empty(NAMES.map((name) => `src/${name}`));

  test('are warned of when a pattern passes over them, in every build', () => {
    const site = siteOf(FILES, `{ cwd: 'src', src: '**', dest: 'site', copy: true }`);
    for (const run of [site.grunt(), site.grunt()]) {
      assert.deepEqual(
        warningsIn(run).map((warning) => /Add "(.*?)" to "src"/.exec(warning)[1]),
        ['.well-known/**', '.nojekyll', '.htaccess', 'old/.htaccess'],
      );
    }
  });

  for (const entry of [
    { src: ['**', '.well-known/**', '.nojekyll', '**/.htaccess'] },
    { src: ['**', '!.well-known/**', '!.nojekyll', '!**/.htaccess'] },
    { src: '**', dot: true },
    { src: '**/*.png' },
    { src: '**', copy: false },
  ]) {
    test(`are not warned of with ${JSON.stringify(entry)}`, async () => {
      assert.deepEqual((await simple(FILES, { copy: true, ...entry }).build()).warnings, []);
    });
  }
});

describe("a source with the output's extension before its own", () => {
  test('has it once', () => {
    const site = siteOf(
      { 'src/index.html.hbs': '{{ basename }} {{ link }}', 'src/node.js.md': '' },
      `{ cwd: 'src', src: '*', dest: 'site' }`,
    );
    site.grunt();
    assert.deepEqual(site.tree(), { 'index.html': 'index /', 'node.js.html': '' });
  });

  for (const [names, entry, expected] of [
    [['a.css.txt'], { outExt: '.css', expand: true }, ['a.css']],
    [['a.html.md'], { expand: true, ext: '.html', extDot: 'last' }, ['a.html']],
    [['a.html.md'], { preprocessors: ['filename', 'permalink'] }, ['a/index.html']],
    [['a.html.md', 'a.md'], {}, ['a.html', 'a.html.html']],
    [['a.html.hbs'], { copy: true }, ['a.html.hbs']],
  ]) {
    test(`${names.join(' and ')} with ${JSON.stringify(entry)}`, async () => {
      const site = simple(empty(names.map((name) => `src/${name}`)), { src: '*', ...entry });
      await site.build();
      assert.deepEqual(Object.keys(site.tree()), expected);
    });
  }
});

test('a copied file with the front matter of a draft is warned of, in every build', () => {
  const site = siteOf(
    {
      'src/a.MD': front('title: a: b\ndraft: true'),
      'src/b.txt': '\uFEFF+++\r\npublished = false\r\n+++\r\n',
      'src/c.md': front('draft: false'),
      'src/d.yaml': '---\ndraft: true\n',
    },
    `{ cwd: 'src', src: '*', dest: 'site', copy: true }`,
  );
  for (const { output } of [site.grunt(), site.grunt()])
    assert.deepEqual(output.match(/^\S+(?= warning: .*draft)/gm), ['src/a.MD:1:', 'src/b.txt:1:']);
});
