const assert = require('node:assert/strict');
const { test } = require('node:test');
const { tests: examples } = require('commonmark-spec');
const { converter } = require('../../../../dist/lib/components/formatters/markdown/convert');
const { squeeze, testCases, WRITING } = require('../../../helpers/markdown');
const { front, render, simple, single } = require('../../../helpers/site');

const tabs = (...panels) =>
  `<div class="markdown-tabs">${panels
    .map(
      ([title, inside]) =>
        `<div class="markdown-tab"><p class="markdown-tab-title">${title}</p>${inside}</div>`,
    )
    .join('')}</div>`;
const code = (language, text) => `<pre><code class="language-${language}">${text}</code></pre>`;
const number = (n) => `<span class="line-number" data-line="${n}" aria-hidden="true"></span>`;
const note = (open, title, inside) =>
  `<details class="markdown-alert markdown-alert-note"${open}><summary class="markdown-alert-title">${title}</summary>${inside}</details>`;

testCases(
  {
    tabs: [
      [
        '::: tabs\n::: tab *A* <b>\n{{ x }}\n:::\n::: tab B\n- b\n:::\n:::',
        tabs(['<em>A</em> &lt;b&gt;', '<p>X</p>'], ['B', '<ul><li>b</li></ul>']),
      ],
      [
        '::: code-group\n```sh [npm]\na\n```\n\n```py [__init__.py] {1}\n:::\n```\n```js\nc\n```\n:::',
        tabs(
          ['npm', code('sh', 'a')],
          ['__init__.py', code('py', '<mark>:::</mark>')],
          ['js', code('js', 'c')],
        ),
      ],
      [
        '::: code-group\n```c [[id].c] hl_lines=[1]\na\n```\n:::',
        tabs(['[id].c', code('c', '<mark>a</mark>')]),
      ],
      [
        '> - :::: tabs\n>   ::: tab A\n>   a\n>   :::\n>   ::::',
        `<blockquote><ul><li>${tabs(['A', '<p>a</p>'])}</li></ul></blockquote>`,
      ],
      [
        'a\n\n::: tabs\n::: tab A\na\n:::',
        `<p>a</p>${tabs(['A', '<p>a</p>'])}`,
        /^3\b.*not closed/,
      ],
    ],
    folding: [
      [
        '::: details Why `a`?\nb\n:::',
        '<details><summary>Why <code>a</code>?</summary><p>b</p></details>',
      ],
      ['::: details {open}\nb\n:::', '<details open><summary>Details</summary><p>b</p></details>'],
      ['> [!NOTE]-\n> a', note('', 'Note', '<p>a</p>')],
      ['> [!note]+ Mind\n> > [!NOTE]-\n> > a', note(' open', 'Mind', note('', 'Note', '<p>a</p>'))],
    ],
    figures: [
      [
        '![a](b.png "*c* <d> &amp; {{ x }}")',
        '<figure><img src="b.png" alt="a"><figcaption>*c* &lt;d&gt; &amp; X</figcaption></figure>',
      ],
      [
        '- [![a](b.png "c"){width=2}](d)',
        '<ul><li><figure><a href="d"><img src="b.png" alt="a" width="2"></a><figcaption>c</figcaption></figure></li></ul>',
      ],
      ['![a](b.png "c")\n{.wide}', /^<figure class="wide"><img src="b.png" alt="a">/],
      [
        '![a](b.png)\n\nd ![a](b.png "c")',
        '<p><img src="b.png" alt="a"></p><p>d <img src="b.png" alt="a" title="c"></p>',
      ],
    ],
    emoji: [
      ['# :pear: *:+1::white_check_mark:*', '<h1>🍐 <em>👍✅</em></h1>'],
      [
        '1:100:1 a:pear: :pear:b :nope: :constructor: \\:pear:',
        '<p>1:100:1 a:pear: :pear:b :nope: :constructor: :pear:</p>',
      ],
      [
        '`:pear:` <code>:pear:</code> [a](/:pear:)',
        '<p><code>:pear:</code> <code>:pear:</code> <a href="/:pear:">a</a></p>',
      ],
    ],
    inHtml: [
      [
        '<div class="a" markdown>\n*b* {{ x }} `{{ x }}`\n</div>\nc',
        '<div class="a"><p><em>b</em> X <code>{{ x }}</code></p></div><p>c</p>',
      ],
      [
        '<section>\n  <div markdown="1" id=a>\n      # b\n\n      <div>*c*</div>\n  </div>\n*d*\n</section>',
        '<section>\n  <div id=a><h1>b</h1><div>*c*</div></div>*d*</section>',
      ],
      [
        '<div markdown>\n```\n</div>\n```\n`<div>`\n</div>',
        '<div><pre><code>&lt;/div&gt;</code></pre><p><code>&lt;div&gt;</code></p></div>',
      ],
      [
        '<details markdown>\n<summary markdown>*a*</summary>\n- b\n</details>',
        '<details><summary><em>a</em></summary><ul><li>b</li></ul></details>',
      ],
      [
        '- <div markdown>*a*</div>\n- b <i markdown="1">*c*</i>',
        '<ul><li><div><p><em>a</em></p></div></li><li>b <i><em>c</em></i></li></ul>',
      ],
      [
        '<div title="a markdown b">*c*</div>\n<p markdown="0">*d*</p>',
        '<div title="a markdown b">*c*</div><p markdown="0">*d*</p>',
      ],
      ['<pre>\n<div markdown>*a*</div>\n</pre>', '<pre><div markdown>*a*</div></pre>'],
      ['<p markdown>a</p>\n\n<p markdown>\n*b*', '<p>a</p><p>*b*', /^3\b.*<p> is never closed/],
    ],
    marks: [
      [
        '==a *b* `==`== x^2^ H~2~O ~~c~~',
        '<p><mark>a <em>b</em> <code>==</code></mark> x<sup>2</sup> H<sub>2</sub>O <del>c</del></p>',
      ],
      [
        '++ctrl+page-up+"<"++',
        '<p><kbd><kbd>Ctrl</kbd>+<kbd>Page Up</kbd>+<kbd>&lt;</kbd></kbd></p>',
      ],
      [
        'a==b, c==d, C++ or C++, x ^ y ^ z, a == b == c',
        '<p>a==b, c==d, C++ or C++, x ^ y ^ z, a == b == c</p>',
      ],
      [
        '![==a==](b) <https://a.b/~c~>',
        '<p><img src="b" alt="a"> <a href="https://a.b/~c~">https://a.b/~c~</a></p>',
      ],
      [
        '*HTML*, XHTML, `HTML`\n\n*[HTML]: Hyper "Text"',
        '<p><em><abbr title="Hyper &quot;Text&quot;">HTML</abbr></em>, XHTML, <code>HTML</code></p>',
      ],
    ],
    cjk: [
      ['**注意：**请浇水。', '<p><strong>注意：</strong>请浇水。</p>'],
      [
        'これは**「梨」**です。~~古い。~~次',
        '<p>これは<strong>「梨」</strong>です。<del>古い。</del>次</p>',
      ],
      ['**배(pear)**는 *`a`*를', '<p><strong>배(pear)</strong>는 <em><code>a</code></em>를</p>'],
      [
        '好，**一**，**二**。 **a:**b',
        '<p>好，<strong>一</strong>，<strong>二</strong>。 **a:**b</p>',
      ],
    ],
    lineNumbers: [
      ['```c linenums="5" {2}\na\nb\n```', code('c', `${number(5)}a\n${number(6)}<mark>b</mark>`)],
      ...[
        'c linenos',
        'c showLineNumbers',
        'c:line-numbers',
        '{.c .numberLines}',
        'c {linenos=table}',
      ].map((info) => [`\`\`\`${info}\na\n\`\`\``, code('c', `${number(1)}a`)]),
      ['```c {linenos=true,linenostart=7}\na\n```', code('c', `${number(7)}a`)],
      ['```c:no-line-numbers\na\n```\n```c linenos=false\na\n```', code('c', 'a') + code('c', 'a')],
      ['```c title="a linenos"\na\n```', /a linenos<\/figcaption><pre><code class="language-c">a</],
    ],
    'the containers nest in each other': [
      [
        '<div markdown>\n::: tabs\n::: tab A\n::: details :pear:\n> [!NOTE]-\n> ==a==\n:::\n:::\n:::\n</div>',
        `<div>${tabs(['A', `<details><summary>🍐</summary>${note('', 'Note', '<p><mark>a</mark></p>')}</details>`])}</div>`,
      ],
    ],
  },
  { options: { markdown: WRITING } },
);

const withParams = (markdown) => ({ formatters: 'markdown', options: { markdown } });

test('each kind of box needs only its own param', async () => {
  const text = '> [!NOTE]-\n> a\n\n> [!TIP]\n\n::: tip\nb\n:::';
  const site = single(text, withParams({ folding: true }));
  const { warnings } = await site.build();
  assert.equal(
    squeeze(site.read('site/a.html')),
    `${note('', 'Note', '<p>a</p>')}<blockquote><p>[!TIP]</p></blockquote><p>::: tip</p><p>b</p><p>:::</p>`,
  );
  assert.match(warnings.join(), /a\.md:6\b[^]*Set "alerts"/);
  const alerts = await render('::: details\n:::\n> [!NOTE]-', withParams({ alerts: true }));
  assert.match(
    alerts,
    /^<div class="markdown-alert markdown-alert-details">[^]*<div class="markdown-alert markdown-alert-note">/,
  );
});

test('the language of a fence is found however it is written, with no param', async () => {
  const infos = {
    'rust,ignore': 'rust',
    'ts:line-numbers': 'ts',
    '{.python}': 'python',
    '{ .yaml title="a" }': 'yaml',
    '{r, echo=FALSE}': 'r',
    JS: 'JS',
    'c++{1}': 'c++',
  };
  const text = Object.keys(infos)
    .map((info) => `\`\`\`${info}\n"a"\n\`\`\`\n`)
    .join('');
  const languages = (html) => html.match(/(?<=language-)[^"]+/g);
  assert.deepEqual(languages(await render(text, withParams({}))), Object.values(infos));
  const coloured = await render(text, withParams({ highlight: true }));
  assert.deepEqual(languages(coloured), Object.values(infos));
  assert.equal(coloured.match(/hljs-string/g).length, 7);

  for (const known of ['js', 'JS']) {
    const highlight = (_, language) => (language === known ? 'found' : undefined);
    const html = await render('```JS,x\n```', withParams({ highlight }));
    assert.equal(html, '<pre><code class="language-JS">found\n</code></pre>\n');
  }

  const renderer = { code: ({ lang }) => lang };
  assert.equal(await render('```rust,ignore\n```', withParams({ renderer })), 'rust,ignore');
});

test('a number stands outside the colours of a comment that has several lines', async () => {
  const html = await render(
    '```js linenos\n/* a\nb */\n```',
    withParams({ highlight: true, lineNumbers: true }),
  );
  const comment = '<span class="hljs-comment">';
  assert.equal(
    html,
    `<pre><code class="hljs language-js">${number(1)}${comment}/* a\n</span>${number(2)}${comment}b */</span>\n</code></pre>\n`,
  );
});

test('a diagram is its code, with one warning until Mermaid is installed', async () => {
  const text = '```mermaid\nA --> B{{c}}\n```';
  const site = simple(
    { 'src/a.md': text, 'src/b.md': text, 'src/c.md': '`mermaid`' },
    {
      formatters: ['markdown', 'swig'],
      options: { markdown: { diagrams: true, highlight: true } },
    },
  );
  const { warnings } = await site.build();
  assert.equal(site.read('site/a.html'), '<pre class="mermaid">A --&gt; B{{c}}\n</pre>\n');
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /npm install --save-dev mermaid/);
  site.write({ '../node_modules/mermaid/package.json': '{}' });
  const after = await site.build();
  assert.deepEqual([after.warnings, after.rendered], [[], ['site/a.html', 'site/b.html']]);
});

test("with every param on, CommonMark's examples that use none of the syntax stay the same", async () => {
  const params = { ...WRITING, diagrams: true };
  const [off, on] = [{}, params].map((given) => converter(given, require));
  // A wiki link; and an image that is alone and has a title.
  const usesSyntax = ({ markdown, html }) =>
    /\[\[[^[\]]+\]\]/.test(markdown) || /^<p><img [^>]*title=[^>]*><\/p>$/m.test(html);
  const plain = examples.filter((example) => !usesSyntax(example));
  assert.ok(plain.length > 625, `${plain.length}`);
  // A text gets only the extensions whose marks it has, and this has them all.
  const marks =
    '[marks]: / "::: {. ~~~= [[ ![ :a: == 梨 markdown zjcall1 zjcall= mermaid"\n\n<!--\n: -->\n\n';
  for (const example of plain) {
    const markdown = example.markdown.replaceAll('→', '\t');
    for (const job of [{ markdown }, { markdown: marks + markdown }])
      assert.equal(on(job), off(job), `example ${example.number}`);
  }

  // Likewise through the whole step, as the inside of a file that the page includes.
  const texts = plain
    .map(({ markdown }) => markdown.replaceAll('→', '\t'))
    .filter((text) => !/^---|[ \t\n]\n$/.test(text));
  const site = simple(
    Object.fromEntries(
      texts
        .filter((_, n) => n % 4 === 0)
        .flatMap((text, n) => [
          [`src/${n}.md`, `{{< include "${n}.part" >}}\n`],
          [`src/${n}.part`, text],
        ]),
    ),
    withParams(params),
  );
  await site.build();
  for (const [name, html] of Object.entries(site.tree()))
    assert.equal(html, off({ markdown: texts[parseInt(name) * 4] }), texts[parseInt(name) * 4]);
});

test('the title of a tab is no summary', async () => {
  const site = simple(
    {
      'src/a.md': '::: tabs\n::: tab npm\nRun it.\n:::\n:::',
      'src/b.md': front('', '{{ fileContexts[0].summaryText }}'),
    },
    {
      preprocessors: ['yafm', 'summary'],
      formatters: ['markdown', 'swig'],
      options: { markdown: WRITING },
    },
  );
  await site.build();
  assert.equal(site.read('site/b.html'), '<p>Run it.</p>\n');
});
