const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { tests: examples } = require('commonmark-spec');
const { converter } = require('../../../../dist/lib/components/formatters/markdown/convert');
const { threadsFor } = require('../../../../dist/lib/components/formatters/markdown/threads');
const { LOADED, UNBUNDLED, Site, front, gruntfile, single } = require('../../../helpers/site');

const ALL = {
  alerts: true,
  attributes: true,
  codeTitles: true,
  definitionLists: true,
  typographer: true,
  wikiLinks: true,
};
const formatters = ['markdown', 'swig'];
const squeeze = (html) => html.replace(/(?<=>)\n+|\n+(?=<)/g, '');
const box = (kind, title, inside = '') =>
  `<div class="markdown-alert markdown-alert-${kind}"><p class="markdown-alert-title">${title}</p>${inside}</div>`;

/**
 * Builds each case as a page, by the real command: with its own param, and with all. A case is its
 * Markdown, its HTML, and for a warning its line and message.
 */
function check(param, cases, more = {}) {
  const others = { ...ALL, typographer: param === 'typographer' };
  for (const [label, params] of Object.entries({
    alone: { [param]: true },
    'with others': others,
  })) {
    describe(`${param}, ${label}`, () => {
      const config = {
        options: { markdown: { ...params, ...more } },
        site: { src: '*.md', dest: 'site', formatters },
      };
      const pages = cases.map(([text], n) => [`${n}.md`, front('x: X', text)]);
      const site = new Site({
        'Gruntfile.js': gruntfile(JSON.stringify(config)),
        ...Object.fromEntries(pages),
      });
      const { status, output } = site.grunt();
      cases.forEach(([text, html, line, message], n) =>
        test(JSON.stringify(text), () => {
          assert.equal(status, 0, output);
          const actual = squeeze(site.read(`site/${n}.html`));
          if (html instanceof RegExp) assert.match(actual, html);
          else assert.equal(actual, squeeze(html));
          const warnings = output.match(new RegExp(`\\b${n}\\.md:.*`, 'g')) ?? [];
          assert.equal(warnings.length, line ? 1 : 0, warnings.join('\n'));
          if (line) assert.match(warnings[0], new RegExp(`^${n}.md:${line + 3}\\b.*${message}`));
        }),
      );
    });
  }
}

check('alerts', [
  ['> [!NOTE]\n> a', box('note', 'Note', '<p>a</p>')],
  ['> [!wArning] Mind `x`\n> - a', box('warning', 'Mind <code>x</code>', '<ul><li>a</li></ul>')],
  ['> [!TIP]\nlazy\n\nout', `${box('tip', 'Tip', '<p>lazy</p>')}<p>out</p>`],
  ['> [!TIP]\n\n> b', `${box('tip', 'Tip')}<blockquote><p>b</p></blockquote>`],
  [
    '> > [!TIP]\n> > a\nb\n\nc',
    `<blockquote>${box('tip', 'Tip', '<p>a\nb</p>')}</blockquote><p>c</p>`,
  ],
  [':::tip <script>a & <b>\nb\n:::', box('tip', '&lt;script&gt;a &amp; &lt;b&gt;', '<p>b</p>')],
  ['a\n:::danger[Hot]\nb\n---\n:::\nc', `<p>a</p>${box('danger', 'Hot', '<h2>b</h2>')}<p>c</p>`],
  [
    ':::note\n:::tip\na\n:::\nb\n:::',
    box('note', 'Note', `${box('tip', 'Tip', '<p>a</p>')}<p>b</p>`),
  ],
  [':::note\n```\n:::\n```\n:::', box('note', 'Note', '<pre><code>:::</code></pre>')],
  [
    '- a\n  :::tip\n  b\n  :::\n- c',
    `<ul><li>a${box('tip', 'Tip', '<p>b</p>')}</li><li>c</li></ul>`,
  ],
  ['> :::tip\n> b\n> :::', `<blockquote>${box('tip', 'Tip', '<p>b</p>')}</blockquote>`],
  ['- > [!TIP]\n  > b', `<ul><li>${box('tip', 'Tip', '<p>b</p>')}</li></ul>`],
  [
    '{% if x %}\n:::tip {{ x }} `{{ x }}`\n{{ x|lower }} `{{ x }}`\n:::\n{% endif %}',
    box('tip', 'X <code>{{ x }}</code>', '<p>x <code>{{ x }}</code></p>'),
  ],
  ['> [!TIP] {{ x }}\n> {% if !x %}\n> a\n> {% endif %}', box('tip', 'X')],
  ['    :::tip\n    > [!TIP]', '<pre><code>:::tip\n&gt; [!TIP]</code></pre>'],
  ['> a\n> [!TIP]', '<blockquote><p>a\n[!TIP]</p></blockquote>'],
  ['\n> [!NTOE]\n> a', '<blockquote><p>[!NTOE]\na</p></blockquote>', 2, 'no kind of alert'],
  [
    ':::tip\na\n:::\n\n:::tip\nb',
    box('tip', 'Tip', '<p>a</p>') + box('tip', 'Tip', '<p>b</p>'),
    5,
    'not closed',
  ],
  [':::tip\n:::\na\n:::', `${box('tip', 'Tip')}<p>a</p><p>:::</p>`, 4, 'closes no alert'],
]);

check('attributes', [
  ['## Setup {#install .wide}', '<h2 id="install" class="wide">Setup</h2>'],
  ['A *b* {: #a_b_c}\n===', '<h1 id="a_b_c">A <em>b</em></h1>'],
  ['# A {#a}\n\nb #} {# gone #}c', '<h1 id="a">A</h1><p>b #} c</p>'],
  ['# A {#a}\nb {{ x }} #}', '<h1 id="a">A</h1><p>b X #}</p>'],
  ['a{# not {#a} #}b `{#a}`', '<p>ab <code>{#a}</code></p>'],
  ['# A {#a-{{ x|lower }} title="{{ x }}"}', '<h1 id="a-x" title="X">A</h1>'],
  [
    '[a](/b "t"){.x.y title=\'<"&\'} c',
    '<p><a href="/b" title="&lt;&quot;&amp;" class="x y">a</a> c</p>',
  ],
  [
    '[![a](b.png){: .x}](c){.y download}',
    '<p><a href="c" class="y" download=""><img src="b.png" alt="a" class="x"></a></p>',
  ],
  ['![a [b](c){.x}](d)', '<p><img src="d" alt="a b"></p>'],
  ['a\nb\n{.x}', '<p class="x">a\nb</p>'],
  ['{: .x}\na', '<p class="x">a</p>'],
  ['a\n\n{: .x}\nb', '<p>a</p><p class="x">b</p>'],
  ['a\n\n{: .x}\n\nb', '<p class="x">a</p><p>b</p>'],
  ['- a {.y}\n- b\n{.x}', '<ul class="x"><li class="y">a</li><li>b</li></ul>'],
  ['- a\n  - b\n  {.x}\n- c', '<ul><li>a<ul class="x"><li>b</li></ul></li><li>c</li></ul>'],
  ['> a\n{.x}', '<blockquote class="x"><p>a</p></blockquote>'],
  ['> a\n> {.x}', '<blockquote><p class="x">a</p></blockquote>'],
  ['|a|\n|-|\n|b|\n{.x}', /^<table class="x">.*<tbody><tr><td>b<\/td><\/tr><\/tbody>/],
  ['```\n{.y}\n```\n{.x}', '<pre class="x"><code>{.y}</code></pre>'],
  [
    '{% for n in [1, 2] %}\n- {{ n }} {.x}\n{% endfor %}',
    '<ul><li class="x">1</li><li class="x">2</li></ul>',
  ],
  ['a {b} {.5} \\{.x}\n\nso {x=1}', '<p>a {b} {.5} {.x}</p><p>so {x=1}</p>'],
  ['# A {title="JavaScript: a guide"}', '<h1 title="JavaScript: a guide">A</h1>'],
  [
    '\n[a](b){.x OnClick="f()"}',
    '<p><a href="b" class="x">a</a></p>',
    2,
    '"onclick" could run a script',
  ],
  ['[a](b){href=" Java\tScript:f()"}', '<p><a href="b">a</a></p>', 1, '"href" could run'],
  ['[a](b){href="&#106;avascript:f()"}', '<p><a href="&amp;#106;avascript:f()">a</a></p>'],
  ['`{#a b}`\n\n# A {#a b}', '<p><code>{#a b}</code></p><h1>A {#a b}</h1>', 3, 'cannot be read'],
  ['# A {.x}\n\n> {.x}', /<p>{.x}<\/p>/, 3, 'belong to no element'],
]);

check('codeTitles', [
  [
    '```js title="a.js" {1,3-4}\na\nb\nc\n<\n```',
    '<figure><figcaption>a.js</figcaption><pre><code class="language-js"><mark>a</mark>\nb\n<mark>c</mark>\n<mark>&lt;</mark></code></pre></figure>',
  ],
  ['~~~ hl_lines="1 3"\na\nb\nc\n~~~', '<pre><code><mark>a</mark>\nb\n<mark>c</mark></code></pre>'],
  ['```c{2}\na\nb\n```', '<pre><code class="language-c">a\n<mark>b</mark></code></pre>'],
  ['```c {hl_lines=[1,"2-2"]}\na\nb\n```', /"language-c"><mark>a<\/mark><mark>b<\/mark>/],
  [
    '```title="<b>&lt; C:\\_a {1} {{ x }}"\na\n```',
    '<figure><figcaption>&lt;b&gt;&amp;lt; C:\\_a {1} {{ x }}</figcaption><pre><code>a</code></pre></figure>',
  ],
  ["> - ```c title='a'\n>   b\n>   ```", /<li><figure><figcaption>a<\/figcaption>/],
  ['````\n```c title="a"\n````', '<pre><code>```c title=&quot;a&quot;</code></pre>'],
  ['\n```c {1-999999999999}\na\n```', /<mark>a<\/mark>/, 2, 'has no line 999999999999'],
  ['```c {3-1}\na\n```', /"language-c">a</, 1, 'no line number'],
  ['```c title="a\na\n```', /^<pre>/, 1, 'no closing quote'],
]);

check(
  'codeTitles',
  [
    [
      '```js {2}\n/* a\nb\nc */\n```',
      '<pre><code class="hljs language-js"><span class="hljs-comment">/* a\n</span><mark><span class="hljs-comment">b</span></mark><span class="hljs-comment">\nc */</span></code></pre>',
    ],
  ],
  { highlight: true },
);

check('definitionLists', [
  ['Term\n: Meaning', '<dl><dt>Term</dt><dd>Meaning</dd></dl>'],
  [
    '*A*\nB\n: a\nmore\nstill\n\n: b\n\nC\n: c\nD\n: d\n\nend',
    '<dl><dt><em>A</em></dt><dt>B</dt><dd>a\nmore\nstill</dd><dd><p>b</p></dd><dt>C</dt><dd>c</dd><dt>D</dt><dd>d</dd></dl><p>end</p>',
  ],
  ['A\n\n:   a\n\n    b\n# c', '<dl><dt>A</dt><dd><p>a</p><p>b</p></dd></dl><h1>c</h1>'],
  ['A\n: a\n  - b', '<dl><dt>A</dt><dd>a<ul><li>b</li></ul></dd></dl>'],
  ['- A\n  : a\n- b', '<ul><li><dl><dt>A</dt><dd>a</dd></dl></li><li>b</li></ul>'],
  ['> A\n> : a', '<blockquote><dl><dt>A</dt><dd>a</dd></dl></blockquote>'],
  [
    '{% if x %}\n{{ x }}\n: `{{ x }}`\n\n    {{ x }}\n{% endif %}',
    '<dl><dt>X</dt><dd><p><code>{{ x }}</code></p><p>X</p></dd></dl>',
  ],
  ['```\nA\n: a\n```', '<pre><code>A\n: a</code></pre>'],
  ['# A\n: a\n\nb\n:) c', '<h1>A</h1><p>: a</p><p>b\n:) c</p>'],
]);

check(
  'typographer',
  [
    [`"It's 'so'" 1--2 a---b -- c...`, '<p>“It’s ‘so’” 1–2 a—b – c…</p>'],
    [
      `"*a*" "[b](c)", \`d\`'s ("e") the '90s`,
      '<p>“<em>a</em>” “<a href="c">b</a>”, <code>d</code>’s (“e”) the ’90s</p>',
    ],
    [`"'a'" "b---" 5" 他说"好"了`, '<p>“‘a’” “b—” 5” 他说“好”了</p>'],
    [
      '--force (--dry-run) **--x** a --> b',
      '<p>--force (--dry-run) <strong>--x</strong> a --&gt; b</p>',
    ],
    [
      '`"a"--` <kbd>"b"</kbd> \\"c <i title="d--e">',
      '<p><code>&quot;a&quot;--</code> <kbd>"b"</kbd> &quot;c <i title="d--e"></p>',
    ],
    [
      'http://a.b/c--d [ftp://e--f](g--h "i--j")',
      '<p><a href="http://a.b/c--d">http://a.b/c--d</a> <a href="g--h" title="i--j">ftp://e--f</a></p>',
    ],
    [`"{{ "a--b" }}" {{ x }}'s AT&T <y`, '<p>“a--b” X’s AT&amp;T &lt;y</p>'],
    ['> - "a"\n\n|"b"|\n|-|', /<li>“a”<\/li>.*<th>“b”<\/th>/],
    [`"$f'--x$"`, /^<p>“.*f&#x27;--x<\/annotation>.*”<\/p>$/],
    ['a[^1]\n\n[^1]: "b"', /<p>“b” /],
  ],
  { math: true, footnotes: true },
);

test('the kinds of syntax work inside each other', async () => {
  const text = '> [!TIP] "A"\n> B\'s\n> : [[a|"c"]]{.x}\n\n:::note\nD\n: e\n:::\n{#f}';
  const site = single(text, { formatters, options: { markdown: ALL } });
  assert.deepEqual((await site.build()).warnings, []);
  assert.equal(
    squeeze(site.read('site/a.html')),
    box('tip', '“A”', '<dl><dt>B’s</dt><dd><a href="/a.html" class="x">“c”</a></dd></dl>') +
      box('note', 'Note', '<dl><dt>D</dt><dd>e</dd></dl>').replace('note">', 'note" id="f">'),
  );
});

test("CommonMark's examples that use none of the syntax stay the same", () => {
  const [off, on] = [{}, ALL].map((params) => converter(params, require));
  const straight = (html) =>
    html
      .replace(/[“”]|&quot;/g, '"')
      .replace(/[‘’]|&#39;/g, "'")
      .replace(/[–—…]/g, (char) => ({ '–': '--', '—': '---', '…': '...' })[char]);
  const plain = examples.filter(({ markdown }) => !/\[\[[^[\]]+\]\]/.test(markdown));
  assert.ok(plain.length > 640);
  for (const example of plain) {
    const markdown = example.markdown.replaceAll('→', '\t');
    // A text gets only the extensions whose marks it has, and this definition has them all.
    const marks = '[marks]: / "::: {. ~~~= [["\n\n<!--\n: -->\n\n';
    for (const job of [{ markdown }, { markdown: marks + markdown }])
      assert.equal(straight(on(job)), straight(off(job)), `example ${example.number}`);
  }
});

test('a warning is given again by a cached rebuild, and follows its line', async () => {
  const site = single(':::tip', { formatters, options: { markdown: ALL } });
  const { warnings } = await site.build();
  assert.match(warnings[0], /a\.md:1\b[^]*End it with a line of ":::"/);
  const again = await site.build();
  assert.deepEqual([again.rendered, again.warnings], [[], warnings]);
  site.write({ 'src/a.md': front('a: 1', ':::tip') });
  assert.match((await site.build()).warnings[0], /a\.md:4\b/);
});

test('the params keep the worker threads, which give the same pages and warnings', async () => {
  const text = (n) => `:::tip "A"\n[[${(n + 1) % 64}]] [[none]]\n:::\n\n${'word '.repeat(1800)}`;
  const pages = Array.from({ length: 64 }, (_, n) => [`${n}.md`, text(n)]);
  assert.equal(threadsFor(new Map(pages), ALL), threadsFor(new Map(pages), {}));
  const config = { options: { markdown: ALL }, site: { src: '*.md', dest: 'site', formatters } };
  const site = new Site(Object.fromEntries(pages), config);
  assert.match((await site.build()).warnings.join(), /0\.md:2\b/);
  for (let n = 0; n < 64; n++) {
    const link = `<p><a href="/${(n + 1) % 64}.html">${(n + 1) % 64}</a> none</p>`;
    assert.ok(squeeze(site.read(`site/${n}.html`)).startsWith(box('tip', '“A”', link)));
  }
});

test('with the params off, the syntax is text and its code is not loaded', () => {
  const report = `${UNBUNDLED} process.on('exit', () => require('fs').writeFileSync('loaded', ${LOADED}.join()));`;
  const site = new Site({
    'Gruntfile.js': gruntfile(
      "{ site: { src: 'a.md', dest: 'site', formatters: ['markdown', 'toc'] } }",
      report,
    ),
    'a.md': '# A {.x}\n:::tip\n[[a]] --\n: b',
  });
  site.grunt();
  const output = site.read('loaded');
  assert.equal(
    site.read('site/a.html'),
    '<h1 id="a-x">A {.x}</h1>\n<p>:::tip\n[[a]] --\n: b</p>\n',
  );
  assert.match(output, /markdown.convert\.js/);
  assert.doesNotMatch(
    output,
    /syntax.(?!index)[\w-]+\.js|markdown.(?:wiki|containers)|github-slugger/,
  );
});

test('a param of the wrong kind, or beside another engine, is reported in the Gruntfile', async () => {
  const wrong = single('a', { formatters, options: { markdown: { alerts: 'yes' } } });
  assert.match(await wrong.error(), /"alerts"/);
  const other = single('a', {
    formatters,
    options: { markdown: { alerts: true, render: (text) => text } },
  });
  assert.match((await other.build()).warnings[0], /"alerts" has no effect beside "render"/);
});
