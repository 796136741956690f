const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { front, render, simple, single } = require('../../helpers/site');

describe('filename', () => {
  const shown = '{{ date|date("Y-m-d") }}|{{ order }}|{{ slug }}';
  const cases = {
    '2021-03-01-pears.md': '2021-03-01||pears',
    '02-setup.md': '|2|setup',
    '1984-review.md': '||1984-review',
    '404.md': '||404',
    '2021-03-01-trip/index.md': '2021-03-01||trip',
  };
  for (const [name, expected] of Object.entries(cases)) {
    test(name, async () => {
      const site = simple({ [`src/${name}`]: shown }, { preprocessors: ['yafm', 'filename'] });
      await site.build();
      assert.deepEqual(Object.values(site.tree()), [expected]);
    });
  }

  test('front matter wins, in either order, and an impossible day is a warning', async () => {
    for (const preprocessors of [
      ['yafm', 'filename'],
      ['filename', 'yafm'],
    ]) {
      const site = simple({ 'src/2021-02-31-a.md': front('slug: own', shown) }, { preprocessors });
      assert.match((await site.build()).warnings[0], /does not exist/);
      assert.deepEqual(Object.values(site.tree()), ['||own']);
    }
  });
});

describe('permalink', () => {
  const siteOf = (matter, params, name = 'a.md') =>
    simple(
      { [`src/${name}`]: front(matter, '{{ link }}') },
      { dest: 'site/posts', preprocessors: ['yafm', { type: 'permalink', ...params }] },
    );
  const cases = [
    ['no pattern', '', {}, 'posts/a/index.html'],
    ['no pattern, with a slug', 'slug: ../My Page', {}, 'posts/my-page/index.html'],
    [
      'a date and a title',
      'title: Crème & Co/2\ndate: 2021-03-01',
      { pattern: ':date/:title' },
      'posts/2021/03/01/creme-co-2/index.html',
    ],
    ['from the root, as a file', 'title: 1984', { pattern: '/x/:title.html' }, 'x/1984.html'],
    ['other scripts', 'title: 春の旅', { pattern: ':title' }, 'posts/春の旅/index.html'],
    [
      'dotted and optional keys',
      'by: { name: Z }',
      { pattern: ':section?/:by.name' },
      'posts/z/index.html',
    ],
    ['a function', 'n: 2', { pattern: (context) => `n${context.n}` }, 'posts/n2/index.html'],
    [
      'a slug function',
      'title: a b',
      { pattern: ':title', slug: (text) => text.toUpperCase() },
      'posts/A B/index.html',
    ],
    [
      'slug options',
      'title: A.b C',
      { pattern: ':title', slug: { lower: false, remove: /\./g } },
      'posts/Ab-C/index.html',
    ],
    ['indexFile', '', { indexFile: 'alt.html' }, 'posts/a/alt.html'],
    [
      'front matter with a dot',
      'permalink: /release-1.4/',
      { pattern: ':nope' },
      'release-1.4/index.html',
    ],
    ['front matter that is encoded', 'permalink: /caf%C3%A9', {}, 'café/index.html'],
    ['front matter opts out', 'permalink: false', { pattern: ':nope' }, 'posts/a.html'],
  ];
  for (const [name, matter, params, dest] of cases) {
    test(name, async () => {
      const site = siteOf(matter, params);
      await site.build();
      assert.deepEqual(site.tree(), { [dest]: encodeURI(`/${dest.replace(/index\.html$/, '')}`) });
    });
  }

  test('index.md and 404.md keep their names', async () => {
    const site = simple(
      { 'src/index.md': '', 'src/404.md': '' },
      { preprocessors: ['filename', 'permalink'] },
    );
    await site.build();
    assert.deepEqual(Object.keys(site.tree()), ['404.html', 'index.html']);
  });

  test('unique numbers the pages that would clash, or asks a function', async () => {
    const files = { 'src/a.md': 'a', 'src/b.md': 'b', 'src/c.md': 'c' };
    for (const [unique, second, third] of [
      [true, 'x-1', 'x-2'],
      [(address, n) => `${address}/${n}`, 'x/1', 'x/2'],
    ]) {
      const site = simple(files, { preprocessors: { type: 'permalink', pattern: 'x', unique } });
      await site.build();
      assert.deepEqual(site.tree(), {
        'x/index.html': 'a',
        [`${second}/index.html`]: 'b',
        [`${third}/index.html`]: 'c',
      });
    }
  });

  test('unique counts on from entry to entry, and passes over the pages of other entries', async () => {
    const names = Array.from({ length: 30 }, (_, n) => `${n}.md`);
    let calls = 0;
    const unique = (address, n) => (calls++, `${address}-${n}`);
    const preprocessors = { type: 'permalink', pattern: 'x.html', unique };
    const site = simple(Object.fromEntries([...names, 'x-2.md'].map((n) => [`src/${n}`, n])));
    site.config.site.files = [
      ...names.map((src) => ({ cwd: 'src', src, dest: 'site', preprocessors })),
      { cwd: 'src', src: 'x-2.md', dest: 'site' },
    ];
    await site.build();
    const tree = site.tree();
    assert.deepEqual(
      ['x', 'x-1', 'x-2', 'x-3', 'x-30'].map((name) => tree[`${name}.html`]),
      ['0.md', '1.md', 'x-2.md', '2.md', '29.md'],
    );
    assert.ok(calls < names.length * 4, `${calls} calls`);
  });

  test('unique gives out an address again once a later step has dropped its page', async () => {
    const permalink = { type: 'permalink', pattern: 'x.html', unique: true };
    const site = simple({ 'src/a.md': 'a', 'src/b.md': 'b', 'src/c.md': 'c' });
    site.config.site.files = ['a.md', 'b.md', 'c.md'].map((src) => ({
      cwd: 'src',
      src,
      dest: 'site',
      preprocessors: [permalink, (text) => (text === 'b' ? [] : text)],
    }));
    await site.build();
    assert.deepEqual(site.tree(), { 'x.html': 'a', 'x-1.html': 'c' });
  });

  const mistakes = [
    ['a way out of the site', 'a: 1\npermalink: ../../x', {}, /^src\/a\.md:3: .*"\.\."/],
    ['an encoded way out', 'permalink: /%2e%2e/x', {}, /^src\/a\.md:2: .*"\.\."/],
    ['a full URL', 'permalink: https://example.org/x', {}, /not a full URL/],
    ['a missing key', 'a: 1', { pattern: ':title' }, /^src\/a\.md:1: .*needs "title"/],
    ['a date that is none', 'date: soon', { pattern: ':date' }, /^src\/a\.md:2: .*needs a date/],
    [
      'a bad linkset',
      '',
      { linksets: [{ match: {}, pattern: 1 }] },
      /linkset param "pattern" must be text/,
    ],
  ];
  for (const [name, matter, params, expected] of mistakes) {
    test(`${name} is an error`, async () =>
      assert.match(await siteOf(matter, params).error(), expected));
  }

  test('a template tag in a permalink, as Eleventy takes it, is a warning at its line', async () => {
    for (const permalink of ['/{{ page.fileSlug }}/', '/{% slug %}/']) {
      const site = single(front(`title: Jam\npermalink: "${permalink}"`), {
        preprocessors: ['yafm', 'permalink'],
      });
      const { warnings } = await site.build();
      assert.equal(warnings.length, 1);
      assert.match(warnings[0], /^src\/a\.md:3: warning: A permalink is not a template[^]*:title/);
    }
  });

  test('every page that lacks a key is reported, but no draft', async () => {
    const site = simple(
      { 'src/a.md': '', 'src/b.md': '', 'src/c.md': front('draft: true') },
      { preprocessors: ['yafm', { type: 'permalink', pattern: ':title' }] },
    );
    assert.equal((await site.attempt()).errors.length, 2);
  });

  test('an order that cannot work says which step comes first', async () => {
    assert.match(
      await single('', { preprocessors: ['permalink', 'filename'] }).error(),
      /"filename" must come before "permalink"/,
    );
    assert.match(
      await single('', { preprocessors: ['redirects', 'permalink'] }).error(),
      /"permalink" must come before "redirects"/,
    );
    assert.match(
      await single('', { preprocessors: ['permalink', { type: 'paginate', each: true }] }).error(),
      /"paginate" must come before "permalink"/,
    );
  });
});

describe('redirects', () => {
  test('each alias is a page with no layout, which is in no list', async () => {
    const site = single(front('aliases: [/old/, gone.html]', '{{ fileContexts|length }}'), {
      preprocessors: ['yafm', 'permalink', 'redirects'],
      layout: 'l',
      files: { 'l.html': '[{{ body }}]' },
      options: { linkPrefix: '/blog/', siteUrl: 'https://example.org' },
    });
    await site.build();
    assert.deepEqual(Object.keys(site.tree()), ['a/index.html', 'gone.html', 'old/index.html']);
    assert.equal(site.read('site/a/index.html'), '[1]');
    assert.match(
      site.read('site/gone.html'),
      /^<!doctype[^]*href="https:\/\/example\.org\/blog\/a\/"[^]*content="0; url=\/blog\/a\/"/,
    );
  });

  test('an alias that is another page, or outside the site, is an error', async () => {
    const preprocessors = ['yafm', 'redirects'];
    assert.match(
      await simple(
        { 'src/a.md': front('aliases: b.html'), 'src/b.md': '' },
        { preprocessors },
      ).error(),
      /would both be written/,
    );
    assert.match(
      await single(front('aliases: ../x'), { preprocessors }).error(),
      /^src\/a\.md:2: /,
    );
  });
});

describe('the filter link', () => {
  const files = { 'src/x/b.md': front('id: contact\npermalink: /write/'), 'src/y/b.md': '' };
  const entry = {
    src: '**',
    files,
    preprocessors: ['yafm', { type: 'permalink', pattern: ':dirname/:basename.html' }],
  };

  test('finds a page by its id, its source, or an ending of that', async () => {
    assert.equal(
      await render('{{ "contact"|link }} {{ "src/x/b.md#top"|link }} {{ "y/b.md"|link }}', entry),
      '/write/ /write/#top /y/b.html',
    );
  });

  test('an unknown or an ambiguous name is an error', async () => {
    assert.match(
      await single('\n{{ "contat"|link }}', entry).error(),
      /^src\/a\.md:2: [^]*"contact"/,
    );
    assert.match(
      await single('{{ "b.md"|link }}', entry).error(),
      /could be src\/x\/b\.md or src\/y\/b\.md/,
    );
  });
});
