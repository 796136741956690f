const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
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
  const next = site.read(bundle).replace(/\w$/, 'x').replaceAll('Built ', 'BuXlt ');
  assert.match(build(site.write({ [bundle]: next })), /BuXlt 1/);
});

test('nor is that of a project that has moved, whose stack traces would name the old place', () => {
  const site = installed();
  build(site);
  fs.renameSync(site.dir, (site.dir += '-moved'));
  const { output } = site.write({ 'a.html': '{% if %}' }).grunt(['jstatic', '--stack']);
  assert.match(output, /project-moved\/node_modules\/jstatic\/lib\/[\w/-]+\.ts/);
});

test('a build that cannot keep its compiled code says nothing of it', () => {
  const site = installed().write({ 'node_modules/.cache': 'a file' });
  assert.doesNotMatch(build(site), /warning|cache/i);
  assert.equal(site.read('site/a.html'), '2');
});

test('with --stack, a trace names the lines of our sources, and the error stays at the line of yours', () => {
  const section = `{ site: { src: 'a.html', dest: 'site', formatters: () => JSON.parse('{') } }`;
  const site = new Site({ 'Gruntfile.js': gruntfile(section), 'a.html': '' });
  const { output } = site.grunt(['jstatic', '--stack']);
  assert.match(output, /^Gruntfile\.js:2: error/m);
  assert.match(output, /lib\/pass-two\/chain\.ts:\d+/);
});

test('a Gruntfile that loads jstatic/kit gets the very modules that the build uses', () => {
  const format = `(_, __, ___, site) => {
    try { require('jstatic/kit').linkByName('none', {}, site) } catch (error) {
      return String(error.constructor === site.error('').constructor) } }`;
  const step = `{ queries: require('jstatic/kit').linkQueries, format: ${format} }`;
  const section = `{ site: { src: 'a.html', dest: 'site', formatters: ${step} } }`;
  const site = new Site({ 'Gruntfile.js': gruntfile(section), 'a.html': '' });
  build(site);
  assert.equal(site.read('site/a.html'), 'true');
});

test("the code of a user's tag may have an import()", () => {
  const code = JSON.stringify(`import('node:os').then((os) => console.log('Got', typeof os.EOL));`);
  const tags = `{ os: { parse: () => true, compile: () => ${code} } }`;
  const section = `{ options: { swig: { tags: ${tags} } }, site: { src: 'a.html', dest: 'site' } }`;
  const site = installed().write({ 'Gruntfile.js': gruntfile(section), 'a.html': '{% os %}' });
  assert.match(build(site), /Got string/);
  assert.match(build(site), /Got string/);
});

test("V8's settings are changed only while the build runs, and not with --no-v8-flags or a flag of the user's own", () => {
  // The tag is a hash of V8's version and of every flag that is not at its default.
  const tag = `require('node:v8').cachedDataVersionTag()`;
  const site = new Site({
    'a.html': '{{ isChanged() }}',
    'Gruntfile.js': `const before = ${tag}; const isChanged = () => before !== ${tag};
      ${gruntfile(
        `{ options: { extraContext: { isChanged } }, site: { src: 'a.html', dest: 'site' } }`,
        `grunt.registerTask('next', () => console.log('Still changed:', isChanged()));`,
      )}`,
  });
  assert.match(build(site, 'next'), /Still changed: false/);
  assert.equal(site.read('site/a.html'), String(/^v2[024]\./.test(process.version)));

  build(site, '--no-v8-flags');
  assert.equal(site.read('site/a.html'), 'false');

  const own = ['--no-turbo-inlining', require.resolve('grunt/bin/grunt'), 'jstatic', 'next'];
  const output = execFileSync(process.execPath, own, { cwd: site.dir, encoding: 'utf8' });
  assert.match(output, /Still changed: false/);
  assert.equal(site.read('site/a.html'), 'false');
});
