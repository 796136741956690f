const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const {
  LOADED,
  UNBUNDLED,
  Site,
  fixture,
  front,
  gruntfile,
  serve,
  until,
} = require('../helpers/site');

const siteOf = (files, entries, options) => new Site(files, { options, site: { files: entries } });

async function treeOf(...args) {
  const site = siteOf(...args);
  assert.deepEqual((await site.build()).warnings, []);
  return site.tree();
}

/** What these generators make of the one source `a.md`. */
const from = (source, generators, options) =>
  treeOf({ 'a.md': source }, [{ src: 'a.md', dest: 'site', generators }], options);

/** What a template prints of `posts`, the sources in p/ after these generators. */
async function listed(template, files, generators, more) {
  const posts = { name: 'posts', src: 'p/*', generators, ...more };
  const list = { src: 'list.html', dest: 'site', depends: ['posts'] };
  return (await treeOf({ ...files, 'list.html': template }, [list, posts]))['list.html'];
}

const each = (text) => `{% for p in posts %}${text};{% endfor %}`;
const THREE = { 'p/a.md': front('n: 2'), 'p/b.md': front('n: 10'), 'p/c.md': front('n: 1') };

describe('entries', () => {
  test('a page starts with six keys, and has a link only from front matter', async () => {
    const keys =
      '{{ srcPath }} {{ destPath }} {{ ext }} {{ basename }} {{ published }} [{{ link }}]';
    assert.deepEqual(await from(keys, ['swig']), { 'a.html': 'a.md site/a.html .md a true []' });
    const moved = ['yafm', { type: 'destination', dest: 'b' }, 'swig'];
    assert.deepEqual(await from('[{{ link }}]', moved), { b: '[]' });
    assert.deepEqual(await from(front('link: /x', '{{ link }}'), moved), { b: '/x' });
  });

  test('depends wins over front matter, and extraContext over both', async () => {
    const files = {
      'a.html': front('one: own\ntwo: own\nthree: own', '{{ one.length }} {{ two }} {{ three }}'),
    };
    const entries = [
      { src: 'a.html', dest: 'site', depends: ['one', 'two'] },
      { name: 'one', src: 'a.html' },
      { name: 'two', src: 'a.html' },
    ];
    const tree = await treeOf(files, entries, { extraContext: { two: 'extra', three: 'extra' } });
    assert.deepEqual(tree, { 'a.html': '1 extra extra' });
  });

  test("another page's content is its final text, and a page's own is its text so far", async () => {
    const files = { 'p/a.md': '*{{ basename }}*', 'l.html': '<{{ body|raw }}|{{ content|raw }}>' };
    const generators = ['markdown', { type: 'swig', layout: 'l.html' }];
    assert.equal(
      await listed(each('{{ p.content|raw }}'), files, generators),
      '<<p><em>a</em></p>\n|<p><em>{{ basename }}</em></p>\n>;',
    );
  });

  test('published, draft, layout and template are plain values', async () => {
    const matter = 'published: false\ndraft: true\nlayout: none\ntemplate: false';
    const keys = ['published', 'draft', 'layout', 'template'];
    const files = {
      'p/a.md': front(matter, keys.map((key) => `{{ ${key} }}`).join()),
      'l.html': '<{{ body }}>',
    };
    const generators = ['yafm', 'permalink', { type: 'swig', layout: 'l.html' }];
    assert.equal(
      await listed(each('{{ p.content|raw }} {{ p.draft }}'), files, generators, { dest: 'site' }),
      '<false,true,none,false> true;',
    );
  });

  test('an entry with the two chains keeps its meaning, and its share of the options', async () => {
    const files = {
      'a.md': '{{ permalink }}',
      'b.md': '# {{ "&amp;"|truncate(4) }} {{ link }}',
      'c.txt': '{{',
    };
    const entries = [
      { src: 'a.md', dest: 'site', depends: [] },
      { src: 'b.md', dest: 'site', preprocessors: 'permalink', formatters: ['markdown', 'swig'] },
      { src: 'c.txt', dest: 'site', copy: true },
    ];
    assert.deepEqual(
      await treeOf(files, entries, { permalink: { linkPrefix: '/x/', pattern: 'moved' } }),
      {
        'a.html': '/x/a.html',
        'c.txt': '{{',
        'moved/index.html': '<h1>&amp;amp… /x/moved/</h1>\n',
      },
    );
  });

  test("a step's params win over the target's options, and those over the task's", async () => {
    const entry = (dest, step) => ({ src: 'a.md', dest, generators: [step, 'swig'] });
    const site = new Site(
      { 'a.md': '{{ permalink }}' },
      {
        options: { permalink: { linkPrefix: '/task/', linkPathStrip: 0 } },
        site: {
          options: { permalink: { linkPrefix: '/target/' } },
          files: [
            entry('site', 'permalink'),
            entry('site/b', { type: 'permalink', linkPrefix: '/' }),
          ],
        },
      },
    );
    assert.deepEqual((await site.build()).warnings, []);
    assert.deepEqual(site.tree(), {
      'a.html': '/target/site/a.html',
      'b/a.html': '/site/b/a.html',
    });
  });
});

describe('generators', () => {
  test('yafm with multi makes a page of each block, and of what comes before the first', async () => {
    const source = `{{ split }}\n${front('n: x', '{{ basename }}{{ split }}{{ n }}\n\n---\n\nrule\n')}${front('m: y', '{{ n }}{{ m }}')}`;
    assert.deepEqual(await from(source, [{ type: 'yafm', multi: true }, 'swig']), {
      'a0.html': '0',
      'a1.html': 'a1x\n\n---\n\nrule',
      'a2.html': 'y',
    });
  });

  test('yafm takes another fence, and then leaves dashes alone', async () => {
    const source = '\uFEFF===\r\nn: 1\r\n===\r\n{{ n }}\r\n---\r\nm: 2\r\n---\r\n';
    assert.deepEqual(await from(source, ['yafm', 'swig'], { yafm: { sep: '=', multi: true } }), {
      'a0.html': '1\n---\nm: 2\n---',
    });
  });

  test('unpublish drops a page whose published is defined and falsy', async () => {
    const values = ['false', '0', 'null', '""', 'true', '"no"'];
    const files = Object.fromEntries(
      values.map((one, n) => [`p/${n}.md`, front(`published: ${one}`)]),
    );
    const generators = ['yafm', 'unpublish'];
    assert.equal(
      await listed(each('{{ p.basename }}'), { ...files, 'p/x.md': '' }, generators),
      '4;5;x;',
    );
  });

  test('permalink gives an index page no name and no slash, and an unwritten one the prefix', async () => {
    const files = { 'p/index.md': '', 'p/z é.md': '' };
    const links = (step, dest) => listed(each('{{ p.permalink }}'), files, [step], { dest });
    assert.equal(await links('permalink', 'site/x/y'), '/x/y;/x/y/z é.html;');
    assert.equal(await links('permalink', undefined), '/;/;');
    const link = (page, ...rest) => `${page.ext} ${rest.join(' ')}`;
    assert.equal(
      await links({ type: 'permalink', linkPathStrip: 2, link }, 'site/x/y'),
      '.md / y .html;.md / y,z é.html .html;',
    );
  });

  test('destination fills in keys, or calls a function', async () => {
    const to = async (dest) =>
      Object.keys(await from(front('tags: [x]\nn: 0'), ['yafm', { type: 'destination', dest }]));
    assert.deepEqual(await to('$(dest)$(sep)$(tags[0])$(n)$(outExt)'), ['site/x0.html']);
    assert.deepEqual(await to((page, ext, sep, dest) => dest + sep + page.n + ext), [
      'site/0.html',
    ]);
  });

  const paged = (files, params) =>
    treeOf(
      {
        ...files,
        'i.html':
          '{{ page }}/{{ pageCount }} {{ pageSize }} {% for p in pageItems %}{{ p.basename }}{% endfor %}',
      },
      [
        {
          src: 'i.html',
          dest: 'site',
          depends: ['posts'],
          generators: [{ type: 'paginator', pivot: 'posts', ...params }, 'swig'],
        },
        { name: 'posts', src: 'p/*', generators: ['yafm'] },
      ],
    );

  test('paginator takes five items for a page, and makes no page of none', async () => {
    const six = Object.fromEntries([...'abcdef'].map((name) => [`p/${name}.md`, '']));
    assert.deepEqual(await paged(six), { 'i1.html': '1/2 5 abcde', 'i2.html': '2/2 5 f' });
    assert.deepEqual(await paged({}), {});
  });

  test('pageBy compares deeply, and sees all of a page', async () => {
    const files = { ...THREE, 'p/b.md': front('draft: true', 'text') };
    const pageBy = (page, index) => (page.draft ? [page.content, index] : ['rest']);
    assert.deepEqual(await paged(files, { pageBy }), {
      'irest.html': 'rest/2 5 ac',
      'itext,1.html': 'text,1/2 5 b',
    });
  });

  test('sequencer reorders the pages, and links them unless told not to', async () => {
    const order = (params) =>
      listed(each('{{ p.prev.n }}<{{ p.n }}>{{ p.next.n }} {{ p.sequence[0].n }}'), THREE, [
        'yafm',
        { type: 'sequencer', ...params },
      ]);
    assert.equal(await order({ sortBy: 'n' }), '<1>2 1;1<2>10 1;2<10> 1;');
    assert.equal(await order({ reverse: true, insertRefs: false }), '<1> 1;<10> 1;<2> 1;');
  });

  test('summary is the first paragraph, without headings and with links as their words', async () => {
    const source =
      'Top\n===\n\n[1]: /x\n\n## Sub\n[A](/a_(b)) [*B*][1]\n[![C](c.png)](/c)\n \nMore';
    const files = { 'p/a.md': source, 'p/b.md': '# Only' };
    assert.equal(await listed(each('{{ p.summary }}'), files, ['summary']), 'A *B*\nC;;');
  });

  test('passthru gets the page, its params, the entry, depends and the data', async () => {
    const pass = (page, { mark }, entry, { posts }, data) => {
      page.content += [mark, entry.name, entry.dest, entry.outExt, posts[1].n, data.x].join();
      page.destPath = 'site/b.txt';
    };
    const entries = [
      {
        name: 'me',
        src: 'a.md',
        dest: 'site',
        depends: ['posts'],
        generators: [{ type: 'passthru', pass, mark: '!' }, 'swig'],
      },
      { name: 'posts', src: 'p/*' },
    ];
    const tree = await treeOf({ ...THREE, 'a.md': '[{{ link }}]' }, entries, {
      extraContext: { x: 'X' },
    });
    assert.deepEqual(tree, { 'b.txt': '[]!,me,site,.html,10,X' });
  });

  test("passthru's result replaces the page", async () => {
    const replaced = (pass) =>
      from(front('old: 1', '{{ old }}'), ['yafm', { type: 'passthru', pass }, 'swig']);
    const pass = ({ destPath, content }) => ({ destPath, content: `[${content}]{{ n }}`, n: 2 });
    assert.deepEqual(await replaced(pass), { 'a.html': '[]2' });
    assert.deepEqual(await replaced(() => ({ content: 'no destPath' })), {});
  });

  test('inlinegen is passthru', async () => {
    const iter = (page) => void (page.n = 1);
    assert.deepEqual(await from('{{ n }}', [{ type: 'inlinegen', iter }, 'swig']), {
      'a.html': '1',
    });
  });

  test('markdown gives headings ids and code the class lang-x, and tags in code run', async () => {
    const source = '## A *b*, c?\n\n```js\na < "{{ basename }}"\n```\n\n`{{ ext }}`';
    assert.deepEqual(await from(source, ['markdown', 'swig']), {
      'a.html':
        '<h2 id="a-b-c-">A <em>b</em>, c?</h2>\n<pre><code class="lang-js">a &lt; &quot;a&quot;\n</code></pre>\n<p><code>.md</code></p>\n',
    });
  });

  test("markdown does so beside the user's own highlight and renderer", async () => {
    const source = '## A b\n\n```js\nx\n```';
    const html = async (markdown) => (await from(source, ['markdown'], { markdown }))['a.html'];
    assert.equal(
      await html({ highlight: (code) => `<i>${code}</i>` }),
      '<h2 id="a-b">A b</h2>\n<pre><code class="lang-js"><i>x</i>\n</code></pre>\n',
    );
    const renderer = {
      heading: ({ text }) => `<h1 id="own">${text}</h1>`,
      code: ({ text }) => `[${text}]`,
    };
    assert.equal(await html({ renderer }), '<h1 id="own">A b</h1>[x]');
  });

  test("swig finds its layout from the project's folder, whatever the root", async () => {
    const files = { 'a.md': '{{ ext }}', 't/l.html': '<{{ body|raw }}>' };
    const entry = (dest, params) => ({
      src: 'a.md',
      dest,
      generators: [{ type: 'swig', ...params }],
    });
    const entries = [
      entry('site'),
      entry('site/only', { layoutOnly: true }),
      entry('site/none', { layout: null }),
    ];
    assert.deepEqual(await treeOf(files, entries, { swig: { root: 't', layout: 't/l.html' } }), {
      'a.html': '<.md>',
      'none/a.html': '.md',
      'only/a.html': '<{{ ext }}>',
    });
  });

  const printed = {
    '{{ 2|alt }} {{ 3|alt }}': 'true false',
    '{{ l|pageSlice(2, 2) }}': '3',
    '{{ "ab cd"|truncate(3) }} {{ "abc"|truncate(3) }} {{ "😀😀"|truncate(1, "~") }}':
      'ab ... abc 😀~',
    '{{ l|head + l|tail }} {{ l|head(2) }} {{ l|tail(2) }} [{{ l|tail(0) }}]': '4 1,2 2,3 []',
    '{{ text }}': '&amp; &lt; &gt; &quot; &#39; &amp; &lt; &amp;copy;',
    '{{ 1|own }}': 'own',
  };
  for (const [template, expected] of Object.entries(printed)) {
    test(`swig prints ${template}`, async () => {
      const source = front(
        'l: [1, 2, 3]\ntext: "&amp; &lt; &gt; &quot; &#39; & < &copy;"',
        template,
      );
      const options = { swig: { filters: { own: () => 'own' } } };
      assert.deepEqual(await from(source, ['yafm', 'swig'], options), { 'a.html': expected });
    });
  }

  test("jsonStringify gives a page's content too", async () => {
    const json = await listed(
      '{{ posts|jsonStringify|raw }}',
      { 'p/a.md': front('draft: true', 'Hi') },
      ['yafm', 'markdown'],
    );
    assert.deepEqual(JSON.parse(json), [
      {
        srcPath: 'p/a.md',
        basename: 'a',
        ext: '.md',
        published: true,
        collection: 'posts',
        draft: true,
        content: '<p>Hi</p>\n',
      },
    ]);
  });
});

describe('mistakes', () => {
  /** Each has the entry's last keys, on line 5 of the Gruntfile, and what must be printed. */
  const MISTAKES = {
    'a step after a formatter': [
      `generators: ['markdown', 'summary']`,
      /"summary" cannot come after "markdown"[^]*Move it before "markdown"/,
    ],
    'a registered generator': [
      `generators: ['shout']`,
      /"shout" comes from registerGenerator[^]*"passthru"/,
    ],
    'an unknown generator': [
      `generators: ['sequence']`,
      /Unknown generator "sequence"[^]*"sequencer"/,
    ],
    'a function for a generator': [`generators: [() => {}]`, /must be a name, or/],
    'both dialects': [`generators: [], formatters: 'swig'`, /both "generators" and "formatters"/],
    'an unknown name': [`depends: ['psots']`, /no entry has that name[^]*"posts"/],
    'a cycle': [`name: 'me', depends: ['me']`, /me → me[^]*Take one out of "depends"/],
    'a stash with no name': [`stash: true`, /needs a "name"/],
    'a pivot that is not in depends': [
      `generators: [{ type: 'paginator', pivot: 'posts' }]`,
      /"pivot" that is a name in/,
    ],
    'a key that destination lacks': [
      `generators: [{ type: 'destination', dest: '$(slug)' }]`,
      /has \$\(slug\), but the page has no such[^]*a\.md/,
    ],
    'a destination of nothing': [
      `generators: [{ type: 'destination', dest() {} }]`,
      /but gave undefined/,
    ],
    'a param of the wrong kind': [
      `generators: [{ type: 'permalink', link: 'x' }]`,
      /"link" must be a function/,
    ],
    'a missing layout': [
      `generators: [{ type: 'swig', layout: 'no.html' }]`,
      /"no.html" was not found/,
    ],
    'an async pass': [
      `generators: [{ type: 'passthru', async pass() {} }]`,
      /must give a page or nothing/,
    ],
    'a function that throws': [
      `generators: [{ type: 'passthru', pass: (page) => page.a.b }]`,
      /passthru failed: Cannot read[^]*a\.md/,
    ],
    'content that is not formatted yet': [
      `depends: ['posts'], generators: [{ type: 'passthru', pass: (a, b, c, { posts }) => posts[0].content }]`,
      /"content" of b\.md is not ready[^]*Read it in a template/,
    ],
  };
  const project = (keys, source = '') =>
    new Site({
      'a.md': source,
      'b.md': '',
      'Gruntfile.js': gruntfile(
        `{ site: { files: [\n{ name: 'posts', src: 'b.md' },\n{ src: 'a.md', dest: 'site',\n${keys} }] } }`,
        `require('jstatic/lib/jstatic').registerGenerator('shout', (next) => next);`,
      ),
    });

  for (const [name, [keys, expected]] of Object.entries(MISTAKES)) {
    test(`${name} is an error at its line of the Gruntfile`, () => {
      const site = project(keys);
      const { status, output } = site.grunt();
      assert.notEqual(status, 0);
      assert.match(output, /Gruntfile\.js:5\b[^]*\b1 error/);
      assert.match(output, expected);
      assert.deepEqual(site.tree(), {});
    });
  }

  test("a mistake in a later block is at that block's line", async () => {
    const errorIn = (source) => {
      const generators = [{ type: 'yafm', multi: true }, 'permalink', 'markdown', 'swig'];
      return siteOf({ 'a.md': source }, [{ src: 'a.md', dest: 'site', generators }]).error();
    };
    assert.match(await errorIn(`One\n${front('a: 1\nb: c: d')}`), /a\.md:4\b/);
    assert.match(
      await errorIn(front('a: 1', 'One\n') + front('a: 2', '\n{{ a|nope }}\n')),
      /a\.md:9\b/,
    );
  });
});

describe('the whole site', () => {
  test('the stash has pages for later tasks, and is no target', () => {
    const section = `{ site: { name: 'all', src: '*.md', dest: 'site', stash: true, generators: ['yafm', 'sequencer', 'markdown'] } }`;
    const show = `grunt.registerTask('show', () => console.log(
      grunt.template.process('<%= jstatic.stash.all[0].next.content %>'),
      grunt.config('jstatic.stash.all').map((page) => page.destPath + page.draft).join()));`;
    const site = new Site({
      'a.md': front('draft: 1'),
      'b.md': 'B',
      'Gruntfile.js': gruntfile(section, show),
    });
    // The second run renders nothing.
    for (const tasks of [['jstatic'], ['jstatic', 'jstatic', 'jstatic-check']]) {
      const { status, output } = site.grunt([...tasks, 'show']);
      assert.equal(status, 0, output);
      assert.match(output, /^<p>B<\/p>\n site\/a\.html1,site\/b\.htmlundefined$/m);
      assert.doesNotMatch(output, /jstatic:stash/);
    }
  });

  test('grunt.config gives stashed pages with their content and neighbours, and runs none of their text', () => {
    const section = `{ site: { name: 'all', src: '*.md', dest: 'site', stash: true, generators: ['yafm', 'sequencer'] } }`;
    const show = `grunt.registerTask('show', () => console.log(JSON.stringify(
    grunt.config('jstatic.stash.all').map(({ tags, content, next }) => [tags, content, next?.content]))));`;
    const site = new Site({
      'a.md': front('tags: ["<%= 1 %>"]', 'A'),
      'b.md': '<%= nothing %>',
      'Gruntfile.js': gruntfile(section, show),
    });
    assert.equal(site.grunt(['jstatic', 'show', '--no-write']).status, 0);
    const { status, output } = site.grunt(['jstatic', 'show']);
    assert.equal(status, 0, output);
    assert.deepEqual(JSON.parse(/^\[.*/m.exec(output)[0]), [
      [['<%= 1 %>'], 'A', '<%= nothing %>'],
      [null, '<%= nothing %>', null],
    ]);
  });

  test('a stashed page may hold itself inside an object', () => {
    const section = `{ site: { name: 'all', src: 'a.md', stash: true, generators: [{ type: 'passthru', pass(page) { page.about = { page }; } }] } }`;
    const show = `grunt.registerTask('show', () => console.log(grunt.config('jstatic.stash.all')[0].about.page.srcPath));`;
    const site = new Site({ 'a.md': '', 'Gruntfile.js': gruntfile(section, show) });
    assert.match(site.grunt(['jstatic', 'show']).output, /^a\.md$/m);
  });

  test('the entries with the two chains find its pages, though those have no link', async () => {
    const files = {
      'p/a.md': front('date: 2020-01-01', '[{{ link }}] <a href="../i.html">{{ "b.md"|link }}</a>'),
      'p/b.md': front('date: 2020-01-02', '{{ "#top"|absolute }}'),
      'i.md': '[[a]]',
      'l.html':
        '{{ body }} {{ nav.root.children[1].children[0].href }} {{ backlinks[0].basename }}',
    };
    const entries = [
      { name: 'posts', src: 'p/*', dest: 'site/p', depends: [] },
      {
        src: 'i.md',
        dest: 'site',
        layout: 'l.html',
        preprocessors: ['nav', 'backlinks'],
        formatters: [{ type: 'markdown', wikiLinks: true }, 'swig'],
      },
      { dest: 'site/feed.json', formatters: { type: 'feed', title: 'T', from: 'posts' } },
      { dest: 'site/map.xml', formatters: 'sitemap' },
    ];

    const site = siteOf(files, entries, { siteUrl: 'https://example.org' });
    assert.deepEqual((await site.build()).warnings, []);
    assert.equal(site.read('site/p/a.html'), '[] <a href="../i.html">/p/b.html</a>');
    assert.equal(site.read('site/p/b.html'), 'https://example.org/p/b.html#top');
    assert.equal(site.read('site/i.html'), '<p><a href="/p/a.html">a</a></p>\n /p/a.html a');
    const [a, b, i] = ['p/a', 'p/b', 'i'].map((name) => `https://example.org/${name}.html`);
    assert.deepEqual(
      JSON.parse(site.read('site/feed.json')).items.map(({ id, url }) => [id, url]),
      [
        [b, b],
        [a, a],
      ],
    );
    assert.deepEqual(site.read('site/map.xml').match(/(?<=<loc>)[^<]+/g), [a, b, i]);

    await site.write({ 'p/c.md': front('date: 2020-01-03') }).build();
    assert.deepEqual(site.tree(), (await site.clean()).tree);
  });

  test('an edit renders only the pages that show it', () => {
    const site = fixture('generators');
    const rendered = () =>
      [...site.grunt(['jstatic', '--explain']).output.matchAll(/^Rendered site\/(\S+):/gm)]
        .map(([, name]) => name)
        .sort();
    assert.equal(rendered().length, 12);
    assert.deepEqual(rendered(), []);
    const edit = (name, ...change) => site.write({ [name]: site.read(name).replace(...change) });
    edit('content/posts/centring.md', 'Then open', 'Now open');
    assert.deepEqual(rendered(), ['posts/wheel/centring.html']);
    edit('content/links/winter.md', 'saved', 'used');
    assert.deepEqual(rendered(), ['links/December2023.html']);
  });

  test("jstatic-check follows links under permalink's prefix", () => {
    const site = fixture('generators');
    const check = () => site.grunt(['jstatic', 'jstatic-check']);
    assert.equal(check().status, 0);
    site.write({
      'content/posts/new.md': front('topic: kiln', '\n[x](https://example.org/pottery/no.html)'),
    });
    const { status, output } = check();
    assert.notEqual(status, 0);
    assert.match(output, /content\/posts\/new\.md:5\b.*there is no "site\/no\.html"/s);
  });

  test('the preview serves it under that prefix, and follows an edit', async (t) => {
    const site = fixture('generators');
    const { url } = await serve(t, site);
    const text = async (path) => (await fetch(url + path)).text();
    assert.match(await text(''), /<a href="\/pottery\/posts\/kiln\/cones\.html">/);
    assert.match(await text('about'), /<title>About/);
    site.write({ 'content/links/summer.md': front('title: Salt\nfound: 2024-07-01', 'New.') });
    await until(async () => (await text('links/July2024.html')).includes('<p>New.</p>'));
  });

  test('a target with none of its keys does not load the dialect', () => {
    const loaded = `${UNBUNDLED} grunt.registerTask('loaded', () => console.log(${LOADED}.some((path) => /lib.generators/.test(path))));`;
    const section = `{ ours: { src: 'a.md', dest: 'site' }, old: { src: 'a.md', dest: 'old', depends: [] } }`;
    const site = new Site({ 'a.md': '', 'Gruntfile.js': gruntfile(section, loaded) });
    assert.match(site.grunt(['jstatic:ours', 'loaded']).output, /^false$/m);
    assert.match(site.grunt(['jstatic:old', 'loaded']).output, /^true$/m);
  });
});
