const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { gunzipSync } = require('node:zlib');
const { searchableIn } = require('../../../dist/lib/components/formatters/search/text');
const { ROOT, Site, front, gruntfile, serve, until } = require('../../helpers/site');

const LAYOUT = '<html lang="en"><body><div>Masthead</div>{{ body }}</body></html>';

function configOf({ options, params, dest = 'site/search', ...entry } = {}) {
  const files = [
    { name: 'pages', cwd: 'src', src: '**/*.{md,html}', dest: 'site', layout: 'page' },
    { dest, formatters: { type: 'search', ...params } },
  ];
  Object.assign(files[0], { formatters: ['markdown', 'swig'] }, entry);
  return { options: { swig: { root: 'theme' }, ...options }, site: { files } };
}

/** It can be built in this process and by the real command. */
function siteOf(files, settings) {
  const config = configOf(settings);
  const Gruntfile = gruntfile(JSON.stringify(config, null, 1));
  return new Site({ 'Gruntfile.js': Gruntfile, 'theme/page.html': LAYOUT, ...files }, config);
}

/** What a search can give, by URL. */
function indexOf(site, folder = 'site/search') {
  const names = fs.readdirSync(site.path(`${folder}/fragment`));
  const pages = names.map((name) => {
    const text = gunzipSync(fs.readFileSync(site.path(`${folder}/fragment/${name}`))).toString();
    return { ...JSON.parse(text.slice(text.indexOf('{'))), lang: name.split('_')[0] };
  });
  const byUrl = Object.fromEntries(pages.map((page) => [page.url, page]));
  assert.equal(Object.keys(byUrl).length, names.length, 'an old fragment is left');
  return byUrl;
}
const each = (site, pick) =>
  Object.fromEntries(Object.entries(indexOf(site)).map(([url, page]) => [url, pick(page)]));
const textsOf = (site) => each(site, ({ content }) => content);
const urlsOf = (site, folder) => Object.keys(indexOf(site, folder)).sort();

function bytesOf(site, folder = 'site/search') {
  const names = Object.keys(site.tree(folder));
  return Object.fromEntries(
    names.map((name) => [name, fs.readFileSync(site.path(`${folder}/${name}`), 'base64')]),
  );
}

function succeed(site, env) {
  const { status, output } = site.grunt(['jstatic'], env);
  assert.equal(status, 0, output);
  return output;
}

/** Node names each ES module that it loads. */
const loadsPagefind = (site) => succeed(site, { NODE_DEBUG: 'esm' }).includes('pagefind/lib/');

/** Puts a script in front of Pagefind's program. It logs its process id, and then runs `before`. */
function watchPagefind(site, before = '') {
  const program = `@pagefind/${process.platform}-${process.arch}/bin/pagefind_extended`;
  site.write({
    pids: '',
    'watch.sh': `#!/bin/sh\necho $$ >> pids\n${before}\nexec "${require.resolve(program)}" "$@"\n`,
  });
  fs.chmodSync(site.path('watch.sh'), 0o755);
  const pids = () => site.read('pids').split('\n').filter(Boolean);
  // One that has ended, and whose parent is gone, may wait long to be cleared away.
  const stateOf = (pid) => {
    try {
      return /\) (\w)/.exec(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'))[1];
    } catch {
      return 'gone';
    }
  };
  const env = { PAGEFIND_EXTENDED_BINARY_PATH: site.path('watch.sh') };
  return { env, pids, states: () => pids().map(stateOf) };
}

/** Builds in this process, and also tells how often Pagefind ran. */
async function watchedBuild(site) {
  const { env, pids } = watchPagefind(site);
  Object.assign(process.env, env);
  try {
    return { ...(await site.build()), runs: pids().length };
  } finally {
    for (const name of Object.keys(env)) delete process.env[name];
  }
}

describe('which pages go in', () => {
  test('the listed HTML pages, without their layout', () => {
    const site = siteOf(
      {
        'src/a.md': front('title: Apples\naliases: old', 'Crisp *and* sweet.'),
        'src/é b.md': '# Beans\n\nGreen.',
        'src/out.md': front('search: false', 'Secret.'),
        'src/draft.md': front('draft: true', 'Unready.'),
        'src/404.md': 'Lost.',
        'src/moved.html': '<meta http-equiv="refresh" content="0; url=/a.html">Moved.',
        'src/list.html': front(
          'paginate: { from: fruit, size: 1 }\nfruit: [fig, lime]',
          '{{ pagination.items }}',
        ),
        'src/away.md': front('link: https://example.com/', 'Elsewhere.'),
      },
      { preprocessors: ['yafm', 'paginate', 'permalink', 'redirects'] },
    );
    assert.doesNotMatch(succeed(site), /warning/);
    assert.ok(
      ['old/index.html', 'list/page/2/index.html'].every((name) => site.has(`site/${name}`)),
    );
    assert.deepEqual(
      each(site, ({ meta, content }) => [meta.title, content]),
      {
        '/a/': ['Apples', 'Apples. Crisp and sweet.'],
        '/%C3%A9%20b/': ['Beans', 'Beans. Green.'],
        '/list/': ['list', 'fig.'],
        '/away/': ['away', 'Elsewhere.'],
      },
    );
    assert.ok(site.has('site/search/pagefind-component-ui.js'));
  });

  test('"from" names a collection, and two indexes can stand side by side', async () => {
    const site = siteOf(
      { 'src/a.md': 'A', 'b.md': 'B', 'c.html': 'C' },
      { params: { from: 'pages' } },
    );
    site.config.site.files.push(
      { src: 'b.md', dest: 'site' },
      { name: 'pages', src: 'b.md', dest: 'site', outExt: '.txt' },
      { name: 'pages', src: 'b.md' },
      { name: 'pages', src: 'c.html', dest: 'site', copy: true },
      { dest: 'site/all', formatters: 'search' },
    );
    await site.build();
    assert.deepEqual(urlsOf(site), ['/a.html']);
    assert.deepEqual(urlsOf(site, 'site/all'), ['/a.html', '/b.html']);
  });

  test('a page of its own may be in the folder of the index', async () => {
    const site = siteOf({ 'src/search.md': 'Ask.' }, { preprocessors: 'permalink' });
    await site.build();
    assert.ok(site.has('site/search/index.html'));
    assert.deepEqual(urlsOf(site), ['/search/']);
  });

  test('a body that takes waiting is waited for, and the index is made once', async () => {
    const slow = (text) => new Promise((resolve) => setTimeout(resolve, 20, text));
    const site = siteOf({ 'src/a.md': 'Late.' }, { formatters: [slow, 'swig'] });
    assert.equal((await watchedBuild(site)).runs, 1);
    assert.deepEqual(textsOf(site), { '/a.html': 'Late.' });
  });
});

describe('which text goes in', () => {
  const CASES = {
    'inline markup parts no words': [
      '<p>un<em>seen</em> <a href="x">link</a></p>',
      '<p>unseen link</p>',
    ],
    'blocks and breaks do': [
      'a<br>b<table><tr><td>c<td>d</table><dl><dt>e<dd>f</dl>g',
      '<p>a b</p><p>c</p><p>d</p><p>e</p><p>f</p><p>g</p>',
    ],
    'a heading keeps its id': [
      '<h2 id="a&amp;b" class="x"><a href="#">One</a><div>two</div></h2>three',
      '<h2 id="a&amp;b">One two</h2><p>three</p>',
    ],
    'text stays text': ['&lt;b&gt; &amp;amp;', '<p>&lt;b&gt; &amp;amp;</p>'],
    'code for the browser, menus and what opts out are dropped': [
      'a <script>b</script><style>c</style><nav>d</nav><svg><text>e</text></svg><i data-pagefind-ignore>f <b>g</b></i> h',
      '<p>a h</p>',
    ],
    'a closed details is searched': [
      '<details><summary>a</summary>b</details>',
      '<p>a</p><p>b</p>',
    ],
    'of a page with a main, only that': [
      '<html><div>a</div><main>b</main><p>c</p></html>',
      '<p>b</p>',
    ],
    'data-pagefind-body wins over main': ['<main>a<p data-pagefind-body>b</p></main>', '<p>b</p>'],
    'a whole document loses its frame': [
      '<html><title>a</title><header>b</header><article><header>c</header></article>d<aside>e</aside><footer>f</footer></html>',
      '<p>c</p><p>d</p>',
    ],
    'a body that is no whole document has none': ['<aside>a</aside>', '<p>a</p>'],
  };
  for (const [name, [body, expected]] of Object.entries(CASES))
    test(name, () => assert.equal(searchableIn(body).html, expected));

  test('of what components add, and of a layout that a page extends, nothing', async () => {
    const site = siteOf(
      {
        'src/a.md': front(`title: '"A" <b> & c'`, '## Part\n\nText[^1]\n\n[^1]: Note'),
        'src/b.html': front(
          'layout: false',
          '{% extends "base.html" %}{% block main %}Own.{% endblock %}',
        ),
        'theme/base.html':
          '<html><title>B</title><p>Masthead</p><main>{% block main %}{% endblock %}</main></html>',
      },
      {
        options: { markdown: { footnotes: true }, toc: { selfLinks: true } },
        formatters: ['markdown', 'toc', 'swig'],
      },
    );
    await site.build();
    assert.deepEqual(textsOf(site), {
      '/a.html': '"A" <b> & c. Part. Text. Note.',
      '/b.html': 'Own.',
    });
    const { meta, anchors } = indexOf(site)['/a.html'];
    assert.deepEqual([meta, anchors.map(({ id }) => id)], [{ title: '"A" <b> & c' }, ['part']]);
  });
});

describe('links', () => {
  // Pagefind's script adds the path before a folder named "pagefind" by itself.
  for (const [linkPrefix, dest, url] of [
    ['/blog/', 'site/search', '/blog/a.html'],
    ['https://example.org/blog', 'site/search', '/blog/a.html'],
    ['', 'site/search', '/a.html'],
    ['/blog/', 'site/pagefind', '/a.html'],
    ['/blog/', 'site/js/pagefind', '/../../blog/a.html'],
  ]) {
    test(`under "${linkPrefix}", an index in ${dest} holds ${url}`, async () => {
      const site = siteOf({ 'src/a.md': 'A' }, { options: { linkPrefix }, dest });
      await site.build();
      assert.deepEqual(urlsOf(site, dest), [url]);
    });
  }
});

describe('languages', () => {
  const languagesOf = async (files, settings) => {
    const site = siteOf(files, settings);
    assert.deepEqual((await site.build()).warnings, []);
    return each(site, ({ lang }) => lang);
  };

  test('each has an index, and a region has one only where the site is translated into two', async () => {
    const files = {
      'src/index.en-US.md': 'Home',
      'src/404.de.md': 'Weg',
      'src/a.de.md': 'Haus',
      'src/a.pt_BR.md': 'Casa',
      'src/a.pt-PT.md': 'Casa',
      'src/a.zh.md': '我们喜欢吃苹果',
      'src/plain.md': 'House',
    };
    const preprocessors = ['yafm', { type: 'languages', indexlang: 'en-US' }];
    assert.deepEqual(await languagesOf(files, { preprocessors }), {
      '/en-US/': 'en',
      '/de/a.html': 'de',
      '/pt-BR/a.html': 'pt-br',
      '/pt-PT/a.html': 'pt-pt',
      '/zh/a.html': 'zh',
      '/plain.html': 'en',
    });
  });

  test("a page's own comes before the param, and that before the site's data", async () => {
    const files = {
      'src/a.md': front('lang: fr', 'A'),
      'src/b.html': front('layout: false', '<html lang="it"><p>B</p></html>'),
      'src/c.md': 'C',
    };
    const options = { extraContext: { lang: 'de' } };
    const own = { '/a.html': 'fr', '/b.html': 'it' };
    assert.deepEqual(await languagesOf(files, { options }), { ...own, '/c.html': 'de' });
    assert.deepEqual(await languagesOf(files, { options, params: { lang: 'sv' } }), {
      ...own,
      '/c.html': 'sv',
    });
  });

  test('Chinese that is searched as English is a warning', async () => {
    const site = siteOf({ 'src/a.md': '我们喜欢吃苹果', 'src/b.md': 'The word 苹果 means apple.' });
    const { warnings } = await site.build();
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /^src\/a\.md.*searched as "en".*not be found\.\n/);
  });
});

describe('rebuilds', () => {
  const FILES = {
    'src/a.md': front('title: A', 'Crisp [and](x.html) sweet.'),
    'src/b.md': front('lang: de', 'Bohnen.'),
    'src/c.md': 'Cherries.',
    'src/out.md': front('search: false', 'One'),
  };

  test('the same pages give the same bytes, in any order and any folder', async () => {
    const [one, other] = [
      siteOf(FILES),
      siteOf(FILES, { src: ['out.md', 'c.md', 'b.md', 'a.md'] }),
    ];
    succeed(one);
    await other.build({ cache: false });
    assert.deepEqual(bytesOf(other), bytesOf(one));
  });

  test('Pagefind is loaded only when searchable text has changed', () => {
    const site = siteOf(FILES);
    assert.ok(loadsPagefind(site));
    const first = bytesOf(site);
    for (const change of [
      {},
      {
        'theme/page.html': `${LAYOUT}<p>New</p>`,
        'src/a.md': front(
          'title: A\nmood: glad',
          '> *Crisp*\n> [and](y.html) sweet. <!-- Soon. -->',
        ),
        'src/out.md': front('search: false', 'Two'),
        'src/more.md': front('search: false', 'Three'),
      },
      { site: null },
    ]) {
      assert.ok(!loadsPagefind(site.write(change)), Object.keys(change).join());
      assert.deepEqual(bytesOf(site), first);
    }

    const checkout = new Site({});
    const filter = (from) => !/\/(?:site|node_modules)$/.test(from) || from.includes('.grunt');
    fs.cpSync(site.dir, checkout.dir, { recursive: true, filter });
    assert.ok(!loadsPagefind(checkout));
    assert.deepEqual(bytesOf(checkout), first);

    assert.ok(loadsPagefind(site.write({ 'src/b.md': front('lang: de', 'Erbsen.') })));
    assert.equal(textsOf(site)['/b.html'], 'Erbsen.');
  });

  test('an option that changes no page does not run Pagefind, and an upgrade of it does', () => {
    const site = siteOf(FILES);
    // The site gets a Pagefind of its own, whose version can be changed.
    site.write({ 'node_modules/.keep': '' });
    const packages = { jstatic: ROOT, grunt: `${ROOT}/node_modules/grunt` };
    for (const [name, from] of Object.entries(packages))
      fs.symlinkSync(from, site.path(`node_modules/${name}`));
    fs.cpSync(`${ROOT}/node_modules/pagefind`, site.path('node_modules/pagefind'), {
      recursive: true,
    });
    const { env, pids } = watchPagefind(site);
    succeed(site, env);

    const config = configOf({ options: { timezone: 'Asia/Tokyo' } });
    succeed(site.write({ 'Gruntfile.js': gruntfile(JSON.stringify(config)) }), env);
    assert.equal(pids().length, 1);

    const manifest = 'node_modules/pagefind/package.json';
    const upgraded = { ...JSON.parse(site.read(manifest)), version: '1.99.0' };
    succeed(site.write({ [manifest]: JSON.stringify(upgraded) }), env);
    assert.equal(pids().length, 2);
  });

  test('the further outputs and the warnings of a body do not count as its text', async () => {
    const stamp = {
      cacheKey: '1',
      format(text, _, __, site) {
        site.addOutput('site/stamp.txt', site.read('stamp.txt'));
        site.warn(`Stamped ${site.read('stamp.txt')}.`);
        return text;
      },
    };
    const site = siteOf({ 'src/a.md': 'A', 'stamp.txt': '1' }, { formatters: [stamp, 'swig'] });
    await site.build();
    const { written, runs } = await watchedBuild(site.write({ 'stamp.txt': '2' }));
    assert.deepEqual([written, runs], [['site/stamp.txt'], 0]);
  });

  test('another picture in the same place is no new text', async () => {
    const sharp = require('sharp');
    const picture = (background) =>
      sharp({ create: { width: 8, height: 8, channels: 3, background } })
        .jpeg()
        .toBuffer();
    const files = { 'src/a.md': 'Before ![](a.jpg) after.', 'src/a.jpg': await picture('red') };
    const site = siteOf(files, { formatters: ['markdown', 'images', 'swig'] });
    succeed(site);
    assert.deepEqual(textsOf(site), { '/a.html': 'Before after.' });
    const old = Object.keys(site.tree('site/images'));
    assert.ok(!loadsPagefind(site.write({ 'src/a.jpg': await picture('blue') })));
    assert.deepEqual(
      old.map((name) => site.has(`site/images/${name}`)),
      [false],
    );
  });

  test('shards that nothing needs leave the site and the cache', async () => {
    // With so much text, the old index is only a small part of the cache.
    const site = siteOf({ ...FILES, 'src/long.md': `<!-- ${'x'.repeat(3e6)} -->` });
    const isCached = (name) =>
      Object.values(site.tree('.grunt/jstatic')).some((text) => text.includes(`["${name}",`));
    await site.build();
    const german = Object.keys(site.tree('site/search')).filter((name) => /\bde[_.]/.test(name));
    assert.equal(german.length, 4);
    assert.ok(german.every(isCached));

    await site.write({ 'src/b.md': null }).build();
    assert.deepEqual(site.tree(), (await site.clean()).tree);
    assert.deepEqual(
      german.filter((name) => site.has(`site/search/${name}`) || isCached(name)),
      [],
    );

    site.config.site.files.pop();
    await site.build();
    assert.ok(!site.has('site/search') && !isCached('pagefind.js'));
  });
});

describe('mistakes', () => {
  for (const [settings, expected] of [
    [
      { params: { from: 'page' } },
      /Gruntfile\.js:\d+: error: There is no collection named "page"\.[^]*"pages"/,
    ],
    [{ dest: 'search' }, /Gruntfile\.js:\d+: error: The index needs a folder inside "site"/],
    [{ dest: 'site' }, /Gruntfile\.js:\d+: error: The index needs a folder inside "site"/],
    [{ params: { lang: 'German' } }, /Gruntfile\.js:\d+: error: "lang" must be a code like "de"/],
    [
      { formatters: 'search', layout: undefined },
      /Gruntfile\.js:\d+: error: The step search needs an entry of its own/,
    ],
  ]) {
    test(`${JSON.stringify(settings)} is an error in the Gruntfile`, () => {
      const { status, output } = siteOf({ 'src/a.md': 'A' }, settings).grunt();
      assert.notEqual(status, 0);
      assert.match(output, expected);
    });
  }

  test('a site whose root is the project may have its index at the top', async () => {
    const site = siteOf({ 'src/a.md': 'A' }, { dest: 'search', options: { siteRoot: '.' } });
    await site.build();
    assert.deepEqual(urlsOf(site, 'search'), ['/site/a.html']);
  });

  test('an index with no pages is a warning', async () => {
    const { warnings } = await siteOf({ 'src/a.md': front('search: false') }).build();
    assert.match(warnings.join(), /The search index has no pages/);
  });

  test('an option named search is left alone in a site that does not use the step', async () => {
    const site = siteOf({ 'src/a.md': 'A' }, { options: { search: 'Find' } });
    site.config.site.files.pop();
    assert.deepEqual((await site.build()).warnings, []);
  });
});

describe("Pagefind's program", () => {
  /** A site that is built, and then has new text. */
  function edited() {
    const site = siteOf({ 'src/a.md': 'One.' });
    succeed(site);
    const before = site.tree();
    return { site: site.write({ 'src/a.md': 'Two.' }), before };
  }
  /** Stands for an index that takes long: the program starts only once the file is gone. */
  const HOLD = 'while [ -e hold ]; do sleep 0.02; done';

  test('is not started by a build in which a page has failed', () => {
    const { site, before } = edited();
    const { env, pids } = watchPagefind(site.write({ 'src/b.md': '{% if %}' }));
    assert.match(site.grunt(['jstatic'], env).output, /src\/b\.md:1: error[^]*1 error\./);
    assert.deepEqual([site.tree(), pids()], [before, []]);
  });

  test('fails the build if it dies, and the last good site stays', () => {
    const { site, before } = edited();
    const { env } = watchPagefind(site, 'head -c 1 > /dev/null; kill -9 $$');
    const { status, output } = site.grunt(['jstatic'], env);
    assert.notEqual(status, 0);
    assert.match(output, /Gruntfile\.js:\d+: error: Pagefind could not make the index: .*SIGKILL/);
    assert.deepEqual(site.tree(), before);
  });

  test('ends with a build that is killed, and the next build completes that', async () => {
    const { site, before } = edited();
    const { env, pids, states } = watchPagefind(site.write({ hold: '' }), HOLD);
    const run = site.start(['jstatic'], env);
    await until(() => pids().length > 0);
    run.child.kill('SIGKILL');
    site.write({ hold: null });
    await until(() => /^(?:gone|Z)$/.test(states()[0]));
    assert.deepEqual(site.tree(), before);
    succeed(site, env);
    assert.deepEqual([textsOf(site), states()[1]], [{ '/a.html': 'Two.' }, 'gone']);
  });

  test('holds up no save in the preview, is stopped by the next one, and does not linger', async (t) => {
    const { site } = edited();
    const old = bytesOf(site);
    const { env, pids, states } = watchPagefind(site.write({ hold: '' }), HOLD);
    const run = await serve(t, site, [], env);
    const builds = () => run.output.match(/^Built /gm).length;
    await until(() => pids().length === 1);
    site.write({ 'src/a.md': 'Three.' });
    await until(() => pids().length === 2);
    assert.match(site.read('site/a.html'), /Three/);
    assert.deepEqual([bytesOf(site), states()[0]], [old, 'gone']);
    const entry = await fetch(`${run.url}search/pagefind-entry.json`);
    assert.equal(await entry.text(), site.read('site/search/pagefind-entry.json'));

    site.write({ hold: null });
    await until(() => builds() === 3);
    assert.deepEqual([textsOf(site), states()], [{ '/a.html': 'Three.' }, ['gone', 'gone']]);

    // The follow-up restores the index from the cache, through a build that left it out.
    site.write({ site: null });
    await until(() => site.has('site/search/pagefind-entry.json') && builds() >= 5);
    assert.deepEqual([textsOf(site), pids().length], [{ '/a.html': 'Three.' }, 2]);
    assert.doesNotMatch(run.output, /error|warning|Service stopped/);
  });
});

test("under --force, a new draft's text leaves the index though another page fails", async () => {
  const site = siteOf({ 'src/a.md': 'Secret.', 'src/b.md': 'Two.', 'src/c.md': 'Three.' });
  await site.build();
  site.write({ 'src/a.md': front('draft: true', 'Secret.'), 'src/b.md': '{% if %}' });
  const { output } = site.grunt(['jstatic', '--force']);
  assert.deepEqual(textsOf(site), { '/c.html': 'Three.' });
  assert.match(output, /^src\/b\.md: warning: This page is left out of the search index/m);
  assert.match(
    output,
    /^src\/a\.md: warning: This page is now hidden, but may still show in site\/b\.html,/m,
  );

  await site.write({ 'src/b.md': 'Mended.' }).build();
  assert.deepEqual(textsOf(site), { '/b.html': 'Mended.', '/c.html': 'Three.' });
});
