const assert = require('node:assert/strict');
const { execFileSync, spawnSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { test } = require('node:test');
const { build } = require('../../dist/tasks');
const { ROOT, Site, front, gruntfile } = require('../helpers/site');

const CONFIG = { site: { src: '*.md', dest: 'site', formatters: ['markdown', 'swig'] } };
const NOTHING = { errors: [], warnings: [], written: [], removed: [] };

function enter(files) {
  const site = new Site(files);
  process.chdir(site.dir);
  return site;
}

/** Runs a script of the site's that prints one line of JSON, and nothing else. */
function run(site) {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['build.js'], {
    cwd: site.install(),
    encoding: 'utf8',
  });
  assert.deepEqual([status, stderr], [0, '']);
  return JSON.parse(stdout);
}

test('build tells what it wrote and removed, and leaves drafts out unless it is asked', async () => {
  const site = enter({ 'a.md': '# A', 'b.md': front('draft: true', 'B') });
  assert.deepEqual(await build(CONFIG, { drafts: true }), {
    ...NOTHING,
    written: ['site/a.html', 'site/b.html'],
  });
  assert.deepEqual(await build(CONFIG), { ...NOTHING, removed: ['site/b.html'] });
  assert.deepEqual(site.tree(), { 'a.html': '<h1>A</h1>\n' });
});

test('it shares its cache and its list of files with the task, both ways', async () => {
  const section = `{ site: { src: '*.md', dest: 'site', formatters: { cacheKey: '1',
    format: (text) => text + require('node:fs').readFileSync('untracked') } } }`;
  const files = {
    'a.md': 'a',
    'b.md': 'b',
    untracked: '1',
    'config.js': `module.exports = ${section}`,
  };
  const site = enter({ ...files, 'Gruntfile.js': gruntfile(`require('./config')`) });
  const config = require(site.path('config.js'));
  await build(config);
  site.write({ untracked: '2', 'c.md': 'c' }).grunt();
  const { removed } = await (site.write({ untracked: '3', 'b.md': null }), build(config));
  assert.deepEqual([site.tree(), removed], [{ 'a.html': 'a1', 'c.html': 'c2' }, ['site/b.html']]);
});

test('it builds the target that is named, or else each until one fails', async () => {
  const site = enter({ 'a.md': 'a', 'bad.md': '{% if %}' });
  const to = (dest, src = 'a.md') => ({ src, dest });
  const config = { one: to('one'), bad: to('bad', 'bad.md'), two: to('two'), three: to('three') };
  assert.deepEqual((await build(config, { target: 'two' })).written, ['two/a.html']);
  const { errors, written } = await build(config);
  assert.deepEqual([errors.length, written, site.has('three')], [1, ['one/a.html'], false]);
});

test('it prints nothing and does not exit, and each problem has its message, path and line', () => {
  const site = new Site({
    'a.md': 'One\n{{ none() }}\n{% if %}',
    'b.md': '\n\n{{ none() }}',
    'build.js': `const { build } = require('jstatic');
      const places = (list) => list.map(({ path, line, message }) => [path, line, message]);
      Promise.all([
        build({ site: { src: '*.md', dest: 'site' } }),
        build({ other: { src: 'b.md', dest: 'other',
          formatters: 'markdwn' } }),
        build({ site: { src: '<%= none.at.all %>', dest: 'site' } }),
      ]).then((all) => console.log(JSON.stringify(all.map((one) => places([...one.errors, ...one.warnings])))));`,
  });
  const [pages, steps, template] = run(site);
  assert.deepEqual(
    pages.map(([path, line]) => `${path}:${line}`),
    ['a.md:3', 'b.md:3'],
  );
  assert.deepEqual(steps, [['build.js', 6, 'Unknown component "markdwn".']]);
  assert.match(template.join(), /^build\.js,7,.*template \(none is not defined\)/);
  assert.equal(site.has('site'), false);
});

test('the example in the manual builds its site', () => {
  const [script] = /(?<=```cjs\n)[^]*?(?=```)/.exec(
    readFileSync(`${ROOT}/docs/node-api.md`, 'utf8'),
  );
  const site = new Site({ 'a.md': '# A', 'build.js': script });
  const printed = execFileSync(process.execPath, ['build.js'], { cwd: site.install() });
  assert.equal(`${printed}`, 'Wrote site/a.html\n');
});

test('wrong arguments are errors in the result', async () => {
  enter({});
  for (const [args, message] of [
    [[], 'The config must be an object of targets, but is undefined.'],
    [[{ options: {} }], 'There is no jstatic target.'],
    [[CONFIG, { target: 'blog' }], 'There is no jstatic target "blog". There are: site.'],
    [[CONFIG, { draft: true }], 'There is no option "draft". There are: target, drafts.'],
    [[CONFIG, { drafts: 'no' }], '"drafts" must be true or false, but is the text "no".'],
  ])
    assert.equal((await build(...args)).errors[0].message, message);
});

test("called from a Grunt task, it fills in <%= %>, and leaves the Gruntfile's config as it was", () => {
  const task = `grunt.config.set('out', 'site');
    grunt.registerTask('own', function () {
      const config = { own: { src: 'a.md', dest: '<%= out %>', expand: true, rename: () => '<%= out %>/b.html' } };
      const done = this.async();
      require('jstatic').build(config).then(({ written }) => {
        console.log('Got', written.join(), Object.keys(grunt.config('jstatic')).join());
        done();
      });
    });`;
  const site = new Site({ 'a.md': '', 'Gruntfile.js': gruntfile(`{ host: {} }`, task) });
  assert.match(site.grunt(['own']).output, /Got site\/b\.html host\n/);
});
