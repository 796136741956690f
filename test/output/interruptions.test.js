/** What may happen to the process or to the site while a build runs. */
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { test } = require('node:test');
const { GRUNT, Site, gruntfile, simple } = require('../helpers/site');

const CONFIG = { site: { cwd: 'src', src: '**/*.html', dest: 'site' } };

/** A built site whose two pages have been edited since. */
async function edited(more) {
  const files = { 'src/a.html': 'old', 'src/b.html': 'old', 'src/sub/c.html': 'old' };
  const site = new Site(
    { ...files, 'Gruntfile.js': gruntfile(JSON.stringify(CONFIG), more) },
    CONFIG,
  );
  await site.build();
  return site.write({ 'src/a.html': 'new', 'src/b.html': 'new', 'src/sub': null });
}
const NEW = { 'a.html': 'new', 'b.html': 'new' };

/** Code for a Gruntfile: the process gets a signal as the first page goes into the site. */
const signalling = (signal) => `
  const fs = require('fs'), { renameSync } = fs;
  fs.renameSync = (from, to) => {
    renameSync(from, to);
    if (to === 'site/a.html') process.kill(process.pid, '${signal}');
  };
  grunt.registerTask('publish', () => console.log('Published'));`;

for (const signal of ['SIGINT', 'SIGTERM']) {
  test(`${signal} during the commit ends the process once the site is whole`, async () => {
    const site = await edited(signalling(signal));
    const run = site.start(['jstatic', 'publish']);
    await run.ended;
    assert.deepEqual([run.child.signalCode, site.tree()], [signal, NEW]);
    assert.doesNotMatch(run.output, /Published/);
    assert.equal(site.has('.grunt/jstatic-written/lock'), false);
  });
}

test("the program's own listener gets such a signal once, and decides what follows", async () => {
  const listener = `process.once('SIGINT', () => console.log('Heard, with', process.listenerCount('SIGINT'), 'others'));`;
  const site = await edited(signalling('SIGINT') + listener);
  const { status, output } = site.grunt(['jstatic', 'publish']);
  assert.deepEqual([status, site.tree()], [0, NEW]);
  assert.deepEqual(output.match(/Heard.*|Published/g), ['Heard, with 0 others', 'Published']);
});

test('a build leaves no listener behind', async () => {
  const before = process.listeners('SIGTERM');
  await edited();
  assert.deepEqual(process.listeners('SIGTERM'), before);
});

test('a site that is deleted during a rebuild is built whole', async () => {
  const deleting = `{ cacheKey: '1', format(text) {
    if (text === 'new') require('fs').rmSync('site', { recursive: true, force: true });
    return text;
  } }`;
  const site = new Site({
    'Gruntfile.js': gruntfile(
      `{ site: { cwd: 'src', src: '*', dest: 'site', formatters: ${deleting} } }`,
    ),
    'src/a.html': 'a',
    'src/b.html': 'old',
  });
  site.grunt();
  const { status, output } = site.write({ 'src/b.html': 'new' }).grunt();
  assert.deepEqual([status, site.tree()], [0, { 'a.html': 'a', 'b.html': 'new' }], output);
});

test('so is one that loses a folder or a file', async () => {
  for (const lost of ['site/sub', 'site/sub/a.html']) {
    const format = (text) => (text === 'new' && site.write({ [lost]: null }), text);
    const site = simple(
      { 'src/sub/a.html': 'a', 'src/z.html': 'old' },
      { formatters: { cacheKey: '1', format } },
    );
    await site.build();
    await site.write({ 'src/z.html': 'new' }).build();
    assert.deepEqual(site.tree(), { 'sub/a.html': 'a', 'z.html': 'new' });
  }
});

/** Root may write anywhere, so it runs Grunt without that right. */
const LIMITED =
  process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-all'] : [];
const skip =
  LIMITED.length > 0 && spawnSync(LIMITED[0], [...LIMITED.slice(1), 'true']).status !== 0;

test('a stale page in a read-only folder is refused before any change', { skip }, async (t) => {
  const site = await edited();
  const grunt = (...flags) => {
    const [command, ...args] = [...LIMITED, process.execPath, GRUNT, 'jstatic', ...flags];
    return spawnSync(command, args, { cwd: site.install(), encoding: 'utf8' });
  };
  const before = site.tree();
  const makeWritable = () => site.has('site/sub') && fs.chmodSync(site.path('site/sub'), 0o755);
  t.after(makeWritable);
  fs.chmodSync(site.path('site/sub'), 0o555);

  const { status, stdout } = grunt();
  assert.notEqual(status, 0);
  assert.match(stdout, /^site\/sub\/c\.html: error: Cannot remove .*denied in "site\/sub"/m);
  assert.deepEqual(site.tree(), before);

  grunt('--force');
  assert.deepEqual(site.tree(), { ...NEW, 'sub/c.html': 'old' });
  makeWritable();
  await site.build();
  assert.deepEqual(site.tree(), NEW);
});
