const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Builder } = require('../dist/lib/builder');
const { photo } = require('./helpers/images');
const { front, simple } = require('./helpers/site');

const SOURCE = (text) => front('title: A', `${text}\n\n<!--more-->\n\nRest`);

async function glimpseAfter(source, more = {}) {
  const site = simple(
    {
      'src/a.md': SOURCE('Old'),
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

for (const [name, source, more] of [
  ['a write to shared data', SOURCE('{% set next.title = "Z" %}')],
  ['a changed title', front('title: Z')],
  ['a page that became a draft', front('title: A\ndraft: true')],
  ['a mistake in the front matter', front('title: a: b')],
  ['a mistake in the text', SOURCE('{% if %}')],
  ['a removed source', null],
  ['a preprocessor that makes no promise', SOURCE('New'), { preprocessors: ['yafm', () => {}] }],
  ['a formatter that makes none', SOURCE('New'), { formatters: ['swig', (text) => text] }],
]) {
  test(`there is no glimpse with ${name}`, async () => {
    assert.equal((await glimpseAfter(source, more)).glimpse, undefined);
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
