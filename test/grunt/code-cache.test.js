const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { ROOT, Site, gruntfile } = require('../helpers/site');

const CODE = 'node_modules/.cache/jstatic/code';

/** A site with a copy of jstatic, and so with a node_modules of its own. */
function installed() {
  const section = `{ site: { src: 'a.html', dest: 'site' } }`;
  const site = new Site({ 'Gruntfile.js': gruntfile(section), 'a.html': '{{ 1 + 1 }}' });
  for (const part of ['dist', 'tasks', 'package.json'])
    fs.cpSync(`${ROOT}/${part}`, site.path(`node_modules/jstatic/${part}`), { recursive: true });
  return site;
}

function build(site, ...flags) {
  const { status, output } = site.grunt(['jstatic', ...flags]);
  assert.equal(status, 0, output);
  return output;
}

test('compiled code is kept by the first build that writes, and the next accepts it', () => {
  const site = installed();
  build(site, '--no-write');
  assert.equal(site.has(CODE), false);
  build(site);
  const { ino } = fs.statSync(site.path(CODE));
  build(site);
  assert.equal(fs.statSync(site.path(CODE)).ino, ino);
});

test('compiled code that is damaged is not run', () => {
  const site = installed();
  build(site);
  const code = fs.readFileSync(site.path(CODE), 'latin1');
  assert.ok(code.includes('Built '));
  site.write({ [CODE]: Buffer.from(code.replaceAll('Built ', 'BuXlt '), 'latin1') });
  assert.match(build(site), /Built 1/);
});

test('nor is that of another release, though its source is just as long', () => {
  const site = installed();
  build(site);
  const bundle = 'node_modules/jstatic/dist/bundle.js';
  const next = site.read(bundle).replace(/\w/, 'x').replaceAll('Built ', 'BuXlt ');
  assert.match(build(site.write({ [bundle]: next })), /BuXlt 1/);
});

test('a build that cannot keep its compiled code says nothing of it', () => {
  const site = installed().write({ 'node_modules/.cache': 'a file' });
  assert.doesNotMatch(build(site), /warning|cache/i);
  assert.equal(site.read('site/a.html'), '2');
});
