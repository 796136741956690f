const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, front } = require('../helpers/site');

test('a list of many pages follows their values when two entries trade places and values', async () => {
  const posts = (folder, title) =>
    Array.from({ length: 100 }, (_, n) => [`${folder}/${n}.md`, front(`title: ${title}`)]);
  const files = (one, two) => Object.fromEntries([...posts('one', one), ...posts('two', two)]);
  const [one, two] = ['one', 'two'].map((name) => ({ name, src: `${name}/*` }));
  const list = { src: 'list.html', dest: 'site' };
  const site = new Site(
    { ...files('a', 'b'), 'list.html': '{% for p in collections.one %}{{ p.title }}{% endfor %}' },
    { site: { files: [one, two, list] } },
  );
  await site.build();
  // The first entry's titles are as they were, but it is no longer the one that the list shows.
  site.config.site.files = [two, one, list];
  await site.write(files('b', 'a')).build();
  assert.equal(site.read('site/list.html'), 'b'.repeat(100));
});
