const assert = require('node:assert/strict');
const fs = require('node:fs');
const { after, before, test } = require('node:test');
const { front, gruntfile, starter } = require('../helpers/site');
const { setUp, tearDown, WindowsSite } = require('./wine');

before(setUp);
after(tearDown);

/** Runs Grunt, which must succeed with no warning, and gives its output. */
function succeeds(site, args) {
  const { status, output } = site.grunt(args);
  assert.equal(status, 0, output);
  assert.doesNotMatch(output, /warning/);
  return output;
}

const rename = (site, from, to) => fs.renameSync(site.path(from), site.path(to));

/** Pagefind's files and sharp's encodings may differ between systems, so those count by name or not at all. */
function comparable(site) {
  const files = Object.entries(site.tree()).filter(([name]) => !name.startsWith('search/'));
  return Object.fromEntries(
    files.map(([name, text]) => [name, /\.(?:jpg|png|webp|avif)$/.test(name) ? '' : text]),
  );
}

test('the starter is made, built, edited and rebuilt on Windows, and gives the site that Linux does', () => {
  const [windows, linux] = [new WindowsSite({}), starter()];
  assert.equal(windows.node('-p', 'process.platform').output.trim(), 'win32');
  assert.equal(windows.node('node_modules/jstatic/bin/jstatic.js', 'init').status, 0);
  assert.match(succeeds(windows), /Checked \d+ references/);
  assert.match(succeeds(windows), /0 rendered, 0 written/);

  for (const site of [windows, linux]) {
    site.write({
      'content/about.md': `${site.read('content/about.md')}\nEdited.\n`,
      'content/posts/2025-01-01-café.md': front('title: Café', 'New.').replaceAll('\n', '\r\n'),
      'content/Notes/plan.txt': 'A plan',
    });
    rename(site, 'content/posts/2026-07-26-mulch.md', 'content/posts/2026-07-26-straw.md');
  }
  assert.match(succeeds(windows, ['jstatic']), /\d+ removed/);
  assert.match(windows.read('site/about/index.html'), /<p>Edited\.<\/p>/);
  assert.equal(linux.grunt().status, 0);
  assert.deepEqual(comparable(windows), comparable(linux));
});

test('a file or folder that is renamed to other letter case gets that name in the site', () => {
  const site = new WindowsSite({
    'Gruntfile.js': gruntfile(`{ site: { cwd: 'src', src: '**/*.html', dest: 'site' } }`),
    'src/Docs/Deep/same.html': 'same',
    'src/Docs/Edited.html': 'old',
    'src/News/old.html': 'old',
    'src/About.html': 'about',
  });
  succeeds(site, ['jstatic']);
  rename(site, 'src/Docs', 'src/docs');
  rename(site, 'src/docs/Deep', 'src/docs/deep');
  rename(site, 'src/About.html', 'src/about.html');
  site.write({
    'src/docs/Edited.html': null,
    'src/docs/edited.html': 'new',
    'src/News': null,
    'src/news/new.html': '<a href="/docs/deep/same.html"></a>',
  });
  succeeds(site, ['jstatic', 'jstatic-check']);
  assert.deepEqual(site.tree(), site.tree('src'));
  assert.match(succeeds(site, ['jstatic']), /0 rendered, 0 written\./);

  // A folder that has the wrong name already is mended too, though no file is stale.
  rename(site, 'site/docs', 'site/DOCS');
  rename(site, 'site/DOCS/deep', 'site/DOCS/Deep');
  succeeds(site, ['jstatic', 'jstatic-check']);
  assert.deepEqual(site.tree(), site.tree('src'));
});

test('a source may be an absolute path or have backslashes, also with a cwd', () => {
  const site = new WindowsSite({
    'src/deep/a.html': 'a',
    'far/b.html': 'b',
    'far/more/c.html': 'c',
    'far/more/d.txt~': 'd',
  });
  const files = [
    { cwd: 'src', src: ['deep\\a.html', site.windowsPath('far/b.html')], dest: 'site' },
    { cwd: 'src', src: site.windowsPath('far/more/*.html'), dest: site.windowsPath('site/more') },
    { cwd: 'src', src: site.windowsPath('far/more/*~'), dest: 'site', copy: true },
  ];
  site.write({ 'Gruntfile.js': gruntfile(JSON.stringify({ site: { files } })) });
  succeeds(site, ['jstatic']);
  assert.deepEqual(site.tree(), {
    'deep/a.html': 'a',
    'b.html': 'b',
    'more/c.html': 'c',
    'd.txt~': 'd',
  });
});
