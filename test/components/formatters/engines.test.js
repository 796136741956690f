const assert = require('node:assert/strict');
const { test } = require('node:test');
const { photo } = require('../../helpers/images');
const { Site, front, gruntfile, render, single } = require('../../helpers/site');

/** A site for the real command, of these entries. `more` is the rest of its section. */
const siteOf = (files, entries, more = '') =>
  new Site({
    ...files,
    'Gruntfile.js': gruntfile(
      `{ ${more} site: { files: [${entries.map((entry) => `{ dest: 'site', ${entry} }`)}] } }`,
    ),
  });

function treeFromGrunt(site) {
  const { status, output } = site.grunt();
  assert.ok(status === 0 && !output.includes('warning'), output);
  return site.tree();
}

const step = (engine, more = '') => `{ type: 'transform', engine: '${engine}', ${more} }`;

test('a step before markdown applies a layout in HTML after it, and one in Markdown before it', () => {
  const page = (layout) => front(`title: T${layout ? `\nlayout: ${layout}` : ''}`, '*{{title}}*');
  const site = siteOf(
    {
      'a.md': page(),
      'b.md': page('text'),
      'c.md': page('inner'),
      'd.md': page('spaced'),
      'e.md': page('indented'),
      'ff.md': page(),
      'swig.md': page(),
      'home.html': '{{ collections.posts[0].body|raw }}',
      'page.hbs': '<main>{{{body}}}</main>',
      'text.hbs': '# {{title}}\n{{{body}}}',
      'inner.hbs': front('layout: page', '{{{body}}}'),
      'spaced.hbs': '<div>\n\n{{{body}}}\n\n</div>',
      'indented.hbs': '<div>\n\n{{{body}}}\n\n    <hr>\n</div>',
      'named.md': '{{title}} {{{body}}}',
      'base.html': '<main>{{ body }}</main>',
    },
    [
      `name: 'posts', src: '?.md', layout: 'page', formatters: [${step('handlebars')}, 'markdown']`,
      `src: 'ff.md', layout: 'named.md', formatters: [${step('handlebars')}, 'markdown']`,
      `src: 'swig.md', layout: 'base', formatters: ['swig', 'markdown']`,
      `src: 'home.html'`,
    ],
  );
  const body = '<p><em>T</em></p>\n';
  const expected = {
    'a.html': `<main>${body}</main>`,
    'b.html': `<h1>T</h1>\n${body}`,
    'c.html': `<main>${body}</main>`,
    'd.html': `<div>${body}</div>`,
    'e.html': `<div>\n\n${body}\n\n    <hr>\n</div>`,
    'ff.html': '<p>T <em>T</em></p>\n',
    'swig.html': `<main>${body}</main>`,
    'home.html': body,
  };
  assert.deepEqual(treeFromGrunt(site), expected);
  site.write({ 'text.hbs': '<b>{{{body}}}</b>' });
  assert.deepEqual(treeFromGrunt(site), { ...expected, 'b.html': `<b>${body}</b>` });
});

const POSTS = {
  'posts/one.html': front('title: One & all\ndate: 2020-01-02\ntags: [x]'),
  'posts/two.html': front('title: Two\ndate: 2021-03-04'),
  'posts/old.html': front('title: Old\ndate: 2019-01-01'),
};

const USES = {
  handlebars: [
    '{{link}} {{link "two.html"}} {{absolute link}} {{slug title}} {{readingTime title}}',
    '{{#each (head (sortBy collections.posts "date" true) 2)}}{{title}} {{link}} {{date date "Y"}};{{/each}}',
    '{{jsonStringify title}} {{moment "2020-01-02" "MMM"}} {{image "p.png" 10}} {{> part}}',
  ],
  nunjucks: [
    '{{ link }} {{ "two.html"|link }} {{ link|absolute }} {{ title|slug }} {{ title|readingTime }}',
    '{% for p in collections.posts|sortBy("date", true)|head(2) %}{{ p.title }} {{ p.link }} {{ p.date|date("Y") }};{% endfor %}',
    '{{ title|jsonStringify }} {{ "2020-01-02"|moment("MMM") }} {{ "p.png"|image(10) }} {% include "part" %}',
  ],
};
const PARTS = {
  'handlebars/part.hbs': '{{#each (having collections.posts "tags" "x")}}{{link}}{{/each}}',
  'nunjucks/part.njk':
    '{% for p in collections.posts|having("tags", "x") %}{{ p.link }}{% endfor %}',
};

test('Handlebars and Nunjucks have our filters', async () => {
  const engines = Object.keys(USES);
  const pages = engines.map((name) => [
    `${name}.html`,
    front('title: A <b>', USES[name].join('\n')),
  ]);
  const site = siteOf(
    { ...POSTS, ...PARTS, ...Object.fromEntries(pages), 'p.png': await photo(20, 20) },
    [
      `name: 'posts', src: 'posts/*'`,
      ...engines.map(
        (name) => `src: '${name}.html', formatters: ${step(name, `partials: '${name}/*'`)}`,
      ),
    ],
    "options: { siteUrl: 'https://example.org' },",
  );
  const tree = treeFromGrunt(site);
  const image = Object.keys(tree).find((name) => !name.endsWith('.html'));
  for (const name of engines) {
    assert.deepEqual(tree[`${name}.html`].split('\n'), [
      `/${name}.html /two.html https://example.org/${name}.html a-b 1`,
      'Two /two.html 2021;One &amp; all /one.html 2020;',
      `"A \\u003cb\\u003e" Jan /${image} /one.html`,
    ]);
  }
});

for (const engine of Object.keys(USES)) {
  test(`${engine}: a page depends on the end of a chain of filters alone`, async () => {
    const formatters = { type: 'transform', engine, layout: 'l' };
    const site = new Site(
      { ...POSTS, 'a.html': '', 'b.html': '', 'l.html': USES[engine][1] },
      {
        site: {
          files: [
            { name: 'posts', src: 'posts/*', dest: 'site' },
            { src: '[ab].html', dest: 'site', formatters },
          ],
        },
      },
    );
    await site.build();
    site.write({ 'posts/old.html': front('title: Older\ndate: 2018-01-01') });
    assert.deepEqual((await site.build()).rendered, ['site/old.html']);
    site.write({ 'posts/old.html': front('title: New\ndate: 2022-01-01') });
    await site.build();
    for (const page of ['site/a.html', 'site/b.html'])
      assert.equal(site.read(page), 'New /old.html 2022;Two /two.html 2021;');
  });
}

const handlebars = (engineOptions) => ({
  formatters: { type: 'transform', engine: 'handlebars', engineOptions },
});

test("a variable, the engine's filter and the user's win over ours", async () => {
  const matter = 'image: [a, b]\nslug: Own\nitems: [{}]';
  const source =
    '{{slug}} {{slug "A B"}} {{#image}}{{.}}{{/image}}{{^date}}-{{/date}}{{image ""}}{{date ""}}';
  assert.equal(await render(front(matter, source), handlebars()), 'Own a-b ab-');
  assert.equal(
    await render(front(matter, '{{#each items}}{{slug}}{{/each}}'), handlebars({ compat: true })),
    'Own',
  );
  assert.equal(await render('{{> p}}', handlebars({ partials: { p: '{{slug "A B"}}' } })), 'a-b');

  const mine = () => 'mine';
  for (const entry of [
    handlebars({ helpers: { slug: mine } }),
    handlebars({ helpers: { helperMissing: mine } }),
    { ...handlebars(), options: { extraContext: { slug: mine } } },
  ])
    assert.equal(await render('{{slug "A"}}', entry), 'mine');

  const formatters = {
    type: 'transform',
    engine: 'nunjucks',
    engineOptions: { filters: { slug: mine } },
  };
  assert.equal(
    await render('{{ "A"|slug }} {{ "abc def"|truncate(5) }}', { formatters }),
    'mine abc...',
  );
});

test("a filter's error and warning are at its line, in a partial too", async () => {
  for (const [engine, include, link, date] of [
    ['handlebars', '{{> p}}', (name) => `{{link "${name}"}}`, '{{date "soon"}}'],
    ['nunjucks', '{% include "p" %}', (name) => `{{ "${name}"|link }}`, '{{ "soon"|date }}'],
  ]) {
    const siteWith = (source, part) =>
      single(front('t: 1', `${link('a.md')}\n${source}`), {
        formatters: { type: 'transform', engine, partials: 'parts/*' },
        files: { 'parts/p.html': front('u: 1', `\n${part}`) },
      });
    assert.match(
      await siteWith(link('a.mdd'), '').error(),
      /^src\/a.md:5: error: No page[^]*Did you mean/,
    );
    assert.match(await siteWith(include, link('nope')).error(), /^parts\/p.html:5: error: No page/);
    assert.match(
      (await siteWith(include, date).build()).warnings.join(),
      /^parts\/p.html:5: warning: "soon"/,
    );
  }
});

const LODASH = `exports.name = 'mine';
exports.inputFormats = ['tpl'];
exports.outputFormat = 'html';
exports.compile = (text, options) => require('lodash').template(text, options);`;

test('an engine may be a file of the project, and Handlebars and lodash wait for async helpers', () => {
  const helpers = `{
    upper: (text) => require('util').promisify((str, next) => setImmediate(next, null, str.toUpperCase()))(text),
    async now(options) { return options.fn(this); },
    async box(options) { await null; return '[' + options.fn(this) + ']'; },
  }`;
  const site = siteOf(
    {
      'a.tpl': front('title: Home', 'This is the <%= upper(title) %> page'),
      'l.tpl': '<%= upper("l") %>: <%= body %>',
      'b.hbs': front(
        'list: [a, b]',
        '{{#each list}}{{#box}}{{#box}}{{upper .}}{{/box}}{{#now}}{{upper "n"}}{{/now}}{{link "c.txt"}}{{/box}}{{/each}}{{upper "z"}}',
      ),
      'c.txt': 'c',
      'my.js': LODASH,
      'twice.mjs':
        "export default { name: 'twice', outputFormat: 'html', render: (text) => text + text };",
      'page.html': '({{ body }})',
    },
    [
      `src: 'a.tpl', layout: 'l', formatters: ${step('./my.js', `engineOptions: { imports: ${helpers} }`)}`,
      `src: 'b.hbs', formatters: ${step('handlebars', `engineOptions: { helpers: ${helpers} }`)}`,
      `src: 'c.txt', layout: 'page', formatters: ['swig', ${step('./twice.mjs')}]`,
    ],
  );
  assert.deepEqual(treeFromGrunt(site), {
    'a.html': 'L: This is the HOME page',
    'b.html': '[[A]N/c.html][[B]N/c.html]Z',
    'c.html': '(c)(c)',
  });
});

test('an async helper is called once for each use, and pages that wait keep their own values', async (t) => {
  const calls = [];
  const slow = async (value) => (calls.push(value), value);
  const { handlebars: library } = require('jstransformer-handlebars');
  library.registerHelper('slow', slow);
  t.after(() => library.unregisterHelper('slow'));
  const source = '{{slow basename}}{{slow 1}} {{absolute "#x"}}';
  const site = single(source, {
    ...handlebars(),
    src: '*.md',
    files: { 'src/b.md': source },
    options: { siteUrl: 'https://example.org' },
  });
  await site.build();
  assert.deepEqual(site.tree(), {
    'a.html': 'a1 https://example.org/a.html#x',
    'b.html': 'b1 https://example.org/b.html#x',
  });
  assert.deepEqual(calls.sort(), [1, 1, 'a', 'b']);
});

test("an edit to an engine's file is followed in one process, and its mistakes have a place", async () => {
  const site = single('<%= 1 %>', {
    formatters: { type: 'transform', engine: './my' },
    files: { 'my.js': LODASH },
  });
  await site.build();
  await site.write({ 'my.js': LODASH.replace('(text, options);', '(`${text}!`);') }).build();
  assert.equal(site.read('site/a.html'), '1!');
  assert.match(await site.write({ 'my.js': '\nnope();' }).error(), /^my.js:2: error: .*nope/);
  assert.match(await site.write({ 'my.js': 'exports.a = 1;' }).error(), /must be a jstransformer/);
  assert.match(await site.write({ 'my.js': null }).error(), /"\.\/my" does not exist/);
});

test("lodash's jstransformer does not carry one page's values over to the next", async () => {
  const compile =
    (text, { filename, ...kept }) =>
    (locals) =>
      require('lodash').template(text, { sourceURL: filename })(Object.assign(kept, locals));
  const site = single(front('note: a'), {
    src: '*.md',
    formatters: {
      type: 'transform',
      engine: { name: 'lodash', outputFormat: 'html', compile },
      layout: 'l',
    },
    files: { 'src/b.md': '', 'l.html': '<%= body %>(<%= obj.note %>)' },
  });
  await site.build();
  assert.deepEqual(site.tree(), { 'a.html': '(a)', 'b.html': '()' });
});
