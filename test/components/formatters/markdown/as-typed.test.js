const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { Site, front, gruntfile, single } = require('../../../helpers/site');

const MACROS = `{% macro box(text) %}<aside>{{ text }}</aside>{% endmacro %}
{% macro card() %}<a href="/"><div>c</div></a>{% endmacro %}
{% macro key(text) %}<kbd>{{ text }}</kbd>{% endmacro %}
{% macro open() %}<div>{% endmacro %}{% macro close() %}</div>{% endmacro %}`;

const CASES = {
  'braces with a list of choices are text': [
    ['photo{.jpg,.png}', '<p>photo{.jpg,.png}</p>'],
    ['# a {.js, .ts}\n- b{#x|#y}', '<h1>a {.js, .ts}</h1>\n<ul>\n<li>b{#x|#y}</li>\n</ul>'],
    ['a {.b-[1,2] title="c .d, e"}', '<p class="b-[1,2]" title="c .d, e">a</p>'],
  ],
  'two prices are no formula': [
    ['$2/kg or 3$/box', '<p>$2/kg or 3$/box</p>'],
    ['$5 to 10$, $2/g, 3.50$/box', '<p>$5 to 10$, $2/g, 3.50$/box</p>'],
    ['$7 mod 3$ $2x, 3$', /^<p><span class="katex">.* <span class="katex">/],
  ],
  'an escaped entity in a title or a target is text': [
    ['![a](a.svg "\\&copy;")', '<p><img src="a.svg" alt="a" title="&amp;copy;"></p>'],
    [
      '[&lt;](b\\&lt; "&copy; &copy\\; &\\#9; \\\\&copy;")',
      '<p><a href="b&amp;lt;" title="&copy; &amp;copy; &amp;#9; \\&copy;">&lt;</a></p>',
    ],
    ['[a]\n\n[a]: b "\\&copy;"', '<p><a href="b" title="&amp;copy;">a</a></p>'],
  ],
  'a tag that is alone on its line gets no <p> around a block': [
    ['{{ m.box("a") }}', '<aside>a</aside>'],
    [
      'a\n{{ m.box(1) }}\n{{ m.box(2) }}\nb',
      '<p>a</p>\n<aside>1</aside>\n<aside>2</aside>\n<p>b</p>',
    ],
    [
      '> {% if 1 %}{{ m.card() }}{% endif %}',
      '<blockquote>\n<a href="/"><div>c</div></a>\n</blockquote>',
    ],
    ['{{ m.open() }}\n\na\n\n{{ m.close() }}', '<div>\n<p>a</p>\n</div>'],
    ['{{ "<hr>"|raw }}\n\n{{ "<hr>" }}', '<hr>\n<p>&lt;hr&gt;</p>'],
    ['{{ m.key("a") }}', '<p><kbd>a</kbd></p>'],
    ['<p>{{ m.box("a") }}</p>', '<p><aside>a</aside></p>'],
  ],
  'wiki links': [
    ['[[seeds.pdf#page=3]]', '<p><a href="/seeds.pdf#page=3">seeds.pdf#page=3</a></p>'],
    ['[[old.html#Part_1|a]]', '<p><a href="/old.html#Part_1">a</a></p>'],
    ['![[p.png|A pear|200]]', '<p><img src="/p.png" alt="A pear" width="200"></p>'],
    ['![[p.png#dark|a|b|2x3]]', '<p><img src="/p.png#dark" alt="a|b" width="2" height="3"></p>'],
    ['[[../a]] [[./todo]]', '<p><a href="/a.html">../a</a> <a href="/in/todo.html">./todo</a></p>'],
    [
      '[[../todo.md#Now|a]] ![[../p.png]]',
      '<p><a href="/todo.html#now">a</a> <img src="/p.png" alt="p"></p>',
    ],
  ],
};

describe('Markdown that could be read in two ways', () => {
  const pages = Object.values(CASES).flat();
  const site = new Site({
    'Gruntfile.js': gruntfile(`{
      options: { markdown: { attributes: true, math: true, wikiLinks: true } },
      site: { files: [
        { cwd: 'src', src: 'in/*.md', dest: 'site', formatters: ['markdown', 'swig'] },
        { cwd: 'src', src: '*.md', dest: 'site', formatters: ['markdown', 'toc'] },
        { cwd: 'src', src: '*.{png,pdf,html}', dest: 'site', copy: true },
      ] } }`),
    ...Object.fromEntries(
      pages.map(([text], n) => [`src/in/${n}.md`, `{% import "m.html" as m %}\n\n${text}`]),
    ),
    'm.html': MACROS,
    'src/a.md': '',
    'src/todo.md': '## Now',
    'src/in/a.md': '',
    'src/in/todo.md': '',
    'src/old.html': '<p id="Part_1">',
    'src/p.png': 'png',
    'src/seeds.pdf': 'pdf',
  });
  const { status, output } = site.grunt();
  test('gives no warning', () => assert.ok(status === 0 && !/warning/.test(output), output));
  for (const [name, cases] of Object.entries(CASES)) {
    test(name, () => {
      for (const one of cases) {
        const html = site.read(`site/in/${pages.indexOf(one)}.html`).trim();
        if (one[1] instanceof RegExp) assert.match(html, one[1]);
        else assert.equal(html, one[1]);
      }
    });
  }
});

test('"render" is told the page and the key, also where two pages have the same text', async () => {
  const render = (text, { path, key = 'content' }) => `${text} of ${path}, ${key};`;
  const text = front('faq: [{ q: x }]', 'x');
  const site = single(text, {
    src: '*.md',
    files: { 'src/b.md': text, 'page.html': '{{ body }}{{ faq[0].q }}' },
    formatters: ['markdown', { type: 'swig', layout: 'page' }],
    options: { markdown: { render, keys: 'faq.*.q', cacheKey: '1' } },
  });
  await site.build();
  assert.deepEqual(site.tree(), {
    'a.html': 'x of src/a.md, content;x of src/a.md, faq.0.q;',
    'b.html': 'x of src/b.md, content;x of src/b.md, faq.0.q;',
  });
});

describe('tagsInKeys', () => {
  const siteWith = (footer, swig) =>
    single(front('title: A & B\ndata: { footer: ../footer.md }'), {
      files: { 'footer.md': footer, 'page.html': '{{ data.footer|raw }}' },
      preprocessors: ['yafm', 'data'],
      formatters: ['markdown', { type: 'swig', layout: 'page', ...swig }],
      options: { markdown: { keys: 'data.*', tagsInKeys: true } },
    });

  test('runs the tags in prose, and not those in code', async () => {
    const site = siteWith('{{ title }} `{{ title }}`');
    await site.build();
    assert.equal(site.read('site/a.html'), '<p>A &amp; B <code>{{ title }}</code></p>\n');
  });

  test('runs nothing under layoutOnly', async () => {
    const site = siteWith('{{ title }}', { layoutOnly: true });
    await site.build();
    assert.equal(site.read('site/a.html'), '<p>{{ title }}</p>\n');
  });

  test('reports a mistake in the file that has it', async () => {
    const error = await siteWith('a\n\nSo {{ title|nope }}!').error();
    assert.match(error, /footer\.md:3\b.*In "data\.footer": Unknown filter "nope"/);
  });
});
