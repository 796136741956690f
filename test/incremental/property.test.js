/** After any run of edits, a rebuild equals a clean build, with every component switched on. */
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setImmediate: nextTurn } = require('node:timers/promises');
const fc = require('fast-check');
const v = require('valibot');
const { Builder } = require('../../dist/lib/builder');
const { photo } = require('../helpers/images');
const { IS_LONG, runs } = require('../helpers/runs');
const { Site, fixture, front } = require('../helpers/site');

const links = (list) =>
  `{% for p in ${list} %}<a href="{{ p.link }}">{{ p.title }}</a>{% endfor %}`;

/** Each file that an edit can choose, with the texts that it can have. `null` is no file. */
const VARIANTS = {
  'theme/base.html': [
    `{{ site.name }}{{ "main.css"|link }}${links('collections.posts|sortBy("date", true)|head(2)')}{% block main %}{% endblock %}`,
    `<html><head></head>{{ link|absolute }}${links('backlinks')}{% block main %}{% endblock %}`,
    `{% set site.name = title %}{{ site.name }}${links('fileContexts|having("mood")')}{% block main %}{% endblock %}{% include "extra.html" ignore missing %}`,
  ],
  'theme/post.html': [
    `{% extends "base.html" %}{% block main %}{{ toc|raw }}{{ body }}{{ prev.title }}{{ next.mood }}${links('related')}${links('groupPages.tags')}{% endblock %}`,
    `{% extends "base.html" %}{% block main %}{{ summaryText }}{{ sections.aside|raw }}{{ next.summary }}{{ colour }}{{ data.n }}{{ translations.de.link }}{% endblock %}`,
    `{% for n in nav.siblings %}{{ n.title }}{{ n.active }}{{ n.context.mood }}{% endfor %}{{ body }}`,
  ],
  'pages/extra.html': [
    null,
    front('id: spot', '{{ "e.md"|link }}'),
    '{{ "spot"|link }}{{ "2022-02-02-c.md"|link }}',
    `${links('collections.posts|having("tags", "x")|sortBy("title")|tail(2)')}{{ site.deep.list|sort|first }}`,
  ],
  'pages/dot.png': [null, null, 'a rival for the name of the asset'],
  'stamps/one.txt': ['1', '11'],
  'local/base.html': [null, 'local {% block main %}{% endblock %}'],
  'local/post.html': [null, null, 'local {{ body }}'],
  'theme/extra.html': [
    null,
    '{{ menu.items }}',
    '{{ "dot.png"|link }}',
    '{% for p in collections.posts|head(2) %}{{ p|lateTitle }}{{ p.summaryText }}{% endfor %}',
    '{% for key, value in fileContexts[1] %}{{ key }}{% endfor %}',
  ],
  'site.json': [
    '{ "site": { "name": "One" } }',
    '{ "site": { "name": "Two" }, "colour": "grey" }',
    '{ "site": { "name": "One", "deep": { "list": [3, 2] } } }',
  ],
  'data/menu.yaml': ['items: [a]', 'items: [b, c]', null],
  'posts/defaults.yaml': [null, '"**": { colour: red }', '"*b*": { mood: calm, draft: true }'],
  'posts/2021-01-01-a.yaml': [null, 'colour: blue\ndata: /n.json'],
  'scripts/sum.mjs': [
    'import n from "../n.json" with { type: "json" }; export default async () => ({ n: n.n + 1 });',
    'export const n = 0;',
  ],
  'posts/2022-02-02-c.js': [
    null,
    'module.exports = () => ({ mood: require("../n.json").n, site: { deep: {} } });',
  ],
  'cards/01.2-x.yaml': ['title: X', 'site: { name: Own }', null],
  'cards/01.10-y.json': ['{ "title": "Y" }', '{ "order": 0, "site": { "deep": { "list": [] } } }'],
  'parts/r.hbs': [null, 'takes the name'],
  'parts/01-r.hbs': ['first', 'second'],
  'pages/head.html': [
    null,
    '{ "title": "A" };\n{{ title }}',
    '{\n"site": { "name": "B" }\n}{{ site|json }}',
  ],
  'n.json': ['{ "n": 1 }', '{ "n": 2 }'],
  'works.bib': [
    '@book{k, title = {First}, year = 1990}',
    '@book{k, title = {Second}, year = 1991}',
  ],
  'parts/p.hbs': ['{{site.name}}', '{{#each collections.posts}}{{title}}{{/each}}'],
  'parts/q.njk': ['one', '{{ menu.items }}'],
  'parts/v.less': ['@v: 1;', '@v: 2;'],
  'assets/dot.png': ['png', 'another png'],
  'assets/main.css': ['a { b: url(dot.png) }', 'a { c: d }'],
  'assets/app/two.js': [null, 'two'],
  'assets/app/.dependencies.json': [null, '{ "two.js": [] }', '{ "one.js": "zero.js" }'],
};
const FIXED = {
  'pages/index.html': front(
    'paginate: { from: posts, size: 2 }',
    '{% for p in pagination.items %}{{ p.summary|raw }}{% endfor %}{{ pagination.next.link }}',
  ),
  'pages/all.html':
    '{% for p in collections.posts %}{{ p.body|raw }}{% endfor %}{{ cite("k") }}{{ bibliography() }}',
  'tag.html': `{{ title }}${links('pagination.items')}`,
  'other/h.hbs': '{{> p}}{{> r}}',
  'theme/card.html': `{{ site|json }}{{ sum.n }}${links('collections.cards|sortBy("order")')}`,
  'other/n.njk': '{% include "parts/q.njk" %}',
  'other/s.less': '@import "../parts/v.less"; a { b: @v }',
  'assets/app/one.js': 'one',
  'assets/app/zero.js': 'zero',
};

const NAMES = [
  '2021-01-01-a.md',
  '2021-01-01-b.md',
  '2021-01-01-b.de.md',
  '2022-02-02-c.md',
  'deep/2020-03-03-d.md',
  'e.md',
  'deep/README.md',
  'deep/e.md',
];
const KEYS = {
  title: ['One', 'Two & 2'],
  tags: ['[x]', '[X, y]'],
  mood: ['glad'],
  site: ['{ deep: { list: [1] } }'],
  expires: ['2001-01-01'],
  date: ['2019-05-05', '2999-01-01', 'soon'],
  draft: ['true'],
  published: ['false'],
  order: ['1'],
  nav: ['false'],
  layout: ['base', 'false'],
  aliases: ['old-NAME'],
  permalink: ['/own/NAME/'],
};
const TEXTS = [
  'Plain.',
  `## Head\n\n${'Long *text*. '.repeat(60)}\n\n<!--more-->\n\nRest`,
  '{{ title }} `{{ x }}` [e](e.md) ![](../assets/dot.png) [up](/posts/e/)',
  '<<aside\n*side*\naside;\n{{ site.name }}[^1]\n\n[^1]: $x$\n\n```js\nlet a\n```',
  'Stamped: [[one]]\n\n[[NAME]]',
  '# Opening\n\n[a](/posts/a/) [c](2022-02-02-c.md)',
  '## Head {#own}\n\n:::tip "A"\nB\n: [[e|e]] [[Two & 2]] ![[dot.png]]{.x}\n:::\n\n```js title="a" {2}\na\n```',
  '## Head?\n\n> [!NOTE]\n> [[2021-01-01-b#Head]] [[2021-01-01-a#Head]] [[#Head]] [[spot|it]]',
  'Late: {{ fileContexts[1]|lateTitle }}',
  '{% if %}',
];

/** Adds a further output for each `[[name]]`: one that pages share, made by a query, or one of the page's own. */
const stamps = {
  cacheKey: '1',
  queries: {
    stamp: { keep: true, answer: async (_, __, site) => Buffer.from(site.read('stamps/one.txt')) },
  },
  format: (text, { title = '', srcPath }, _, site) =>
    text.replace(/\[\[(\w+)\]\]/g, (_, name) =>
      name === 'one'
        ? site.addOutput('site/stamps/one.bin', site.ask('stamp'))
        : site.addOutput(`site/stamps/${srcPath}.txt`, title),
    ),
};
const lateTitle = Object.assign(async (page) => (await nextTurn(), page.title), { cacheKey: '1' });
const schema = v.object({ colour: v.optional(v.string(), 'plain') });
const SYNTAX = {
  alerts: true,
  attributes: true,
  codeTitles: true,
  definitionLists: true,
  typographer: true,
  wikiLinks: true,
};
const OPTIONS = {
  linkPrefix: ['/', '/blog/'],
  timezone: ['UTC', 'Asia/Tokyo'],
  drafts: [false, true],
  mergeData: [false, true],
  indexNames: [['index'], ['index', 'README']],
  permalink: [{}, { pattern: ':slug', unique: true }],
  markdown: [{}, { highlight: true, math: true, footnotes: true, keys: 'sections.*' }, SYNTAX],
  toc: [{}, { ids: 'github', selfLinks: true }],
  links: [{}, { relative: true }],
};

function configWith(options) {
  const engine = (name, ext, more) => ({
    src: `other/*.${ext}`,
    dest: 'site',
    formatters: { type: 'transform', engine: name, partials: 'parts/*.hbs' },
    ...more,
  });
  return {
    options: {
      siteUrl: 'https://example.org',
      extraContext: 'site.json',
      dataFiles: ['data/*', 'scripts/*.mjs'],
      mergeData: true,
      yafm: { json: true },
      data: { scripts: true },
      swig: { root: ['local', 'theme'], filters: { lateTitle } },
      ...options,
    },
    site: {
      files: [
        {
          src: 'pages/*',
          dest: 'site',
          preprocessors: ['yafm', { type: 'bibliography', files: '*.bib' }, 'paginate'],
        },
        {
          name: 'posts',
          cwd: 'posts',
          src: '**/*.md',
          dest: 'site/posts',
          layout: 'post',
          formatters: ['markdown', stamps, 'toc', 'swig', 'links', 'meta'],
          preprocessors: [
            'yafm',
            'title',
            'filename',
            'defaults',
            'data',
            'schedule',
            'backlinks',
            { type: 'schema', schema },
            'sections',
            'summary',
            'languages',
            'permalink',
            'redirects',
            { type: 'sequence', sortBy: 'date' },
            'related',
            'nav',
          ],
        },
        {
          name: 'tags',
          src: 'tag.html',
          dest: 'site/tags',
          preprocessors: { type: 'paginate', from: 'posts', groupBy: 'tags', size: 1 },
        },
        {
          name: 'cards',
          src: 'cards/*',
          dest: 'site',
          layout: 'card',
          preprocessors: [
            { type: 'yafm', dataOnly: true },
            { type: 'filename', dotted: true },
          ],
        },
        engine('handlebars', 'hbs'),
        engine('nunjucks', 'njk'),
        engine('less', 'less', { outExt: '.css' }),
        {
          cwd: 'assets',
          src: '**',
          dest: 'site',
          copy: true,
          preprocessors: ['concat', 'fingerprint'],
        },
        { dest: 'site/feed.xml', formatters: { type: 'feed', title: 'T', limit: 2 } },
        { dest: 'site/sitemap.xml', formatters: { type: 'sitemap', size: 6 } },
      ],
    },
  };
}

/** Each clean build of this starts Pagefind, so it gets fewer runs. */
function searchedConfigWith(options) {
  const config = configWith(options);
  config.site.files.unshift({ dest: 'site/search', formatters: 'search' });
  return config;
}

/** `images` comes on with its option, since the first files have an image that is no real one. */
function picturedConfigWith({ images, ...options }) {
  const config = configWith({ ...options, images: { widths: [16, 32], ...images } });
  if (!images) return config;
  const [pages, posts] = config.site.files;
  pages.formatters = ['swig', 'images'];
  posts.formatters = ['markdown', 'toc', 'swig', 'images', 'links', 'meta'];
  return config;
}

/** With no component but the first three, which lets the cache skip most of pass 1 too. */
function plainConfigWith({ linkPrefix, timezone, drafts, markdown }) {
  const { options } = configWith({ linkPrefix, timezone, drafts, markdown });
  return {
    options,
    site: {
      files: [
        {
          name: 'posts',
          src: 'posts/**/*.md',
          dest: 'site',
          layout: 'post',
          formatters: ['markdown', stamps, 'swig'],
        },
        { src: 'pages/{all,extra}.html', dest: 'site' },
        { src: 'assets/*.css', dest: 'site', copy: true },
      ],
    },
  };
}

/** Past 100 pages, the cache tracks a field of all pages as one. */
function crowdedConfigWith(options) {
  const config = plainConfigWith(options);
  const crowd = Array.from({ length: 110 }, (_, n) => ({ title: `${n}`, date: new Date(n) }));
  const collect = () => crowd.map((context) => ({ content: '', context: { ...context } }));
  config.site.files.push({ name: 'posts', src: [], preprocessors: { collect } });
  return config;
}

const choice = (table) =>
  fc.constantFrom(
    ...Object.entries(table).flatMap(([key, values]) => values.map((value) => [key, value])),
  );
const name = fc.constantFrom(...NAMES);
const edit = fc.oneof(
  {
    weight: 3,
    arbitrary: fc.tuple(
      fc.constant('text'),
      name,
      fc.constantFrom(...TEXTS.slice(0, -1), ...TEXTS.slice(0, -1), ...TEXTS),
    ),
  },
  { weight: 4, arbitrary: fc.tuple(fc.constant('key'), name, choice(KEYS)) },
  { weight: 4, arbitrary: fc.tuple(fc.constant('file'), choice(VARIANTS)) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('rename'), name, name) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('delete'), name) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('option'), choice(OPTIONS)) },
  {
    weight: 1,
    arbitrary: fc.tuple(fc.constant('output'), fc.nat(), fc.constantFrom(null, 'edited')),
  },
);

/** A site, and what it is made from. */
class Model {
  posts = new Map(
    NAMES.slice(0, 4).map((name, n) => [
      name,
      { keys: { title: name, tags: '[x]' }, text: TEXTS[n] },
    ]),
  );
  options = {};

  constructor(configOf) {
    this.configOf = configOf;
    const first = Object.entries(VARIANTS).map(([path, [text]]) => [path, text]);
    this.site = new Site({ ...FIXED, ...Object.fromEntries(first) }, configOf({}));
    for (const name of this.posts.keys()) this.save(name);
  }

  save(name) {
    const post = this.posts.get(name);
    const matter = Object.entries(post?.keys ?? {}).map(
      ([key, value]) => `${key}: ${value.replace('NAME', name)}`,
    );
    this.site.write({ [`posts/${name}`]: post ? front(matter.join('\n'), post.text) : null });
  }

  apply([kind, first, second]) {
    if (kind === 'file') return this.site.write({ [first[0]]: first[1] });
    if (kind === 'option')
      return (this.site.config = this.configOf(
        Object.assign(this.options, { [first[0]]: first[1] }),
      ));
    if (kind === 'output') return (this.vandalise = [first, second]);

    const post = this.posts.get(first) ?? { keys: {}, text: '' };
    this.posts.set(first, post);
    if (kind === 'text') post.text = second;
    else if (kind === 'key' && post.keys[second[0]] === second[1]) delete post.keys[second[0]];
    else if (kind === 'key') post.keys[second[0]] = second[1];
    else this.posts.delete(first);
    if (kind === 'rename') this.posts.set(second, post);
    for (const name of kind === 'rename' ? [first, second] : [first]) this.save(name);
  }
}

/** `given` makes the config for a `Model`, or is another site with its `apply`. */
async function holds(given, rounds, isLasting, tally) {
  const model = typeof given === 'function' ? new Model(given) : given;
  const { site } = model;
  const builder = isLasting ? new Builder('site') : undefined;
  await site.build({ builder });
  for (const edits of rounds) {
    for (const one of edits) model.apply(one);
    const clean = await site.clean();
    // Only a file that is still built: a stale one that was edited is rightly left alone.
    const outputs = Object.keys(clean.tree).filter((path) => site.has(`site/${path}`));
    if (model.vandalise && outputs.length > 0)
      site.write({ [`site/${outputs[model.vandalise[0] % outputs.length]}`]: model.vandalise[1] });
    model.vandalise = undefined;

    const before = site.tree();
    const result = await site.attempt({ builder });
    const heads = (problems) =>
      problems
        .map((text) => text.split('\n')[0])
        .filter((head) => !head.includes('had pages'))
        .sort();
    assert.deepEqual(heads(result.errors), heads(clean.errors));
    assert.deepEqual(site.tree(), clean.errors.length > 0 ? before : clean.tree);
    if (clean.errors.length > 0) {
      tally.failed++;
      continue;
    }
    assert.deepEqual(heads(result.warnings), heads(clean.warnings));
    tally.rendered += result.rendered.length;
    tally.all += clean.rendered.length;
  }
}

for (const [label, configOf] of Object.entries({
  'every component': configWith,
  'the core alone': plainConfigWith,
  ...(IS_LONG && { search: searchedConfigWith, 'many pages': crowdedConfigWith }),
})) {
  test(`with ${label}, a rebuild equals a clean build`, async () => {
    const tally = { rendered: 0, all: 0, failed: 0 };
    const rounds = fc.array(fc.array(edit, { minLength: 1, maxLength: 2 }), {
      minLength: 8,
      maxLength: 10,
    });
    await fc.assert(
      fc.asyncProperty(rounds, fc.boolean(), (edits, isLasting) =>
        holds(configOf, edits, isLasting, tally),
      ),
      label === 'search' ? runs(5, 1, 3) : runs(25, 1, 3),
    );
    // A cache that was never used, or builds that all failed, would pass the rest of this test.
    assert.ok(tally.rendered > 0 && tally.rendered < tally.all * 0.6, JSON.stringify(tally));
  });
}

test("with every component, editing a post's text renders only the pages that read it", async () => {
  const model = new Model(configWith);
  await model.site.build();
  model.apply(['text', '2021-01-01-b.md', TEXTS[1].replace('Rest', 'More')]);
  assert.deepEqual((await model.site.build()).rendered, [
    'site/all.html',
    'site/posts/b/index.html',
  ]);
  model.apply(['text', '2021-01-01-a.md', 'Changed.']);
  assert.deepEqual((await model.site.build()).rendered, [
    'site/all.html',
    'site/feed.xml',
    'site/index.html',
    'site/posts/a/index.html',
  ]);
});

for (const isLasting of [false, true]) {
  test(`a rebuild follows names, top lists and shared outputs${isLasting ? ', within one process' : ''}`, async () => {
    const file = (path, variant) => ['file', [path, VARIANTS[path][variant]]];
    const rounds = [
      // A look-up that fails, then succeeds, then becomes ambiguous, and then means the other page.
      [file('pages/extra.html', 1)],
      [['text', 'deep/e.md', 'Plain.']],
      [['text', 'e.md', 'Plain.']],
      [['delete', 'deep/e.md']],
      // A page that enters the newest two, and leaves them.
      [['key', 'e.md', ['date', '2024-01-01']]],
      [['key', 'e.md', ['draft', 'true']], file('pages/extra.html', 3)],
      // An output that one page asks for, then two, then the other one, and then none.
      [['text', NAMES[0], TEXTS[4]]],
      [['text', NAMES[1], TEXTS[4]], file('stamps/one.txt', 1)],
      [['delete', NAMES[0]]],
      [['text', NAMES[1], 'Plain.']],
    ];
    const tally = { rendered: 0, all: 0, failed: 0 };
    await holds(configWith, rounds, isLasting, tally);
    assert.equal(tally.failed, 2);
  });
}

test('a rebuild follows wiki links to pages and to their headings', async () => {
  const [heads, linksToHeads] = TEXTS.filter((text) => /\[\[\w+\|/.test(text));
  const rounds = [
    [
      ['option', ['markdown', SYNTAX]],
      ['text', NAMES[0], linksToHeads],
      ['text', NAMES[3], heads],
    ],
    [['text', NAMES[1], heads]],
    [['option', ['toc', OPTIONS.toc[1]]]],
    [
      ['text', 'e.md', linksToHeads],
      ['key', NAMES[1], ['title', 'Two & 2']],
    ],
    [
      ['text', 'deep/e.md', 'Plain.'],
      ['key', NAMES[1], ['permalink', '/own/']],
    ],
    [
      ['delete', 'e.md'],
      ['text', NAMES[1], linksToHeads],
    ],
    [['key', NAMES[1], ['draft', 'true']]],
  ];
  const tally = { rendered: 0, all: 0, failed: 0 };
  await holds(configWith, rounds, false, tally);
  assert.equal(tally.failed, 0);
});

test('a rebuild follows pages into the search index, and out of it', async () => {
  const rounds = [
    [['key', NAMES[0], ['search', 'false']]],
    [
      ['text', NAMES[0], TEXTS[4]],
      ['key', NAMES[1], ['lang', 'fr']],
    ],
    [
      ['key', NAMES[0], ['search', 'false']],
      ['option', ['linkPrefix', '/blog/']],
    ],
    [
      ['file', ['stamps/one.txt', '11']],
      ['output', 0, null],
    ],
  ];
  const tally = { rendered: 0, all: 0, failed: 0 };
  await holds(searchedConfigWith, rounds, true, tally);
  assert.equal(tally.failed, 0);
});

test('with the generators dialect, a rebuild equals a clean build', async () => {
  /** Each swaps two texts in a file of the fixture, so that a second time undoes it. */
  const SWAPS = [
    ['content/posts/cones.md', 'Cones bend.', 'Cones [sag](/pottery/).'],
    ['content/posts/cones.md', '2024-03-05', '2023-03-05'],
    ['content/posts/centring.md', 'topic: wheel', 'topic: hands'],
    ['content/posts/trimming.md', 'title: Trimming', 'title: Turning\ndraft: true'],
    ['content/posts/raku.md', 'published: false', 'published: true'],
    ['content/links/spring.md', '2024-04-11', '2024-03-11'],
    ['content/links/spring.md', 'A recipe.', 'Two recipes.'],
    ['content/links/spring.md', 'How to flip them.', front('found: 2022-01-01\ndraft: 1', 'Old.')],
    ['content/links/winter.md', 'link: https://example.com/frost', 'draft: maybe'],
    ['content/links/winter.md', 'maybe', 'surely'],
    ['content/month.html', '{{ item.title }}', '{{ item.draft }}'],
    ['content/feeds/posts.xml', '{{ post.summary }}', '{{ post.content }}'],
    ['content/index.html', '{{ months.length }}', '{{ links|jsonStringify }}'],
    ['templates/post.html', 'Older', '{{ next.title }}{{ next.draft }}'],
    ['templates/page.html', '{{ shop }}', '{{ published }}{{ draft }}'],
  ];
  const modelOf = () => {
    const site = fixture('generators');
    const initConfig = ({ jstatic }) => (site.config = jstatic);
    require(site.path('Gruntfile.js'))({ initConfig, loadNpmTasks() {}, registerTask() {} });
    const apply = ([path, one, other]) => {
      const text = site.read(path);
      site.write({
        [path]: text.includes(one) ? text.replace(one, other) : text.replace(other, one),
      });
    };
    return { site, apply };
  };
  const tally = { rendered: 0, all: 0, failed: 0 };
  const edits = fc.array(fc.constantFrom(...SWAPS), { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(
      fc.array(edits, { minLength: 12, maxLength: 14 }),
      fc.boolean(),
      (rounds, isLasting) => holds(modelOf(), rounds, isLasting, tally),
    ),
    runs(5, 1, 3),
  );
  assert.ok(
    tally.failed === 0 && tally.rendered > 0 && tally.rendered < tally.all * 0.6,
    JSON.stringify(tally),
  );
});

test('a rebuild follows images, their names and their params', async () => {
  const [one, two] = [await photo(48, 32, 1), await photo(24, 48, 2)];
  const put = (path, bytes) => ['file', [path, bytes]];
  const texts = [
    'No image.',
    'A ![](a.jpg)\n\n<!--more-->\n\n![](/b.jpg)',
    'B ![[c.jpg]] <img src="{{ "b.jpg"|image(8, 8) }}">',
    '{% set site.name = 1 %}![](../assets/b.jpg)',
  ];
  const start = [
    ...['posts/a.jpg', 'assets/b.jpg', 'posts/x/c.jpg'].map((path) => put(path, one)),
    ...texts.map((text, n) => ['text', NAMES[n], text]),
    ['option', ['markdown', SYNTAX]],
    ['option', ['images', {}]],
  ];
  const paths = ['posts/a.jpg', 'assets/b.jpg', 'posts/b.jpg', 'posts/x/c.jpg', 'posts/y/c.jpg'];
  const params = [{}, { formats: ['webp', 'jpeg'] }, { widths: [16, 64] }, { dest: 'i' }];
  const ofImages = fc.constantFrom(
    ...paths.flatMap((path) => [one, two, two, null].map((bytes) => put(path, bytes))),
    ...NAMES.slice(0, 4).flatMap((name) => texts.map((text) => ['text', name, text])),
    ...params.map((value) => ['option', ['images', value]]),
    ...[0, 7, 11, 13].flatMap((n) => [null, 'edited'].map((text) => ['output', n, text])),
    put('posts/a.jpg', one.subarray(0, 900)),
    ['option', ['linkPrefix', '/blog/']],
    ['key', NAMES[1], ['draft', 'true']],
  );
  const tally = { rendered: 0, all: 0, failed: 0 };
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(ofImages, { minLength: 1, maxLength: 2 }), { minLength: 8, maxLength: 10 }),
      fc.boolean(),
      (rounds, isLasting) => holds(picturedConfigWith, [start, ...rounds], isLasting, tally),
    ),
    runs(5, 1, 3),
  );
  assert.ok(tally.rendered > 0 && tally.rendered < tally.all * 0.6, JSON.stringify(tally));
});

test('a rebuild follows shortcodes, and included Markdown and code', async () => {
  const FILES = {
    'codes/card.html': [
      '<aside>{{ args[0] }}{{ body }}</aside>',
      '<pre>{{ text }}{{ page.title }}{{ site.name }}</pre>',
      `{% include "inner.html" %}${links('collections.posts|sortBy("title")|head(1)')}{{ text|markdown }}`,
      '{{ 1|nope }}',
    ],
    'codes/inner.html': ['{{ menu.items }}', '{{ body }}'],
    'codes/figure.html': [null, 'own {{ args.src }}'],
    'parts/one.md': [
      '## Part\n\n{{< include "two.md" >}} [a](../posts/2021-01-01-a.md)',
      front('a: 1', '{{< card B >}}\n{{ title }} [[none]]\n{{< /card >}}'),
    ],
    'posts/parts/one.md': [null, null, 'Nearer.'],
    'parts/two.md': ['Two.', '{{< figure src="../assets/dot.png" >}}', '{{< include "one.md" >}}'],
    'parts/code.js': ['// region a\none\n// endregion', 'x\n// region a\ntwo\n// endregion', null],
    'site.json': VARIANTS['site.json'],
    'data/menu.yaml': VARIANTS['data/menu.yaml'],
  };
  const texts = [
    '{{< card A >}}\n*In* {{ title }}\n{{< /card >}}',
    '[TOC]\n\n{{< include "parts/one.md" >}}',
    '```js include="parts/code.js" region="a"\n```\n\n[[2021-01-01-b#Part]]',
    '{{< include "2021-01-01-a.md" >}}\n\n[b]({{< ref "2022-02-02-c" >}}) {{< param name >}} [c](./2022-02-02-c)',
    'Plain.',
  ];
  const start = [
    ...Object.entries(FILES).map(([path, [text]]) => ['file', [path, text]]),
    ...NAMES.slice(0, 4).map((name, n) => ['text', name, texts[n]]),
    ['option', ['markdown', { ...SYNTAX, shortcodes: 'codes' }]],
    ['option', ['toc', { marker: true }]],
    ['option', ['links', { loose: true }]],
  ];
  const post = fc.constantFrom(...NAMES.slice(0, 4));
  const edits = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constant('file'), choice(FILES)) },
    fc.tuple(fc.constant('text'), post, fc.constantFrom(...texts)),
    fc.tuple(
      fc.constant('key'),
      post,
      choice({ title: KEYS.title, draft: KEYS.draft, permalink: KEYS.permalink }),
    ),
  );
  const tally = { rendered: 0, all: 0, failed: 0 };
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(edits, { minLength: 1, maxLength: 2 }), { minLength: 8, maxLength: 8 }),
      fc.boolean(),
      (rounds, isLasting) => holds(configWith, [start, ...rounds], isLasting, tally),
    ),
    runs(10, 1, 3),
  );
  assert.ok(tally.rendered > 0 && tally.rendered < tally.all * 0.6, JSON.stringify(tally));
});

test('a rebuild follows what async filters read', async () => {
  const isLate = (text) => text?.includes('lateTitle');
  const rounds = [
    [
      ['text', NAMES[0], TEXTS.find(isLate)],
      ['file', ['theme/base.html', VARIANTS['theme/base.html'][2]]],
      ['file', ['theme/extra.html', VARIANTS['theme/extra.html'].find(isLate)]],
    ],
    [['key', NAMES[0], ['title', 'One']]],
    [['key', NAMES[1], ['title', 'Two & 2']]],
    [['file', ['pages/extra.html', front('title: New')]]],
  ];
  const tally = { rendered: 0, all: 0, failed: 0 };
  await holds(configWith, rounds, false, tally);
  assert.equal(tally.failed, 0);
});

test('a rebuild follows scripts, merged data, data-only pages and numbered partials', async () => {
  const file = (path, variant) => ['file', [path, VARIANTS[path][variant]]];
  const rounds = [
    [file('posts/2022-02-02-c.js', 1), file('theme/post.html', 1), file('pages/head.html', 2)],
    [file('n.json', 1), file('parts/r.hbs', 1)],
    [file('cards/01.2-x.yaml', 1), file('cards/01.10-y.json', 1), file('parts/r.hbs', 0)],
    [file('site.json', 2), file('scripts/sum.mjs', 1)],
    [['option', ['mergeData', false]], file('posts/2022-02-02-c.js', 0)],
  ];
  const tally = { rendered: 0, all: 0, failed: 0 };
  await holds(configWith, rounds, true, tally);
  assert.equal(tally.failed, 0);
});

// By itself, since to start the compilers for each clean build would double the time of the tests above.
test('with bundles, a rebuild equals a clean build', { skip: !IS_LONG }, async () => {
  const CODE = {
    'code/main.scss': ['@use "part";', '@import "loose"; a { b: url(../assets/dot.png) }', null],
    'code/_part.scss': [null, 'a { b: url(../stamps/one.txt) }', 'a { b: $none }'],
    'code/loose.scss': ['a { b: url(../assets/dot.png) }', '@use "part";'],
    'code/app.ts': ['import "./util"; import "./loose.scss";', 'var app: 1;', 'import "util";'],
    'code/util.ts': [null, 'f(1 as 1);'],
    'code/util/index.js': ['f(0);', 'import "../app";'],
    'parts/_part.scss': ['far { b: 1 }', 'far { b: url(gone.png) }'],
    'tsconfig.json': ['{ "compilerOptions": { "baseUrl": "code" } }', null],
    'assets/dot.png': VARIANTS['assets/dot.png'],
    'stamps/one.txt': VARIANTS['stamps/one.txt'],
  };
  const configOf = (options) => {
    const config = configWith(options);
    const preprocessors = [{ type: 'bundle', loadPaths: 'parts', sourcemap: true }, 'fingerprint'];
    config.site.files.unshift({
      cwd: 'code',
      src: '*',
      dest: 'site/code',
      copy: true,
      preprocessors,
    });
    return config;
  };
  const start = Object.entries(CODE).map(([path, [text]]) => ['file', [path, text]]);
  const edits = fc.array(fc.tuple(fc.constant('file'), choice(CODE)), {
    minLength: 1,
    maxLength: 2,
  });
  const tally = { rendered: 0, all: 0, failed: 0 };
  const settings = runs(3, 1, 3);
  await fc.assert(
    fc.asyncProperty(
      fc.array(edits, { minLength: 8, maxLength: 8 }),
      fc.boolean(),
      (rounds, isLasting) => holds(configOf, [start, ...rounds], isLasting, tally),
    ),
    settings,
  );
  assert.ok(tally.failed < settings.numRuns * 6, JSON.stringify(tally));
});
