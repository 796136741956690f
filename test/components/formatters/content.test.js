const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const katex = require('katex');
const { Site, front, render, simple, single } = require('../../helpers/site');

describe('markdown params', () => {
  const withParams = (params) => ({ formatters: [{ type: 'markdown', ...params }, 'swig'] });

  test('highlight: known languages get spans, unknown ones are plain, and braces stay', async () => {
    const page = await render(
      '```js title="x"\nif ({{a}}) {}\n```\n\n```nonesuch\n<b>{{ a }}\n```',
      withParams({ highlight: true }),
    );
    assert.equal(
      page,
      '<pre><code class="hljs language-js"><span class="hljs-keyword">if</span> ({{a}}) {}\n</code></pre>\n<pre><code class="language-nonesuch">&lt;b&gt;{{ a }}\n</code></pre>\n',
    );
  });

  test('highlight may be a function', async () => {
    assert.equal(
      await render(
        '```x\na\n```',
        withParams({ highlight: (code, language) => `${language}:${code}` }),
      ),
      '<pre><code class="language-x">x:a\n</code></pre>\n',
    );
  });

  test('math: formulas are rendered whole, and prices are left alone', async () => {
    const [a, b, c] = [
      katex.renderToString('\\frac{{a}}{b}'),
      katex.renderToString('x_i + y_j'),
      katex.renderToString('\nz\n', { displayMode: true }),
    ];
    const page = await render(
      '$\\frac{{a}}{b}$ and $x_i + y_j$ cost $5 and $10, `$y$` \\$x$\n\n$$\nz\n$$\n',
      withParams({ math: true }),
    );
    assert.equal(page, `<p>${a} and ${b} cost $5 and $10, <code>$y$</code> $x$</p>\n${c}\n`);
  });

  test('a bad formula is an error at its line', async () => {
    assert.match(
      await single(front('a: 1', '$x$\n\nSo $\\nope{1}$.'), withParams({ math: true })).error(),
      /^src\/a\.md:6: .*Invalid formula: Undefined control sequence: \\nope\./,
    );
  });

  test('footnotes are numbered for each page, and may hold tags and code', async () => {
    const source = 'A[^n]\n\n[^n]: {{ 1 + 1 }} `{{ x }}`';
    const site = single(source, {
      ...withParams({ footnotes: true }),
      src: '*',
      files: { 'src/b.md': source },
    });
    await site.build();
    assert.match(
      site.read('site/a.html'),
      /href="#footnote-n"[^>]*>1<\/a>[^]*<li id="footnote-n">\n<p>2 <code>\{\{ x \}\}<\/code>/,
    );
    assert.equal(site.read('site/b.html'), site.read('site/a.html'));
  });

  test("keys are rendered for the page's own templates only, and never run", async () => {
    const page = await render(
      front('lead: "*{{ 1 }}*"', '{{ lead|raw }}{{ fileContexts[0].lead }}'),
      withParams({ keys: 'lead' }),
    );
    assert.equal(page, '<p><em>{{ 1 }}</em></p>\n<p>*{{ 1 }}*</p>\n');
  });

  test("a page's own link reference wins over a global one", async () => {
    assert.equal(
      await render('[a] [b]\n\n[b]: /own', withParams({ globalRefs: { a: '/a', b: '/b' } })),
      '<p><a href="/a">a</a> <a href="/own">b</a></p>\n',
    );
  });

  test('another engine may be async, and tags get through it', async () => {
    assert.equal(
      await render(
        '{{ "a" }} "b"',
        withParams({ render: async (text) => text.replaceAll('"', "'") }),
      ),
      "a 'b'",
    );
  });
});

describe('toc', () => {
  const layout = { layout: 'l', files: { 'l.html': '{{ toc.items|jsonStringify }}\n{{ body }}' } };
  async function outline(source, params, formatters = [{ type: 'toc', ...params }, 'swig']) {
    const [, items, html] = /(.*)\n([^]*)/.exec(await render(source, { ...layout, formatters }));
    return { items: JSON.parse(items), html };
  }

  test('headings get different, readable ids', async () => {
    const { items } = await outline('## Setup\n## Setup\n## Setup 1\n## 安装', {}, [
      'markdown',
      'toc',
      'swig',
    ]);
    assert.deepEqual(
      items.map(({ anchor }) => anchor),
      ['setup', 'setup-1', 'setup-1-1', '安装'],
    );
  });

  test('the rest of the markup stays byte for byte, and no id is used twice', async () => {
    const source = (id) =>
      `<P  CLASS=x id=a-b>&nbsp<!-- <h2>no</h2> --><script>"<h2>no</h2>"</script><H2${id} title='>'>A &amp; <i>b</i></H2>`;
    const { items, html } = await outline(source(''));
    assert.equal(html, source(' id="a-b-1"'));
    assert.deepEqual(items, [{ text: 'A & b', anchor: 'a-b-1', level: 2, items: [] }]);
  });

  test('anchor: keep, overwrite or a function', async () => {
    const source = "<h2 id='x'>A</h2><h2>B</h2>";
    assert.equal((await outline(source, { anchor: 'keep' })).html, source);
    assert.equal(
      (await outline(source, { anchor: 'overwrite' })).html,
      '<h2 id="a">A</h2><h2 id="b">B</h2>',
    );
    assert.equal(
      (await outline(source, { anchor: ({ id, level }) => id ?? `n${level}` })).html,
      `<h2 id='x'>A</h2><h2 id="n2">B</h2>`,
    );
  });

  test('levels and root choose the headings, and a skipped level still nests', async () => {
    const { items } = await outline(
      '<h1>out</h1><div class="a b"><h1>1</h1><h2>no</h2><h4>4</h4><h3>3</h3></div>',
      { levels: [1, 3, 4], root: 'div.b' },
    );
    assert.deepEqual(
      items.map((item) => [item.text, ...item.items.map(({ text }) => text)]),
      [['1', '4', '3']],
    );
  });

  test('toc: false opts out', async () => {
    assert.deepEqual(await outline(front('toc: false', '<h2>A</h2>')), {
      items: '',
      html: '<h2>A</h2>',
    });
  });

  test('braces in code reach the contents as typed, and a tag that has not run is warned of', async () => {
    assert.equal(
      (await outline('## `{{ a }}`', {}, ['markdown', 'toc', 'swig'])).items[0].text,
      '{{ a }}',
    );
    const source = front('t: Tea', '## {{ t }}');
    assert.match(
      (await single(source, { formatters: ['markdown', 'toc', 'links', 'swig'] }).build())
        .warnings[0],
      /^src\/a\.md:4: .*has not run yet/,
    );
    assert.equal(
      (await outline(source, {}, ['markdown', 'swig', 'toc', { type: 'swig', layoutOnly: true }]))
        .items[0].anchor,
      'tea',
    );
  });
});

describe('links', () => {
  async function linked(html, params, linkPrefix = '/blog/') {
    const site = new Site(
      {
        'src/x/a.html': html,
        'src/other page.md': '',
        'src/x/map.png': '',
        'src/blog/index.md': '',
      },
      {
        options: { linkPrefix },
        site: {
          files: [
            {
              cwd: 'src',
              src: '**/*.{md,html}',
              dest: 'site',
              preprocessors: 'permalink',
              formatters: ['swig', { type: 'links', ...params }],
            },
            { src: 'src/x/*.png', dest: 'site/img', copy: true },
          ],
        },
      },
    );
    const { warnings } = await site.build();
    return [site.read('site/x/a/index.html'), ...warnings].join('\n');
  }

  test('references to sources follow them, and all else stays byte for byte', async () => {
    const rest =
      '<a href=#top><A HREF=\'mailto:a@b\'><a href=//example.org/x><img src=unknown.png><!-- <a href=map.png> --><code>href="map.png"</code>';
    assert.equal(
      await linked(
        `<a class=x href='../other%20page.md?a&amp;b#top'><img srcset="map.png 1x,./map.png 2x, data:a,b 3x">${rest}`,
      ),
      `<a class=x href="/blog/other%20page/?a&amp;b#top"><img srcset="/blog/img/map.png 1x,/blog/img/map.png 2x, data:a,b 3x">${rest}`,
    );
  });

  test('the prefix is there exactly once, even beside a folder of the same name', async () => {
    assert.equal(
      await linked(
        '<a href="/x.css"><a href="{{ link }}"><a href="/"><a href="/blogger"><a href="{{ "blog/index.md"|link }}">',
      ),
      '<a href="/blog/x.css"><a href="/blog/x/a/"><a href="/blog/"><a href="/blog/blogger"><a href="/blog/blog/">',
    );
  });

  test('relative makes the site open from disk', async () => {
    assert.equal(
      await linked(
        '<a href="/#a"><a href="{{ link }}"><img src="map.png"><link rel=canonical href="{{ link }}">',
        { relative: true },
        'https://example.org/blog/',
      ),
      '<a href="../../index.html#a"><a href="index.html"><img src="../../img/map.png"><link rel=canonical href="https://example.org/blog/x/a/">',
    );
  });

  test('relative names the index page that is there', async () => {
    const site = simple(
      { 'src/a.md': '<a href="/é/">', 'src/é/index.md': '' },
      { outExt: '.htm', formatters: { type: 'links', relative: true } },
    );
    await site.build();
    assert.equal(site.read('site/a.htm'), '<a href="é/index.htm">');
  });

  test('a reference to Markdown that is no page is a warning', async () => {
    assert.match(
      await linked('\n<a href="gone.md">'),
      /src\/x\/a\.html:2: warning: "gone\.md" is no page/,
    );
  });
});
