const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { ROOT, Site, gruntfile } = require('../helpers/site');

const GRUNTFILE = gruntfile(`{ site: { src: 'a.html', dest: 'site' } }`);

test('a cache that other code of ours has made is not read', () => {
  const site = new Site({ 'Gruntfile.js': GRUNTFILE, 'a.html': '' });
  for (const part of ['dist', 'tasks', 'package.json'])
    fs.cpSync(`${ROOT}/${part}`, site.path(`node_modules/jstatic/${part}`), { recursive: true });
  site.grunt();
  assert.match(site.grunt().output, / 0 rendered/);
  site.write({ 'node_modules/jstatic/dist/source-hash.txt': 'another release' });
  assert.match(site.grunt().output, / 1 rendered/);
});

test("a page is rendered again in another of the machine's languages", () => {
  const site = new Site({
    'Gruntfile.js': GRUNTFILE,
    'a.html': '{% set n = 1234.5 %}{{ n.toLocaleString() }}',
  });
  for (const [LC_ALL, expected] of [
    ['en_US.UTF-8', '1,234.5'],
    ['de_DE.UTF-8', '1.234,5'],
  ]) {
    site.grunt(['jstatic'], { LC_ALL });
    assert.equal(site.read('site/a.html'), expected);
  }
});

for (const copy of [false, true]) {
  test(`a ${copy ? 'copied file' : 'source'} that is saved twice in one tick of the disk's clock is read again`, async (t) => {
    const site = new Site({ 'a.html': 'one' }, { site: { src: 'a.html', dest: 'site', copy } });
    // Both saves get the same times, and the build runs within that tick.
    const time = Date.now() + 0.5;
    t.mock.method(Date, 'now', () => Math.ceil(time));
    for (const method of ['statSync', 'fstatSync']) {
      const real = fs[method];
      t.mock.method(fs, method, (...args) => {
        const stats = real(...args);
        return stats && Object.assign(stats, { mtimeMs: time, ctimeMs: time });
      });
    }
    await site.build();
    await site.write({ 'a.html': 'two' }).build();
    assert.equal(site.read('site/a.html'), 'two');
  });
}

test('a file that is saved after it was hashed counts as changed in the next build', async () => {
  const format = (_, __, ___, inner) => {
    inner.hash('n.txt');
    const text = site.read('n.txt');
    site.write({ 'n.txt': 'two' });
    return text;
  };
  const site = new Site(
    { 'a.html': '', 'n.txt': 'one' },
    { site: { src: 'a.html', dest: 'site', formatters: { cacheKey: '1', format } } },
  );
  await site.build();
  await site.build();
  assert.equal(site.read('site/a.html'), 'two');
});

test('a folder in the place of any file of the cache, or a file in that of a folder, costs one build', () => {
  const format = `async (text, _, __, site) => site.remember(text, () => (console.log('Made'), text.repeat(200))) +
    await site.cacheBytes('key', () => (console.log('Made'), Buffer.from('!')))`;
  const section = `{ site: { src: 'a.html', dest: 'site', formatters: { cacheKey: '1', format: ${format} } } }`;
  const site = new Site({ 'Gruntfile.js': gruntfile(section), 'a.html': 'a' });
  site.grunt();
  for (const which of [/index$/, /\.pack$/, /bytes\/\w+$/, /^.*bytes(?=\/)/, /^[^/]+(?=\/)/]) {
    const name = Object.keys(site.tree('.grunt/jstatic')).find((path) => which.test(path));
    const isFolder = which.source.includes('(?=');
    const path = `.grunt/jstatic/${isFolder ? which.exec(name)[0] : name}`;
    site.write({ site: null, [path]: null }).write({ [isFolder ? path : `${path}/inner`]: 'x' });
    assert.doesNotMatch(site.grunt().output, /warning|error/, path);
    assert.doesNotMatch(site.write({ site: null }).grunt().output, /warning|Made/, path);
    assert.equal(site.read('site/a.html'), `${'a'.repeat(200)}!`);
  }
});
