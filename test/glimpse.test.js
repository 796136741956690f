const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Builder } = require('../dist/lib/builder');
const { photo } = require('./helpers/images');
const { front, simple } = require('./helpers/site');

const SOURCE = (text) => front('title: A', `${text}\n\n<!--more-->\n\nRest`);

async function glimpseAfter(source, more = {}, old = SOURCE('Old')) {
  const site = simple(
    {
      'src/a.md': old,
      'src/b.md': front('title: B'),
      'l.html': '{{ summaryText }} {{ next.title }} {{ "b.md"|link }} {{ body }}',
    },
    {
      preprocessors: ['yafm', 'summary', 'permalink', 'sequence'],
      formatters: ['markdown', 'swig'],
      layout: 'l',
      ...more,
    },
  );
  const builder = new Builder('site');
  await site.build({ builder });
  const before = site.write({ 'src/a.md': source }).tree('.');
  const glimpse = await builder.glimpse('src/a.md');
  assert.deepEqual(site.tree('.'), before);
  return { site, builder, glimpse };
}

test('a glimpse of a new text is the page that the build then writes', async () => {
  const { site, builder, glimpse } = await glimpseAfter(SOURCE('*New*'));
  const text = 'New B /b/ <p><em>New</em></p>\n<div id="more"></div><p>Rest</p>\n';
  assert.deepEqual(glimpse, { dest: 'site/a/index.html', text });
  await site.build({ builder });
  assert.equal(site.read('site/a/index.html'), text);
});

test('a glimpse takes what the last build found out about the site, but for what is kept', async () => {
  const asked = [];
  const query = (name, answer, keep) => ({
    keep,
    answer: (_, __, site) => (asked.push(name), answer(site.fileContexts)),
  });
  const step = {
    cacheKey: '1',
    queries: {
      count: query('count', (pages) => pages.length),
      reversed: query('reversed', (pages) => pages.toReversed()),
      nested: query('nested', (pages) => [{ page: pages[0] }]),
      text: query('text', (pages) => pages[0].body, true),
    },
    hasLayout: () => true,
    wrap: (_, __, ___, site) =>
      [
        site.ask('count'),
        site.ask('reversed').map(({ title, body }) => title + body),
        site.ask('nested')[0].page.body,
        site.ask('text'),
      ].join(' '),
  };
  const more = { preprocessors: 'yafm', formatters: step, layout: undefined };
  const { glimpse } = await glimpseAfter(front('title: A', 'New'), more);
  assert.equal(glimpse.text, '2 B,ANew New New');
  assert.deepEqual(asked, ['count', 'reversed', 'nested', 'text', 'nested', 'text']);
});

test('a list that is sorted by the text of pages is sorted again for a glimpse', async () => {
  const sorted = '{% for p in fileContexts|sortBy("summaryText") %}{{ p.title }}{% endfor %}';
  const files = { 'src/a.md': SOURCE('a'), 'src/b.md': front('title: B', 'b'), 'l.html': sorted };
  const entry = {
    preprocessors: ['yafm', 'summary'],
    formatters: ['markdown', 'swig'],
    layout: 'l',
  };
  const [site, builder] = [simple(files, entry), new Builder('site')];
  await site.build({ builder });
  assert.equal(site.read('site/a.html'), 'AB');
  site.write({ 'src/a.md': SOURCE('c') });
  assert.equal((await builder.glimpse('src/a.md')).text, 'BA');
});

test('there is a glimpse if the heading that gives the title is as it was', async () => {
  const preprocessors = ['yafm', 'title', 'schedule', 'summary', 'permalink'];
  const { glimpse } = await glimpseAfter('# Same\n\nNew', { preprocessors }, '# Same\n\nOld');
  assert.match(glimpse.text, /^New .*<p>New<\/p>/s);
});

test('there is no glimpse once a moment that the last build waited for has come', async (t) => {
  const due = Date.now() + 3_600_000;
  const format = (text, _, __, site) => text + site.isPast(new Date(due));
  const { glimpse, builder } = await glimpseAfter(SOURCE('New'), {
    formatters: [{ cacheKey: '1', format }, 'swig'],
  });
  assert.match(glimpse.text, /Restfalse$/);
  t.mock.method(Date, 'now', () => due);
  assert.equal(await builder.glimpse('src/a.md'), undefined);
});

const SIZES = {
  cacheKey: '1',
  collect: (pages) => (pages.forEach((page) => (page.context.size = page.content.length)), pages),
};
const QUOTING = [{ cacheKey: '1', format: (_, page, __, site) => site.read(page.srcPath) }, 'swig'];
const CLOCK = {
  cacheKey: '1',
  queries: { time: { answer: (_, __, site) => site.now.getTime() } },
  format: (_, __, ___, site) => `${site.ask('time')}`,
};
const LINKING = {
  cacheKey: '1',
  cachePreprocess: true,
  preprocess: (text, { link }) => text.replace('LINK', link),
};

for (const [name, source, more, old] of [
  ['a write to shared data', SOURCE('{% set next.title = "Z" %}')],
  ['a changed title', front('title: Z')],
  ['a page that became a draft', front('title: A\ndraft: true')],
  ['a mistake in the front matter', front('title: a: b')],
  ['a mistake in the text', SOURCE('{% if %}')],
  ['a removed source', null],
  ['a preprocessor that makes no promise', SOURCE('New'), { preprocessors: ['yafm', () => {}] }],
  ['a formatter that makes none', SOURCE('New'), { formatters: ['swig', (text) => text] }],
  ['a title that a heading gives', '# New', { preprocessors: ['yafm', 'title'] }, '# Old'],
  ['a heading that gave the title', 'Text', { preprocessors: ['yafm', 'title'] }, '# Old'],
  [
    'a value that `collect` takes from the text',
    SOURCE('Newer'),
    { preprocessors: ['yafm', SIZES] },
  ],
  ['a step that reads the source as a file', SOURCE('New'), { formatters: QUOTING }],
  [
    'a step that needs what `collect` has set',
    SOURCE('LINK'),
    { preprocessors: ['yafm', 'permalink', LINKING] },
  ],
  ['the time in a query', SOURCE('New'), { formatters: [CLOCK, 'swig'] }],
  ['the time of the build', SOURCE('{{ now }}')],
  ['a random number', SOURCE('{{ Math.random() }}')],
]) {
  test(`there is no glimpse with ${name}`, async () => {
    assert.equal((await glimpseAfter(source, more, old)).glimpse, undefined);
  });
}

test('a page with images has a glimpse, unless it needs a copy that the site lacks', async () => {
  const site = simple(
    {
      'src/a.md': 'Old ![](a.jpg)',
      'src/a.jpg': await photo(),
      'src/b.jpg': await photo(60, 60),
      'l.html': '{{ "a.jpg"|image(9) }} {{ body }}',
    },
    { formatters: ['markdown', 'swig', 'images'], layout: 'l' },
  );
  const builder = new Builder('site');
  await site.build({ builder });
  const glimpseOf = (text) => (site.write({ 'src/a.md': text }), builder.glimpse('src/a.md'));
  assert.equal(await glimpseOf('![](b.jpg)'), undefined);
  const { text } = await glimpseOf('New ![](a.jpg)');
  assert.match(text, /^\/images\/a-9x6-\S+ <p>New <img src="\/images\/a-120x80-/);
  await site.build({ builder });
  assert.equal(site.read('site/a.html'), text);
});

test('there is no glimpse with a further output that has new bytes', async () => {
  const format = (text, { basename }, _, site) => site.addOutput(`site/${basename}.txt`, text);
  const formatters = { cacheKey: '1', format };
  assert.equal(
    (await glimpseAfter(SOURCE('New'), { formatters, layout: false })).glimpse,
    undefined,
  );
  assert.ok((await glimpseAfter(SOURCE('Old'), { formatters, layout: false })).glimpse);
});
