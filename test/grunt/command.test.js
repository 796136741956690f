const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { describe, test } = require('node:test');
const { GRUNT, Site, gruntfile } = require('../helpers/site');

const SIMPLE = gruntfile(`{ site: { cwd: 'src', src: '**', dest: 'site' } }`);
const siteOf = (files, Gruntfile = SIMPLE) => new Site({ 'Gruntfile.js': Gruntfile, ...files });
const pages = (amount, text) =>
  Object.fromEntries(Array.from({ length: amount }, (_, n) => [`src/${n}.md`, `${text} ${n}`]));

test('a build prints one summary line, and --verbose lists each file', () => {
  const site = siteOf({ 'src/a.md': 'a', 'src/b.md': '---\ndraft: true\n---\n' });
  assert.match(
    site.grunt().output,
    /^Running .*\nBuilt 1 page in [\d.]+ s: 1 rendered, 1 written\.\n\nDone\.\n$/,
  );
  assert.match(
    site.grunt(['jstatic', '--verbose', '--drafts']).output,
    /Unchanged site\/a\.html\nWrote site\/b\.html\n/,
  );
  assert.match(
    site.grunt(['jstatic', '--no-write', '--verbose']).output,
    /Would remove site\/b\.html/,
  );
  assert.match(
    site.grunt(['jstatic', '--no-cache', '--explain']).output,
    /Rendered site\/a\.html: the cache is off/,
  );
});

test('a mistake exits non-zero with its line as typed, and a stack only on request', () => {
  const site = siteOf({ 'src/a.md': 'a\n *b* _c_ {{ d|nope }}', 'src/b.md': 'b' });
  const { status, output } = site.grunt();
  assert.notEqual(status, 0);
  assert.match(output, /src\/a\.md:2: error: Unknown filter "nope"\.\n {2}2 \| {2}\*b\* _c_ \{\{/);
  assert.doesNotMatch(output, /\n +at /);
  assert.equal(site.has('site'), false);
  assert.match(site.grunt(['jstatic', '--stack']).output, /\n +at /);
  assert.equal(site.grunt(['jstatic', '--force']).status, 0);
  assert.deepEqual(site.tree(), { 'b.html': 'b' });
});

test('mistakes in the Gruntfile are at their line', () => {
  const section = `{
    options: { swig: { root: '.' } },
    site: { files: [
      { src: 'src/a.md', dest: 'site', formatters: 'swig' },
      { src: 'src/b.md', dest: 'site',
        formatters: { type: 'swig',
          root: 7 } },
      { src: 'src/c.md', dest: 'site', formatters: 'sweg' },
    ] } }`;
  const { output } = siteOf(
    { 'src/a.md': '', 'src/b.md': '', 'src/c.md': '' },
    gruntfile(section),
  ).grunt();
  assert.deepEqual(output.match(/Gruntfile\.js:\d+/g), ['Gruntfile.js:8', 'Gruntfile.js:9']);
});

test("what a user's function throws is reported at its line, with the page", () => {
  const section = `{ site: { src: 'a.md', dest: 'site', formatters(text, context) {\n return context.no.such; } } }`;
  assert.match(
    siteOf({ 'a.md': '' }, gruntfile(section)).grunt().output,
    /Gruntfile\.js:3: error: [^]*While building a\.md/,
  );
});

test('a promise that never settles fails the task', () => {
  const { status, output } = siteOf(
    { 'a.md': '' },
    gruntfile(`{ site: { src: 'a.md', dest: 'site', formatters: () => new Promise(() => {}) } }`),
  ).grunt();
  assert.notEqual(status, 0);
  assert.match(output, /never settles/);
});

test('all targets run, in each of the formats that only the real task expands', () => {
  const section = `{
    'site/old.html': 'src/a.md',
    two: { files: [
      { expand: true, cwd: 'src', src: 'a.*', dest: 'site/x' },
      { expand: true, cwd: 'src', src: 'b.*', dest: 'site/y' } ] },
    three: { files: [
      { expand: true, src: 'nothing/*', dest: 'site' },
      { expand: true, cwd: 'src', src: 'b.*', dest: 'site/z' } ] } }`;
  const site = siteOf({ 'src/a.md': 'a', 'src/b.md': 'b' }, gruntfile(section));
  site.grunt();
  assert.deepEqual(site.tree(), {
    'old.html': 'a',
    'x/a.html': 'a',
    'y/b.html': 'b',
    'z/b.html': 'b',
  });
});

test('Los Angeles and Tokyo build the same bytes, and SOURCE_DATE_EPOCH fixes now', () => {
  for (const TZ of ['America/Los_Angeles', 'Asia/Tokyo']) {
    const site = siteOf({
      'src/a.md':
        '---\ndate: 2021-03-01\n---\n{{ date|date("j F") }} {{ date|moment("D H") }} {{ "" + date }} {{ now }}',
    });
    site.grunt(['jstatic'], { TZ, SOURCE_DATE_EPOCH: '86400' });
    assert.equal(
      site.read('site/a.html'),
      '1 March 1 0 2021-03-01T00:00:00.000Z 1970-01-02T00:00:00.000Z',
    );
  }
});

test(
  '2,000 pages build with 256 open files allowed',
  { skip: process.platform === 'win32' },
  () => {
    const section = `{ site: { cwd: 'src', src: '**', dest: 'site',
    formatters: async (text, context) => require('fs').promises.readFile(context.srcPath, 'utf8') } }`;
    const site = siteOf(pages(2000, 'page'), gruntfile(section));
    const { status } = spawnSync(
      'sh',
      ['-c', 'ulimit -n 256 && exec "$0" "$1" jstatic', process.execPath, GRUNT],
      { cwd: site.install() },
    );
    assert.equal(status, 0);
    assert.equal(Object.keys(site.tree()).length, 2000);
  },
);

describe('a build that is killed', () => {
  const killer = `
    const fs = require('fs');
    const [name, nth] = (process.env.KILL_AT ?? '').split(' ');
    const real = fs[name];
    let calls = 0;
    if (name) fs[name] = (...args) => (++calls == nth && process.kill(process.pid, 'SIGKILL'), real(...args));`;
  const start = () => {
    const site = siteOf(
      {
        ...pages(30, 'old'),
        'src/gone/a.md': 'gone',
        'src/gone/b.md': 'gone',
        'site/CNAME': 'mine',
      },
      killer + SIMPLE,
    );
    site.grunt();
    return site.write({ ...pages(40, 'new'), 'src/gone': null });
  };

  for (const moment of [
    'writeSync 20',
    'renameSync 1',
    'renameSync 20',
    'renameSync 40',
    'rmSync 2',
    'renameSync 43',
  ]) {
    test(`at ${moment} leaves whole files, and the next build completes the site`, async () => {
      const site = start();
      assert.equal(site.grunt(['jstatic'], { KILL_AT: moment }).status, null);
      for (const [name, text] of Object.entries(site.tree())) {
        assert.match(
          text,
          /^\d/.test(name) ? new RegExp(`^(old|new) ${parseInt(name)}$`) : /^(gone|mine)$/,
        );
      }

      // Old and new files alike must be known as ours, so half of the sources go before the next build.
      site.write(
        Object.fromEntries(
          Object.keys(pages(40))
            .filter((_, n) => n % 2)
            .map((name) => [name, null]),
        ),
      );
      assert.equal(site.grunt().status, 0);
      const expected = Object.fromEntries(
        Array.from({ length: 20 }, (_, n) => [`${n * 2}.html`, `new ${n * 2}`]),
      );
      assert.deepEqual(site.tree(), { ...expected, CNAME: 'mine' });
      assert.deepEqual(
        Object.keys(site.tree('.grunt')).filter((name) => /tmp|lock/.test(name)),
        [],
      );
    });
  }
});

test('a build loads only the libraries that it uses', () => {
  const probe = `const found = new Set(), Module = require('node:module'), load = Module._load;
    Module._load = (name, ...rest) => (name[0] === '.' || found.add(name), load(name, ...rest));
    grunt.registerTask('loaded', () => console.log('LOADED', [...found].join()));`;
  const optional =
    /highlight\.js|katex|citation-js|jstransformer|htmlparser2|postcss|moment|smol-toml|footnote|watchpack|picomatch|\bsend\b/g;
  const loadedBy = (formatters) => {
    const section = `{ site: { src: 'a.md', dest: 'site', formatters: ${formatters} } }`;
    const site = siteOf({ 'a.md': '---\na: 1\n---\n```js\n1\n```' }, gruntfile(section, probe));
    const [, names] = /LOADED (.*)/.exec(site.grunt(['jstatic', 'loaded']).output);
    return [...new Set(names.match(optional))].sort();
  };
  assert.deepEqual(loadedBy(`['markdown', 'swig']`), []);
  assert.deepEqual(
    loadedBy(`[{ type: 'markdown', highlight: true }, { type: 'toc', root: 'main' }]`),
    ['highlight.js', 'htmlparser2'],
  );
});
