const assert = require('node:assert/strict');
const { test } = require('node:test');
const { front, simple } = require('../helpers/site');

/** A site whose pages derive `it` by a query, and go through `format`. The deprecated `quick` must do no harm. */
function deriving(files, query, format) {
  const preprocessors = {
    cacheKey: '1',
    queries: { it: { ...query, quick: true } },
    preprocess: (_, context, __, site) => void site.derive(context, 'it', 'it'),
  };
  return simple(files, {
    preprocessors: ['yafm', preprocessors],
    formatters: { cacheKey: '1', format },
  });
}

test("a page depends only on the value of a field, be it its own or another page's", async () => {
  const site = deriving(
    { 'src/a.md': '', 'src/b.md': '', 'a.txt': 'one', 'b.txt': '' },
    { answer: ({ basename }, _, site) => site.read(`${basename}.txt`).trim() },
    (_, page) => (page.basename === 'a' ? page.it : page.fileContexts[0].it),
  );
  await site.build();
  assert.deepEqual((await site.write({ 'a.txt': 'one ' }).build()).rendered, []);
  await site.write({ 'a.txt': 'two' }).build();
  assert.deepEqual(site.tree(), { 'a.html': 'two', 'b.html': 'two' });
});

test('what a page writes to a derived field stays for that page, and reaches no other', async () => {
  const shared = [{ n: 1 }];
  const site = deriving({ 'src/a.md': '', 'src/b.md': '' }, { answer: () => shared }, (_, page) => {
    page.it.push({ n: 5 });
    page.it[0].n++;
    return page.it.map(({ n }) => n).join();
  });
  await site.build();
  assert.deepEqual([site.tree(), shared], [{ 'a.html': '2,5', 'b.html': '2,5' }, [{ n: 1 }]]);
});

test('a derived field is not made from what its page has written', async () => {
  const site = deriving(
    { 'src/a.md': front('tags: [a]') },
    { answer: ({ tags }) => tags.join() },
    (_, page) => (page.tags.push('b'), page.it),
  );
  await site.build();
  assert.equal(site.read('site/a.html'), 'a');
});

test('a derived field may be async', async () => {
  const site = deriving({ 'src/a.md': '' }, { answer: async () => 'late' }, (_, { it }) => `${it}`);
  await site.build();
  assert.equal(site.read('site/a.html'), 'late');
});

test('a derived field that needs a slow answer is read again once that is there', async () => {
  const preprocessors = {
    queries: {
      it: { quick: true, answer: (_, __, site) => `[${site.ask('slow')}]` },
      slow: { sync: true, answer: async () => 'late' },
    },
    preprocess: (_, context, __, site) => void site.derive(context, 'it', 'it'),
  };
  const formatters = (_, page, __, site) => site.whenReady(() => page.it);
  const site = simple({ 'src/a.md': '' }, { preprocessors, formatters });
  await site.build();
  assert.equal(site.read('site/a.html'), '[late]');
});

test('with withoutOutputs, a derived field adds no file', async () => {
  const answer = (_, __, site) => (site.addOutput('site/more.txt', 'x'), 'text');
  const site = deriving({ 'src/a.md': '' }, { answer, withoutOutputs: true }, (_, { it }) => it);
  await site.build();
  assert.deepEqual(site.tree(), { 'a.html': 'text' });
});
