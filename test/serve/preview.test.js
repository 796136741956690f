const assert = require('node:assert/strict');
const fs = require('node:fs');
const http = require('node:http');
const { describe, test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { ROOT, Site, gruntfile, serve, until } = require('../helpers/site');

const siteOf = (files, options = '{}', entry = `cwd: 'src', src: '**/*.html', dest: 'site'`) =>
  new Site({ 'Gruntfile.js': gruntfile(`{ options: ${options}, site: { ${entry} } }`), ...files });

/** Sends the path as it is: fetch would tidy it, and would not send another Host. */
function get({ url }, path, headers) {
  const { hostname, port } = new URL(url);
  return new Promise((resolve, reject) => {
    http
      .get({ hostname, port, path, headers }, async (response) => {
        const raw = Buffer.concat(await response.toArray()).toString();
        resolve({
          status: response.statusCode,
          headers: response.headers,
          raw,
          text: raw.replace(/<script src="\/__jstatic.*?<\/script>/, ''),
        });
      })
      .on('error', reject);
  });
}

const shows = (run, path, text) =>
  until(
    async () => (await get(run, path)).text === text,
    () => `${path} is not ${text}\n${run.output}`,
  );

test('it serves on loopback with the reload script, which is never on disk', async (t) => {
  const site = siteOf({
    'src/index.html': '<body>Home</body>',
    'src/a b/index.html': 'A',
    'src/404.html': 'Lost',
    'site/x#1.svg': '<svg/>',
  });
  const run = await serve(t, site);
  assert.match(run.url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  assert.match(
    (await get(run, '/')).raw,
    /^<body>Home<script src="\/__jstatic\/client\.js"[^>]*><\/script><\/body>$/,
  );
  assert.equal(site.read('site/index.html'), '<body>Home</body>');
  assert.equal((await get(run, '/a%20b?q')).headers.location, '/a%20b/?q');
  assert.equal((await get(run, '/a%20b/')).text, 'A');
  const image = await get(run, '/x%231.svg', { Range: 'bytes=1-3' });
  assert.deepEqual(
    [image.status, image.headers['content-type'], image.raw],
    [206, 'image/svg+xml', 'svg'],
  );
  const lost = await get(run, '/nothing');
  assert.deepEqual([lost.status, lost.text], [404, 'Lost']);
});

test('it serves nothing outside the site root, no dotfile, and no other host name', async (t) => {
  const site = siteOf({
    'src/index.html': '',
    'secret.txt': 'SECRET',
    'site/.git/config': 'SECRET',
    'site-2/a.txt': 'SECRET',
  });
  fs.symlinkSync('../secret.txt', site.path('site/link.txt'));
  const run = await serve(t, site);
  for (const path of [
    '/../secret.txt',
    '/%2e%2e/secret.txt',
    '/..%2fsite-2/a.txt',
    '/link.txt',
    '/.git/config',
    '/%00',
    '/%',
  ]) {
    assert.equal((await get(run, path)).status, 404, path);
  }
  assert.equal((await get(run, '/', { Host: 'example.org' })).status, 403);
});

test("where the site root is the project's folder, it serves only what was built", async (t) => {
  const site = siteOf({ 'a.md': 'one' }, '{}', `src: '*.md', dest: '.'`);
  const run = await serve(t, site);
  assert.deepEqual(
    [
      (await get(run, '/a.html')).text,
      (await get(run, '/Gruntfile.js')).status,
      (await get(run, '/a.md')).status,
    ],
    ['one', 404, 404],
  );
  site.write({ 'b.md': 'two' });
  await shows(run, '/b.html', 'two');
});

test('it follows whatever the build read, and whatever it looked for', async (t) => {
  const options = `{ extraContext: 'data/d.json', swig: { root: ['local', 'theme'], layout: 'l' } }`;
  const site = siteOf(
    { 'src/a.html': 'a', 'theme/l.html': '{{ body }}{{ n }}', 'data/d.json': '{"n":1}' },
    options,
  );
  const run = await serve(t, site);
  const steps = [
    [{ 'src/a.html': 'b' }, '/a.html', 'b1'],
    [{ 'data/d.json': '{"n":2}' }, '/a.html', 'b2'],
    [{ 'theme/l.html': '{{ body }}!' }, '/a.html', 'b!'],
    [{ 'local/l.html': '{{ body }}?' }, '/a.html', 'b?'],
    [{ 'local/l.html': '{{ body }}.' }, '/a.html', 'b.'],
    [{ 'src/new/deep/c.html': 'c' }, '/new/deep/c.html', 'c.'],
    [{ 'src/new/deep/c.html': 'd' }, '/new/deep/c.html', 'd.'],
    [{ local: null }, '/a.html', 'b!'],
  ];
  for (const [files, path, text] of steps) await shows(run, (site.write(files), path), text);

  // As editors save: into another file, which is then renamed.
  for (const text of ['e', 'f']) {
    fs.renameSync(
      site.write({ 'swap.tmp': `${text}{{ body }}` }).path('swap.tmp'),
      site.path('theme/l.html'),
    );
    await shows(run, '/a.html', `${text}b`);
  }
  site.write({ 'src/new': null });
  await until(async () => (await get(run, '/new/deep/c.html')).status === 404);
});

test('it starts on a broken site, and recovers when the missing file appears', async (t) => {
  const site = siteOf({ 'src/a.html': 'a' }, `{ swig: { layout: 'theme/l' } }`);
  const run = await serve(t, site);
  assert.match(run.output, /"theme\/l" was not found/);
  site.write({ 'theme/l.html': '[{{ body }}]' });
  await shows(run, '/a.html', '[a]');
});

test('a save during a build is not lost', async (t) => {
  const slow = `async (text) => { while (text === 'slow' && !require('fs').existsSync('go')) { console.log('BUSY'); await new Promise((done) => setTimeout(done, 50)); } return text; }`;
  const site = siteOf(
    { 'src/a.html': 'first' },
    '{}',
    `cwd: 'src', src: '*', dest: 'site', formatters: ${slow}`,
  );
  const run = await serve(t, site);
  site.write({ 'src/a.html': 'slow' });
  await until(() => run.output.includes('BUSY'));
  site.write({ 'src/a.html': 'last' });
  const seen = run.output.length;
  await until(() => run.output.length > seen + 15);
  site.write({ go: '' });
  await shows(run, '/a.html', 'last');
});

test('links stay on the preview, and the files are those for production', async (t) => {
  const page =
    '<a href="{{ link }}">{{ link }}</a><a href="https://example.org/blogger"><i style="b: url(https://example.org/blog/b.png)">';
  const site = siteOf(
    { 'src/index.html': page, 'site/a.css': 'url(https://example.org/blog/b.png)' },
    `{ linkPrefix: 'https://example.org/blog' }`,
  );
  const run = await serve(t, site);
  assert.match(run.url, /\/blog\/$/);
  assert.equal((await get(run, '/')).headers.location, '/blog/');
  assert.equal(
    (await get(run, '/blog/')).text,
    '<a href="/blog/">https://example.org/blog/</a><a href="https://example.org/blogger"><i style="b: url(/blog/b.png)">',
  );
  assert.equal((await get(run, '/blog/a.css')).text, 'url(/blog/b.png)');
  await run.stop();
  assert.match(site.grunt().output, / 0 rendered, 0 written/);
  assert.match(site.read('site/index.html'), /^<a href="https:\/\/example\.org\/blog\/">/);
});

test('a changed Gruntfile, or a module of it, asks for a restart', async (t) => {
  const site = siteOf(
    { 'src/a.html': '', 'options.js': 'module.exports = {};' },
    `require('./options')`,
  );
  const run = await serve(t, site);
  site.write({ 'options.js': 'module.exports = { drafts: true };' });
  await until(
    () => run.output.includes('options.js has changed. Restart'),
    () => run.output,
  );
  site.write({ 'Gruntfile.js': '// new' });
  await until(
    () => run.output.includes('Gruntfile.js has changed. Restart'),
    () => run.output,
  );
});

test('a port in use, a bad port and an unknown target are named', async (t) => {
  const site = siteOf({ 'src/a.html': '' });
  const { port } = new URL((await serve(t, site)).url);
  const cases = [
    [['jstatic-serve', `--port=${port}`], `Port ${port} is in use`],
    [['jstatic-serve', '--port=x'], 'like --port=8080'],
    [['jstatic-serve:nope'], 'There are: site'],
  ];
  for (const [args, expected] of cases) {
    const { status, output } = site.grunt(args);
    assert.ok(status !== 0 && output.includes(expected), output);
  }
});

test('it follows a source folder that is swapped for another, and a site that is removed', async (t) => {
  const site = siteOf({ 'src/a.html': 'one', 'new/a.html': 'two' });
  const run = await serve(t, site);
  fs.renameSync(site.path('src'), site.path('old'));
  fs.renameSync(site.path('new'), site.path('src'));
  await shows(run, '/a.html', 'two');
  site.write({ 'src/a.html': 'three' });
  await shows(run, '/a.html', 'three');
  site.write({ site: null });
  await shows(run, '/a.html', 'three');
});

test('it follows what another engine had read when it failed', async (t) => {
  const entry = `src: 'src/a.less', dest: 'site', outExt: '.css', formatters: { type: 'transform', engine: 'less' }`;
  const site = siteOf(
    { 'src/a.less': '@import "../parts/v.less"; a { b: @v }', 'parts/v.less': '' },
    '{}',
    entry,
  );
  const run = await serve(t, site);
  site.write({ 'parts/v.less': '@v: 1;' });
  await shows(run, '/a.css', 'a {\n  b: 1;\n}\n');
});

test('a log beside the sources starts no build', async (t) => {
  const site = siteOf(
    { 'index.md': 'one', 'serve.log': '' },
    `{ linkPrefix: '/日本/' }`,
    `src: '*.md', dest: 'site', outExt: '.htm'`,
  );
  const run = await serve(t, site);
  const builds = () => run.output.match(/^Built/gm).length;
  for (let line = 0; line < 10; line++) {
    fs.appendFileSync(site.path('serve.log'), 'line\n');
    await sleep(100);
  }
  // The files are new enough for the watch to report them once as it starts.
  assert.ok(builds() <= 3, run.output);
  site.write({ 'index.md': 'two' });
  await shows(run, (await get(run, '/')).headers.location, 'two');
});

test('an output that was edited or deleted by hand is mended after the next save', async (t) => {
  const site = siteOf({ 'src/a.html': 'a', 'src/b.html': 'b', 'src/c.html': 'c' });
  const run = await serve(t, site);
  site.write({ 'site/b.html': 'edited', 'site/c.html': null, 'src/a.html': 'new' });
  await shows(run, '/b.html', 'b');
  // A page is served before the build that made it is committed.
  await until(() => site.read('site/b.html') === 'b' && site.has('site/c.html'));
  assert.deepEqual(site.tree(), { 'a.html': 'new', 'b.html': 'b', 'c.html': 'c' });
});

for (const [how, section] of Object.entries({
  'grunt.file.readJSON': `grunt.file.readJSON(['p', 'json'].join('.'))`,
  "Node's own fs": `JSON.parse(require('fs').readFileSync('p.json', 'utf8'))`,
})) {
  test(`a file that the Gruntfile reads with ${how}, before it loads the tasks, asks for a restart`, async (t) => {
    const site = new Site({
      'Gruntfile.js': `module.exports = (grunt) => {
        grunt.initConfig({ jstatic: { options: { extraContext: ${section} }, site: { src: 'a.html', dest: 'site' } } });
        grunt.loadNpmTasks('jstatic');
      };`,
      'a.html': '{{ n }}',
      'p.json': '{ "n": 1 }',
    });
    const run = await serve(t, site);
    assert.doesNotMatch(run.output, /Restart/);
    site.write({ 'p.json': '{ "n": 2 }' });
    await until(
      () => run.output.includes('p.json has changed. Restart'),
      () => run.output,
    );
  });
}

test('a file that a template in the config reads is followed', async (t) => {
  const options = `{ extraContext: { n: '<%= grunt.file.readJSON("p.json").n %>' } }`;
  const site = siteOf({ 'src/a.html': '{{ n }}', 'p.json': '{ "n": 1 }' }, options);
  const run = await serve(t, site);
  // Twice, since the watch may report files that are this new once by itself.
  for (const n of [2, 3])
    await shows(run, (site.write({ 'p.json': `{ "n": ${n} }` }), '/a.html'), `${n}`);
});

test('a package that is upgraded meanwhile asks for a restart, and its old results are not kept as new', async (t) => {
  const library = (version) => ({
    '../node_modules/highlight.js/package.json': JSON.stringify({ version }),
    '../node_modules/highlight.js/lib/core.js': `module.exports = { registerLanguage() {}, getLanguage: () => ({}), highlight: () => ({ value: 'by ${version}' }) };`,
    '../node_modules/highlight.js/index.js': `module.exports = require('./lib/core');`,
  });
  const site = siteOf(
    { 'src/a.md': '```js\na\n```', ...library('11.0.0') },
    '{ markdown: { highlight: true } }',
    `src: 'src/*.md', dest: 'site', formatters: 'markdown'`,
  );
  for (const name of ['grunt', 'jstatic']) {
    fs.mkdirSync(site.path('node_modules'), { recursive: true });
    fs.symlinkSync(
      name === 'jstatic' ? ROOT : `${ROOT}/node_modules/grunt`,
      site.path(`node_modules/${name}`),
      'junction',
    );
  }
  const run = await serve(t, site);
  site.write({ ...library('11.1.0'), 'src/a.md': '```js\nb\n```\nSaved' });
  await until(
    () =>
      run.output.includes('The package highlight.js has changed. Restart') &&
      site.read('site/a.html').includes('Saved'),
    () => run.output,
  );
  await run.stop();
  assert.match(site.read('site/a.html'), /by 11\.0\.0/);
  assert.match(
    site.grunt(['jstatic', '--explain']).output,
    /the version of highlight\.js\S* changed/,
  );
  assert.match(site.read('site/a.html'), /by 11\.1\.0/);
});

describe('while a long rebuild runs', () => {
  /** The page z.html does not finish while there is a file named "hold". */
  const HOLD = `async (text, { basename }) => {
    while (basename === 'z' && require('fs').existsSync('hold')) await new Promise((done) => setTimeout(done, 20));
    return text;
  }`;
  async function holding(t, more = '') {
    const site = siteOf(
      { 'src/a.html': 'a', 'src/z.html': 'z', 'l.html': 'old {{ body }}' },
      `{ swig: { layout: 'l' } }`,
      `cwd: 'src', src: '*', dest: 'site', formatters: [${HOLD}, 'swig']`,
    );
    const run = await serve(t, site);
    site.write({ hold: '', 'l.html': `new {{ body }}${more}` });
    await shows(run, '/a.html', 'new a');
    return [site, run];
  }
  const OLD = { 'a.html': 'old a', 'z.html': 'old z' };

  test('a page is served before the rest, and the disk gets all of them at once', async (t) => {
    const [site, run] = await holding(t);
    assert.deepEqual(site.tree(), OLD);
    site.write({ hold: null });
    await until(() => site.read('site/z.html') === 'new z');
    assert.equal(site.read('site/a.html'), 'new a', run.output);
  });

  test('a new save does not wait for it, and the site ends as the last save has it', async (t) => {
    const [site, run] = await holding(t);
    await shows(run, (site.write({ 'src/b.html': 'b' }), '/b.html'), 'new b');
    await shows(run, (site.write({ 'l.html': 'last {{ body }}' }), '/a.html'), 'last a');
    assert.deepEqual(site.tree(), OLD);
    site.write({ hold: null });
    await until(() => site.has('site/b.html'));
    // The builds that were dropped end now too, and must change nothing.
    await sleep(500);
    assert.deepEqual(site.tree(), { 'a.html': 'last a', 'b.html': 'last b', 'z.html': 'last z' });
  });

  test('a failure in another page shows, and the last good site is served again', async (t) => {
    const [site, run] = await holding(t, '{% if basename == "z" %}{% include "no" %}{% endif %}');
    site.write({ hold: null });
    await until(() => run.output.includes('l.html:1: error'));
    await shows(run, '/a.html', 'old a');
    assert.deepEqual(site.tree(), OLD);
  });
});

test('a first build that is slow is finished before the site is announced', async (t) => {
  const slow = `async (text) => (await new Promise((done) => setTimeout(done, 1200)), text)`;
  const site = siteOf(
    { 'src/a.html': 'a' },
    '{}',
    `src: 'src/*', dest: 'site', formatters: ${slow}`,
  );
  await serve(t, site);
  assert.deepEqual(site.tree(), { 'a.html': 'a' });
});

test('a source that changes with no word from the watch is mended after the next save', async (t) => {
  const site = siteOf({ 'src/a.html': 'a', 'elsewhere/b.html': 'b' });
  // A write through its other name gives no event in the folder that is watched.
  fs.linkSync(site.path('elsewhere/b.html'), site.path('src/b.html'));
  const run = await serve(t, site);
  await sleep(1000);
  site.write({ 'elsewhere/b.html': 'unseen', 'src/a.html': 'new' });
  await shows(run, '/b.html', 'unseen');
});

test("a page's new text is served before pass 1 is over", async (t) => {
  const hold = `{ async collect(pages) { while (require('fs').existsSync('hold')) await new Promise((done) => setTimeout(done, 20)); return pages; } }`;
  const site = siteOf(
    { 'src/a.html': 'old' },
    '{}',
    `src: 'src/*', dest: 'site', preprocessors: ['yafm', ${hold}]`,
  );
  const run = await serve(t, site);
  // The watch may report files that are this new once by itself.
  await sleep(1000);
  await shows(run, (site.write({ hold: '', 'src/a.html': 'new' }), '/a.html'), 'new');
  assert.equal(site.read('site/a.html'), 'old');
  site.write({ hold: null });
  await until(() => site.read('site/a.html') === 'new');
});

for (const link of ['src', 'src/linked']) {
  test(`it follows the linked folder ${link} when its target is removed and made again`, async (t) => {
    const site = siteOf({ 'real/a.html': 'first' });
    fs.mkdirSync(site.path(`${link}/..`), { recursive: true });
    fs.symlinkSync(site.path('real'), site.path(link));
    const page = `${link.slice('src'.length)}/a.html`;
    const run = await serve(t, site);
    await shows(run, page, 'first');
    site.write({ real: null });
    await until(async () => (await get(run, page)).status === 404);
    await sleep(1000);
    site.write({ 'real/a.html': 'second' });
    await shows(run, page, 'second');
    site.write({ real: null }).write({ 'real/a.html': 'third' });
    await shows(run, page, 'third');
    await sleep(1000);
    site.write({ 'real/a.html': 'fourth' });
    await shows(run, page, 'fourth');
  });
}

test('it follows a pattern with parentheses and escaped brackets', async (t) => {
  const entry = String.raw`src: 'a\\[1\\]/* (new).html', dest: 'site'`;
  const site = siteOf({ 'a[1]/b (new).html': 'first' }, '{}', entry);
  const run = await serve(t, site);
  await shows(run, '/b%20(new).html', 'first');
  await sleep(1000);
  site.write({ 'a[1]/b (new).html': 'second' });
  await shows(run, '/b%20(new).html', 'second');
});

test('it follows a file that is replaced by one with the same modification time', async (t) => {
  const site = siteOf({ 'src/a.html': 'one {% include "../part.txt" %}', 'part.txt': '1' });
  const run = await serve(t, site);
  const replace = (name, text, put) => {
    const { atimeMs, mtimeMs } = fs.statSync(site.path(name));
    const other = site.write({ '../other': text }).path('../other');
    fs.utimesSync(other, atimeMs / 1000, mtimeMs / 1000);
    put(other, site.path(name));
  };
  replace('src/a.html', 'two {% include "../part.txt" %}', fs.renameSync);
  await shows(run, '/a.html', 'two 1');
  replace('part.txt', '2', (from, to) => fs.cpSync(from, to, { preserveTimestamps: true }));
  await shows(run, '/a.html', 'two 2');
});

test('with cleanUrls, a page is also served without ".html", even beside a folder of that name', async (t) => {
  const files = { 'src/a.html': 'A', 'src/a/index.html': 'Index', 'src/v1.2.html': 'V' };
  const run = await serve(t, siteOf(files, '{ cleanUrls: true }'));
  for (const [path, text] of Object.entries({
    '/a?q': 'A',
    '/a.html': 'A',
    '/a/': 'Index',
    '/v1.2': 'V',
  }))
    assert.equal((await get(run, path)).text, text);
  assert.equal((await get(run, '/v1.2/')).status, 404);
});
