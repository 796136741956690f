const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { gunzipSync } = require('node:zlib');
const { photo } = require('../../../helpers/images');
const { squeeze, testCases, WRITING } = require('../../../helpers/markdown');
const {
  LOADED,
  UNBUNDLED,
  Site,
  front,
  project,
  simple,
  single,
} = require('../../../helpers/site');

const OWN = {
  'codes/card.html':
    '<aside title="{{ args[0] }}"{% if args.wide %} class="wide"{% endif %}>{{ body }}</aside>\n',
  'codes/key.html': '<kbd>{% if body %}{{ body }}{% else %}{{ args[0] }}{% endif %}</kbd>\n',
  'codes/raw.html': '<pre>{{ text }}</pre>',
  'codes/args.html': '{{ args|json|raw }}',
  'codes/who.html': '{% set x = "own" %}{{ page.x }} {{ shop }} {{ page.basename|length > 0 }}',
  'codes/twice.html': '{{ body|upper|raw }}{{ body }}',
  'codes/ui/url.html': 'https://example.org/?a={{ args[0] }}&amp;b',
  'more/key.html': 'hidden by the first folder',
  'more/vimeo.html': 'own',
};
const card = (title, inside) => `<aside title="${title}">${inside}</aside>`;
const frame = (src, title) =>
  `<div><iframe src="${src}" title="${title}" loading="lazy" allow="autoplay; encrypted-media; picture-in-picture" allowfullscreen referrerpolicy="strict-origin-when-cross-origin" style="width: 100%; aspect-ratio: 16 / 9; border: 0"></iframe></div>`;

testCases(
  {
    'a call on its own lines is a block': [
      [
        'a\n{{< card "A" wide=true >}}\nKeep **cool**.\n{{< /card >}}\nb',
        '<p>a</p><aside title="A" class="wide"><p>Keep <strong>cool</strong>.</p></aside><p>b</p>',
      ],
      ['{{% card A wide=false %}}*a*{{% /card %}}', card('A', '<em>a</em>')],
      ['{{<key a>}}\n\n{{< card B />}}', `<kbd>a</kbd>${card('B', '')}`],
      ['a {{< card A >}}\n# b\n{{< /card >}} c', `<p>a </p>${card('A', '<h1>b</h1>')}<p>c</p>`],
    ],
    'a call in a sentence stays in it': [
      [
        '*a {{< key b >}}* {{< key >}}_c_\nd{{< /key >}}.',
        '<p><em>a <kbd>b</kbd></em> <kbd><em>c</em>\nd</kbd>.</p>',
      ],
      ['a {{< card A />}} b', `<p>a</p>${card('A', '')}<p>b</p>`],
      ['|a|\n|-|\n|{{< key "|" >}}|', /<td><kbd>\|<\/kbd><\/td>/],
      ['# {{< key a >}}', '<h1><kbd>a</kbd></h1>'],
    ],
    "a call can be a link's target, or in an attribute": [
      [
        '[a]({{< ui/url 1 >}} "{{< key b >}}") [c]\n\n[c]: <{{% ui/url 2 %}}>',
        '<p><a href="https://example.org/?a=1&amp;b" title="b">a</a> <a href="https://example.org/?a=2&amp;b">c</a></p>',
      ],
      ['<a href="{{< ui/url 1 >}}">a</a>', '<p><a href="https://example.org/?a=1&amp;b">a</a></p>'],
    ],
    'calls nest in each other, and in lists, quotes, boxes and HTML': [
      [
        '{{< card A >}}\n    {{< card B >}}\n        a\n\n        - b\n    {{< /card >}}\n{{< /card >}}',
        card('A', card('B', '<p>a</p><ul><li>b</li></ul>')),
      ],
      [
        '1. a\n   {{< card A >}}\nb\n\nc\n{{< /card >}}\n2. {{< key d >}}',
        `<ol><li>a${card('A', '<p>b</p><p>c</p>')}</li><li><kbd>d</kbd></li></ol>`,
      ],
      [
        '> {{< card\n>   "A" >}}\n> a\n>\n> > b\n> {{< /card >}}',
        `<blockquote>${card('A', '<p>a</p><blockquote><p>b</p></blockquote>')}</blockquote>`,
      ],
      [
        '::: details\n{{< card A >}}\n::: details\na\n:::\n{{< /card >}}\n:::',
        /^<details>.*<aside title="A"><details>.*<p>a<\/p><\/details><\/aside><\/details>$/,
      ],
      [
        '<div>\n    {{< card A >}}\n    *a*\n\n    b\n    {{< /card >}}\n    *c*\n</div>',
        `<div>\n    ${card('A', '<p><em>a</em></p><p>b</p>')}    *c*</div>`,
      ],
      [
        '{{< card A >}}\n[a][b][^1]\n{{< /card >}}\n\n[b]: c\n[^1]: d',
        /^<aside title="A"><p><a href="c">a<\/a><sup>.*<\/aside><section/,
      ],
    ],
    "a block can start a footnote or a term's meaning": [
      [
        'a[^long]\n\n[^long]: {{< card A >}}\n    b\n\n    c\n    {{< /card >}}',
        /<\/sup><\/p><section.*<li id="footnote-long"><aside title="A"><p>b<\/p><p>c<\/p><\/aside>/,
      ],
      [
        'a[^1][^2]\n\n[^1]: {{< include "guide/b.txt" >}}\n[^2]: d',
        /<\/sup><\/p><section.*<li id="footnote-1"><p><em>b<\/em><\/p><p>c .*"footnote-2"><p>d/,
      ],
      [
        'T\n: {{< include "guide/b.txt" >}}',
        '<dl><dt>T</dt><dd><p><em>b</em></p><p>c</p></dd></dl>',
      ],
    ],
    'an indent that only shows nesting makes no code of a call': [
      [
        'a\n    {{< card A >}}\n    b\n\n    c\n    {{< /card >}}',
        `<p>a</p>${card('A', '<p>b</p><p>c</p>')}`,
      ],
      [
        '{% if x %}\n\n  {% if x %}\n\n    {{< key a >}}\n\n  {% endif %}\n\n{% endif %}',
        '<kbd>a</kbd>',
      ],
      [
        '<div>\n    {{< include "guide/b.txt" >}}\n</div>',
        '<div>\n    <p><em>b</em></p><p>c</p></div>',
      ],
      ['a\n    {{< include "guide/b.txt" >}}', '<p>a</p><p><em>b</em></p><p>c</p>'],
    ],
    'a call in a comment does not run': [
      ['a{# {{< nope >}} #}', '<p>a</p>'],
      ['<!--\n{{< nope >}}\n-->\n*a*', '<!--\n{{&lt; nope &gt;}}\n--><p><em>a</em></p>'],
    ],
    'code shows a call as typed': [
      [
        '`{{< nope >}}` `{{<` `{{</* a */>}}`',
        '<p><code>{{&lt; nope &gt;}}</code> <code>{{&lt;</code> <code>{{&lt; a &gt;}}</code></p>',
      ],
      [
        '{{< card A >}}\n```\n{{< /card >}} {{%/* /a */%}}\n```\n{{< /card >}}',
        card('A', '<pre><code>{{&lt; /card &gt;}} {{% /a %}}</code></pre>'),
      ],
      ['    {{< nope >}}', '<pre><code>{{&lt; nope &gt;}}</code></pre>'],
      ['{{</* a "*b*" */>}} \\{{< c >}}', '<p>{{&lt; a &quot;*b*&quot; &gt;}} {{&lt; c &gt;}}</p>'],
      ['{% raw %}{{< nope >}}{% endraw %}', '<p>{{&lt; nope &gt;}}</p>'],
    ],
    'a template sees args, text, the page and the data': [
      [
        '{{< args a "b \\"c\\"" `d\n"e"` n=2 v=1.10 is=true s="true" to=/a/ __proto__=1 >}}',
        '{"0":"a","1":"b \\"c\\"","2":"d\\n\\"e\\"","n":2,"v":"1.10","is":true,"s":"true","to":"/a/","__proto__":1}',
      ],
      [
        '- {{< raw >}}\n  *a* [[b]] {{ x }}\n    {{< nope >}}\n  {{< /raw >}}',
        '<ul><li><pre>*a* [[b]] {{ x }}\n  {{&lt; nope &gt;}}</pre></li></ul>',
      ],
      ['{{< who >}}\n{{ x }}', 'X Orchard true<p>X</p>'],
      ['{{< vimeo 1 >}}', 'own'],
    ],
    "Swig's tags run in the inside, and never in an argument": [
      [
        '{% for n in [1, 2] %}\n{{< card "{{ n }}<" >}}\n{{ n }} `{{ n }}`\n{{< /card >}}\n{% endfor %}',
        [1, 2].map((n) => card('{{ n }}&lt;', `<p>${n} <code>{{ n }}</code></p>`)).join(''),
      ],
      ['{{< twice >}}a {{ x|lower }}{{< /twice >}}', 'A xa x'],
    ],
    'the built-in ones': [
      [
        '{{< figure src="pear.jpg" caption="A *ripe* pear" >}}',
        '<figure><img src="pear.jpg" alt="A ripe pear"><figcaption>A <em>ripe</em> pear</figcaption></figure>',
      ],
      [
        '{{< figure src=a.png alt="<" width=2 class=b link=c title="<d>" caption="1. <e> `<f>` {{ x }}" attr=G attrlink=h >}}',
        '<figure class="b"><a href="c"><img src="a.png" alt="&lt;" width="2"></a><figcaption><strong>&lt;d&gt;</strong> 1. &lt;e&gt; <code>&lt;f&gt;</code> {{ x }} <a href="h">G</a></figcaption></figure>',
      ],
      [
        '{{< details summary="``` <b> `` [a](b`) <i> ` <https://c.org>" />}}',
        '<details><summary>``` &lt;b&gt; `` <a href="b%60">a</a> &lt;i&gt; ` <a href="https://c.org">https://c.org</a></summary></details>',
      ],
      ['{{< youtube a-1 >}}', frame('https://www.youtube-nocookie.com/embed/a-1', 'YouTube video')],
      [
        '{{< youtube id=a title=T start=3 autoplay=true >}}',
        frame('https://www.youtube-nocookie.com/embed/a?autoplay=1&amp;start=3&amp;mute=1', 'T'),
      ],
      [
        '{{< video src=a.mp4 poster=a.png >}}',
        '<video src="a.mp4" poster="a.png" preload="metadata" controls></video>',
      ],
      [
        '{{< details summary="*Why*" open=true >}}\na\n{{< /details >}}',
        '<details open><summary><em>Why</em></summary><p>a</p></details>',
      ],
      [
        '{{< highlight go "hl_Lines=2, style=emacs" >}}\n```{{ x }}```\n\t<\n{{< /highlight >}}',
        '<pre><code class="language-go">```{{ x }}```\n<mark>\t&lt;</mark></code></pre>',
      ],
      [
        'a {{< highlight go "hl_inline=true" >}}*b*{{< /highlight >}}',
        '<p>a <code class="language-go">*b*</code></p>',
      ],
      [
        '{{< highlight md >}}\n{{</* a */>}} {{< b >}}\n{{< /highlight >}}',
        '<pre><code class="language-md">{{&lt; a &gt;}} {{&lt; b &gt;}}</code></pre>',
      ],
      ['{{< param x >}}, {{% param "shop" %}}', '<p>X, Orchard</p>'],
      [
        '{{< ref "Guide/SETUP#b" >}} {{< ref "./GUIDE" >}}',
        '<p>/guide/setup.html#b /guide/_index.html</p>',
      ],
      ['{{< param X >}}, {{< param Shop >}}', '<p>X, Orchard</p>'],
      [
        '[a]({{< ref "/guide/setup#b" >}}) [a]({{< relref path="guide/" >}}) [a]({{< ref "setup.md" >}}) [a]({{< ref "#c" >}})',
        '<p><a href="/guide/setup.html#b">a</a> <a href="/guide/_index.html">a</a> <a href="/guide/setup.html">a</a> <a href="#c">a</a></p>',
      ],
    ],
    'a likely mistake is a warning at its line': [
      ['a\n\n{{< card A >}}\nb', /<p>b<\/p>$/, /^3\b.*"card" is never closed/],
      ['`{{<`\n\nb {{< c', '<p><code>{{&lt;</code></p><p>b {{&lt; c</p>', /^3\b.*never closed/],
      ['\n{{< figure src=a.png captoin=b >}}', /^<figure>/, /^2\b.*no argument "captoin"/],
      ['\n{{< include guide/b.txt lines=1 >}}', /<p>c<\/p>$/, /^2\b.*no argument "lines"/],
      ['{{< card\n A >}}\n\n[[none]]\n{{< /card >}}', card('A', '<p>none</p>'), /^4\b.*"none"/],
      ['\n{{< highlight c "hl_lines=2" >}}\na\n{{< /highlight >}}', /^<pre>/, /^2\b.*no line 2/],
    ],
  },
  {
    files: {
      ...OWN,
      'src/guide/b.txt': '*b*\n\nc',
      'src/guide/setup.md': '',
      'src/guide/_index.md': '',
    },
    options: {
      extraContext: { shop: 'Orchard' },
      markdown: { ...WRITING, shortcodes: ['codes', 'more'] },
    },
    entry: { src: '**/*.md' },
  },
);

function siteOf(text, files, { options, ...entry } = {}) {
  return single(text, {
    files: { ...OWN, ...files },
    formatters: ['markdown', 'swig'],
    options: { ...options, markdown: { shortcodes: 'codes', ...options?.markdown } },
    ...entry,
  });
}

async function page(...given) {
  const site = siteOf(...given);
  assert.deepEqual((await site.build()).warnings, []);
  return squeeze(site.read('site/a.html'));
}

describe('an error names its file and line', () => {
  const nested = (depth) =>
    `${'{{< card A >}}\n'.repeat(depth)}a\n${'{{< /card >}}\n'.repeat(depth)}`;
  for (const [text, expected, files] of [
    ['a\n{{< crad >}}', /a\.md:5\b.*Unknown shortcode "crad"[^]*Did you mean "card"/],
    [
      '{{< card A >}}\n  > {{< key >}}\n  >\n  > {{< ref no >}}\n  > {{< /key >}}\n{{< /card >}}',
      /a\.md:7\b.*"no" is no page/,
    ],
    [
      '{{< card A >}}\n{{< key >}}\n{{< /card >}}\n{{< /key >}}',
      /a\.md:7\b.*closes no shortcode "key"/,
    ],
    ['\n{{< figure src="a >}}', /a\.md:5\b.*cannot be read/],
    ['{{< figure >}}', /a\.md:4\b.*needs the argument "src"/],
    ['{{< youtube "https://a/b" >}}', /a\.md:4\b.*no id of a video/],
    ['{{< param fileContexts >}}', /a\.md:4\b.*cannot be printed/],
    ['{{< param nope >}}', /a\.md:4\b.*"nope"/],
    ['{{< card\nA >}}\n{{ 1 }}\n{{ 1|nope }}\n{{< /card >}}', /a\.md:7\b.*Unknown filter/],
    ['{{< bad >}}', /codes\/bad\.html:2\b.*Unknown filter/, { 'codes/bad.html': '\n{{ 1|nope }}' }],
    [nested(21), /a\.md:24\b.*limit of 20/],
    [
      '{{< self >}}',
      /limit of 20/,
      {
        'codes/self.html':
          '{{ "{{< self >" + "}" + "}" }}{% set a = "{" + "{< self >}" + "}" %}{{ a|markdown }}',
      },
    ],
  ]) {
    test(String(expected), async () =>
      assert.match(await siteOf(front('a: 1', text), files).error(), expected),
    );
  }
});

describe('wherever the step is in its chain', () => {
  const text = '{{< card "{{ 1 }}" >}}\n{{ 2 }}\n{{< /card >}}';
  const shown = card('{{ 1 }}', '<p>{{ 2 }}</p>');
  test('calls run with no swig step, under layoutOnly and with template: false', async () => {
    assert.equal(await page(text, {}, { formatters: 'markdown' }), shown);
    assert.equal(await page(text, {}, { options: { swig: { layoutOnly: true } } }), shown);
    assert.equal(await page(front('template: false', text)), shown);
  });

  test('a swig step before it leaves the calls alone', async () => {
    assert.equal(
      await page(text, {}, { formatters: ['swig', 'markdown'] }),
      card('{{ 1 }}', '<p>2</p>'),
    );
  });

  test('tagsInCode runs no call in code', async () => {
    const html = await page(
      '`{{< a >}} {{ 1 }}`',
      {},
      { options: { markdown: { tagsInCode: true } } },
    );
    assert.equal(html, '<p><code>{{&lt; a &gt;}} 1</code></p>');
  });

  test("a template has the swig step's filters, which may be async, and the filter markdown", async () => {
    const files = { 'codes/late.html': '{{ args[0]|late }} {{ text|markdown }} {{ "a.md"|link }}' };
    const options = { swig: { filters: { late: async (value) => `${value}!` } } };
    const html = await page('{{< late a >}}*{{< late b />}}*{{< /late >}}', files, { options });
    assert.equal(html, 'a! <em>b!  /a.html</em> /a.html');
  });

  test('an argument cannot name a source as a template', async () => {
    const files = { 'codes/part.html': '{% include args[0] %}' };
    const site = siteOf('{{< part "src/a.md" >}}', files, {
      options: { swig: { layoutOnly: true } },
    });
    assert.match(await site.error(), /a page cannot run as code/);
  });

  test('vimeo asks not to be tracked', async () => {
    assert.equal(
      await page('{{< vimeo 12 >}}'),
      frame('https://player.vimeo.com/video/12?dnt=1', 'Vimeo video'),
    );
  });
});

describe('included Markdown', () => {
  test('is part of the page, without its front matter', async () => {
    const files = {
      'src/parts/b.md': front(
        'title: B',
        '## {{ title }}\n\n{{< include "c.md" >}}\n\n[ref]: /r\n',
      ),
      'src/parts/c.md': '{{< key c >}} `{{< include "b.md" >}}`\n',
    };
    assert.equal(
      await page(front('title: A', 'a\n{{< include "parts/b.md" >}}\n[ref]'), files),
      '<p>a</p><h2>A</h2><p><kbd>c</kbd> <code>{{&lt; include &quot;b.md&quot; &gt;}}</code></p><p><a href="/r">ref</a></p>',
    );
  });

  test('keeps the text between two rules, and may have a BOM and CRLF', async () => {
    const files = { 'b.md': '---\n\nb\n\n---\n', 'c.md': '\uFEFF---json\r\n{}\r\n---\r\nc\r\n' };
    assert.equal(
      await page('{{< include b.md >}}\n{{< include c.md >}}', files),
      '<hr><p>b</p><hr><p>c</p>',
    );
  });

  test('fits in a list, a quote, a table and a sentence', async () => {
    const files = {
      'two.md': 'a\n\nb\n',
      'items.md': '- b\n',
      'row.md': '|2|\n',
      'word.md': '*w*\n',
    };
    const text =
      '> - {{< include two.md >}}\n\n- a\n{{< include items.md >}}\n- {{< include word.md >}}!\n\n|1|\n|-|\n{{< include /row.md >}}';
    assert.equal(
      await page(text, files),
      '<blockquote><ul><li><p>a</p><p>b</p></li></ul></blockquote><ul><li>a</li><li>b</li><li><em>w</em>!</li></ul>' +
        '<table><thead><tr><th>1</th></tr></thead><tbody><tr><td>2</td></tr></tbody></table>',
    );
  });

  test('has its relative links counted from its own file', async () => {
    const part = [
      '[a](../b.md#c) ![d](<e f.png>) [g] [h](/i) [j](#k) [l](https://m/n) <img src="o.png"> `[p](q)` \\[r\\](s) [t]({{ 1 }})',
      '{{< figure src="u.png" >}}',
      '{{< raw >}}<a href="v">{{< /raw >}}',
      '[g]: w/',
    ].join('\n\n');
    const html = await page('{{< include "parts/x/p.md" >}}', { 'src/parts/x/p.md': part });
    assert.deepEqual(html.match(/(?<=(?:href|src)=")[^"]+/g), [
      ...['parts/b.md#c', 'parts/x/e%20f.png', 'parts/x/w/', '/i', '#k', 'https://m/n'],
      ...['parts/x/o.png', '1', 'parts/x/u.png'],
    ]);
    assert.match(html, /<code>\[p\]\(q\)<\/code> \[r\]\(s\).*href=&quot;v&quot;/);
  });

  test('counts every spelling of a path, and what filters get from an argument, from its own file', async () => {
    const files = {
      'src/parts/p.md':
        '[a](\nb.png) [c] [d]((e).png)\n\n[c]:\n  f.png\n\n{{< figure src="g%20h.png" >}}\n{{< pic "pear.jpg" "b.md" >}}',
      'src/parts/pear.jpg': await photo(20, 10),
      'src/parts/b.md': '',
      'src/x/b.md': '',
      'src/cover.jpg': await photo(20, 20),
      'codes/pic.html':
        '<a href="{{ args[1]|link }}"></a><a href="pear"></a><img src="{{ args[0]|image(10) }}"><img src="{{ "cover.jpg"|image(10) }}">',
    };
    const html = await page('{{< include "parts/p.md" >}}', files, { src: '**/{a,b}.md' });
    assert.deepEqual(html.replace(/-\w{8}\./g, '.').match(/(?<=(?:href|src)=")[^"]+/g), [
      ...['parts/b.png', 'parts/f.png', 'parts/(e).png', 'parts/g%20h.png'],
      ...['/parts/b.html', 'pear', '/images/pear-10x5.webp', '/images/cover-10x10.webp'],
    ]);
  });

  const outer = {
    'parts/b.md': front('a: 1', '\n- {{< card A >}}\n  {{< include "c.md" >}}\n  {{< /card >}}'),
  };
  for (const [text, expected] of [
    ['{{< nope >}}', /Unknown shortcode/],
    ['{{ 1|nope }}', /Unknown filter/],
    ['{% if 1 %}', /never closed/],
    ['$\\nope$', /Invalid formula/],
    ['{{< include "d.md" >}}', /no file "d\.md"/],
    ['{{< include "b.md" >}}', /includes itself: parts\/b\.md → parts\/c\.md → parts\/b\.md/],
    ['![](no.png)', /no image/],
    ['{{< figure src="no.png" >}}', /no image/],
    ['[a](no.md)', /is no page/],
    ['[[no]]', /No page/],
    [':::tip', /not closed/],
  ]) {
    test(`reports ${text} at its own file and line`, async () => {
      const site = siteOf(
        `\`${text}\`\n\n{{< include "parts/b.md" >}}\n\n\`${text}\``,
        { ...outer, 'parts/c.md': front('a: 1', `a\n\n${text}`) },
        {
          formatters: ['markdown', 'toc', 'swig', 'images', 'links'],
          options: { markdown: { math: true, wikiLinks: true, alerts: true } },
        },
      );
      const { errors, warnings } = await site.attempt();
      const [head] = [...errors, ...warnings].join('\n').split('\n');
      assert.match(head, /parts\/c\.md:6\b/);
      assert.match(head, expected);
    });
  }

  test('is refused past the limits', async () => {
    const chain = (length, copies) =>
      Object.fromEntries(
        Array.from({ length }, (_, n) => [
          `${n}.md`,
          n + 1 < length ? `{{< include ${n + 1}.md >}}\n`.repeat(copies) : 'a',
        ]),
      );
    const text = '{{< include 0.md >}}';
    assert.equal(await page(text, chain(20, 1)), '<p>a</p>');
    assert.match(await siteOf(text, chain(21, 1)).error(), /19\.md:1\b.*limit of 20/);
    assert.match(await siteOf(text, chain(15, 9)).error(), /limit of 2,000 files/);
    assert.match(
      await siteOf(text, { '0.md': 'a'.repeat(5_000_001) }).error(),
      /a\.md:1\b.*limit of 5 million/,
    );
  });

  test('warns if it is a hidden page', async () => {
    const files = { 'src/b.md': front('draft: true', 'b'), 'src/c.md': 'c' };
    const site = siteOf('{{< include c.md >}}\n{{< include b.md >}}', files, { src: '*.md' });
    const { warnings } = await site.build();
    assert.match(warnings.join(), /^[^\n]*a\.md:2\b.*src\/b\.md is hidden/);
    assert.equal(warnings.length, 1);
    site.write({ 'src/b.md': 'b' });
    assert.deepEqual((await site.build()).warnings, []);
  });
});

describe('included code', () => {
  const files = {
    'lib/a.ts':
      'top\nclass {\n  // #region setup\n  let a = "{{ 1 }}<";\n    /* region inner */\n\t```\n  <!-- endregion -->\n  // endregion\n}\n',
    'lib/b.py': 'def f():\n    # region größe-b\n    x\n      y\n    #endregion\n',
  };
  const fence = (info) => `\`\`\`${info}\n\`\`\``;
  const code = (language, text) => `<pre><code class="language-${language}">${text}</code></pre>`;

  test('shows a file, some of its lines or a region, and runs nothing in it', async () => {
    const text = [
      fence('js include="../lib/a.ts" lines="1,4"'),
      `- ${fence('include=lib/b.py region="größe-b"').replace('\n', '\n  ')}`,
      fence('ts include="lib/a.ts" region=setup'),
      fence('{.py include="lib/b.py" lines=3-4}'),
      `\`\`\`\`\n${fence('include="none"')}\n\`\`\`\``,
    ].join('\n\n');
    assert.equal(
      await page(text, files, { options: { markdown: { tagsInCode: true } } }),
      code('js', 'top\n  let a = &quot;{{ 1 }}&lt;&quot;;') +
        `<ul><li>${code('py', 'x\n  y')}</li></ul>` +
        code('ts', '  let a = &quot;{{ 1 }}&lt;&quot;;\n\t```') +
        code('py', 'x\n  y') +
        '<pre><code>```include=&quot;none&quot;\n```</code></pre>',
    );
  });

  test('is highlighted, and takes the other settings of a fence', async () => {
    const markdown = { highlight: true, codeTitles: true };
    const html = await page(fence('py title="b" include="lib/b.py" {1}'), files, {
      options: { markdown },
    });
    assert.match(html, /^<figure><figcaption>b<.*<mark><span class="hljs-keyword">def/);
  });

  for (const [info, expected] of Object.entries({
    'include="../lib/a.tx"': /no file[^]*Did you mean "a\.ts"/,
    'include="lib/b.py" lines="4-6"': /no line 6: it ends at line 5/,
    'include="lib/b.py" lines="3-2"': /no line number or range/,
    'include="lib/a.ts" region="setpu"': /no region "setpu"[^]*Did you mean "setup"/,
  })) {
    test(`${info} is an error`, async () => {
      const error = await siteOf(`a\n\n${fence(info)}`, files).error();
      assert.match(error, /a\.md:3\b/);
      assert.match(error, expected);
    });
  }
});

test('under layoutOnly, neither kind of include reaches a dotfile or leaves the project', async () => {
  const files = {
    '.env': 'secret',
    '../outside.md': 'secret',
    '.git/a.md': 'secret',
    'site/old.html': 'secret',
  };
  const site = siteOf('', files, { options: { swig: { layoutOnly: true } } });
  fs.symlinkSync(site.path('.env'), site.path('src/link.md'));
  for (const [path, why] of Object.entries({
    '../.env': /dotfile/,
    '/.git/a.md': /dotfile/,
    'link.md': /dotfile/,
    '../../outside.md': /outside the project/,
    '../../none.md': /outside the project/,
    '../site/old.html': /built site/,
    [site.path('../outside.md')]: /no file/,
  })) {
    for (const text of [`{{< include "${path}" >}}`, `\`\`\` include="${path}"\n\`\`\``])
      assert.match(await site.write({ 'src/a.md': text }).error(), why, text);
  }
});

test('an edit renders exactly the pages that use the file', async () => {
  const site = simple(
    {
      ...OWN,
      'src/a.md': '{{< key a >}}',
      'src/b.md': '{{< include "part.md" >}}',
      'src/c.md': '``` include="code.js"\n```',
      'src/d.md': '{{< youtube a >}}',
      'part.md': '{{< card A />}}',
      'code.js': '1',
    },
    { formatters: ['markdown', 'swig'], options: { markdown: { shortcodes: 'codes' } } },
  );
  await site.build();
  for (const [path, pages] of Object.entries({
    'codes/key.html': ['a'],
    'codes/card.html': ['b'],
    'part.md': ['b'],
    'code.js': ['c'],
    'codes/youtube.html': ['d'],
    'codes/unused.html': [],
  })) {
    const { rendered } = await site.write({ [path]: 'new' }).build();
    assert.deepEqual(
      rendered,
      pages.map((name) => `site/${name}.html`),
      path,
    );
    for (const name of pages) assert.match(site.read(`site/${name}.html`), /new/);
  }
});

test('later steps and other pages see what calls and includes give', async () => {
  const site = simple(
    {
      ...OWN,
      'src/a.md': '{{< include "../parts/p.md" >}}',
      'parts/p.md':
        '{{< card A >}}\nSee [b](../src/b.md).\n\n## Store {#keep}\n{{< /card >}}\n{{< figure src="pear.jpg" >}}',
      'parts/pear.jpg': await photo(20, 10),
      'src/b.md': '[[a#Store]] {{ fileContexts[0].summaryText }}',
      'page.html': '{{ body }}{{ toc|raw }}{% for p in backlinks %}from {{ p.link }}{% endfor %}',
    },
    {
      layout: 'page',
      preprocessors: ['yafm', 'summary', 'backlinks'],
      formatters: ['markdown', 'toc', 'swig', 'images', 'links'],
      options: { markdown: { ...WRITING, shortcodes: 'codes' } },
    },
  );
  assert.deepEqual((await site.build()).warnings, []);
  assert.match(
    site.read('site/a.html'),
    /href="\/b\.html"[^]*src="[^"]*pear-20x10[^]*<a href="#keep">Store/,
  );
  assert.match(
    site.read('site/b.html'),
    /href="\/a\.html#keep">a#Store<\/a> See b\.[^]*from \/a\.html/,
  );
});

test('a feed and the search index have what calls give, and no line numbers', async () => {
  const text =
    '{{< card A >}}\nQuince {{< include w.txt >}}\n{{< /card >}}\n{{< video a.mp4 />}}\n```c linenums="77"\nx\n```';
  const site = new Site(
    { ...OWN, 'a.md': front('title: A\ndate: 2020-01-01', text), 'w.txt': 'jelly' },
    {
      options: {
        siteUrl: 'https://example.org',
        markdown: { shortcodes: 'codes', lineNumbers: true },
      },
      site: {
        files: [
          { name: 'posts', src: 'a.md', dest: 'site', formatters: ['markdown', 'swig'] },
          { dest: 'site/feed.xml', formatters: { type: 'feed', title: 'T' } },
          { dest: 'site/search', formatters: 'search' },
        ],
      },
    },
  );
  await site.build();
  assert.match(site.read('site/feed.xml'), /Quince jelly[^]*https:\/\/example\.org\/a\.mp4/);
  const fragment = Object.keys(site.tree()).find((name) => name.endsWith('.pf_fragment'));
  const indexed = gunzipSync(fs.readFileSync(site.path(`site/${fragment}`))).toString();
  assert.match(indexed, /"content":"[^"7]*Quince jelly\. x\.?"/);
});

test('with every param on, pages that use none of the syntax load none of its code', () => {
  const site = project(
    { 'src/a.md': '# A\n\n*b* {{ 1 }}\n\n```js\nc\n```' },
    `formatters: ['markdown', { type: 'toc', marker: true }, 'swig']`,
    `markdown: ${JSON.stringify({ ...WRITING, diagrams: true })}`,
  );
  const report = `${UNBUNDLED} process.on('exit', () => require('fs').writeFileSync('loaded', ${LOADED}.join()));`;
  site.write({ 'Gruntfile.js': site.read('Gruntfile.js') + report }).grunt();
  assert.match(site.read('loaded'), /markdown.convert\.js/);
  assert.doesNotMatch(
    site.read('loaded'),
    /assembly|shortcodes|containers|syntax.(?!index)|fences|gemoji|highlighter|formulas/,
  );
});
