const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const fc = require('fast-check');
const { Builder } = require('../../dist/lib/builder');
const { StringInterner } = require('../../dist/lib/store/strings');
const { Site, front, simple } = require('../helpers/site');

const numbers = (length) => Array.from({ length }, (_, n) => n);

function indexOf(site) {
  const [target] = fs.readdirSync(site.path('.grunt/jstatic'));
  return site.path(`.grunt/jstatic/${target}/index`);
}

function blog(size) {
  const posts = numbers(size).map((n) => [
    `src/${n}.md`,
    front(`title: T${n}`, 'Text. '.repeat(40)),
  ]);
  return simple(
    { ...Object.fromEntries(posts), 'base.html': '{{ title }}' },
    { formatters: ['markdown', 'swig'], layout: 'base.html' },
  );
}

test('a name keeps its number, however often the list is saved and read again', () => {
  const name = fc.string({ unit: fc.constantFrom('a', 'b', 'é', '春', '\uD800'), maxLength: 4 });
  fc.assert(
    fc.property(fc.array(fc.array(name, { size: 'medium' })), (builds) => {
      const expected = new Map();
      let names = new StringInterner();
      builds.forEach((added, build) => {
        for (const one of added) {
          assert.equal(names.find(one), expected.get(one));
          if (!expected.has(one)) expected.set(one, expected.size);
          assert.equal(names.add(one), expected.get(one));
        }
        const joined = names.join();
        if (build % 2 === 0) names = new StringInterner(joined, joined.slots);
      });
      for (const [one, number] of expected) assert.equal(names.get(number), one);
    }),
    { seed: 1 },
  );
});

test('paths, keys and values in any script come back from the index as they went in', async () => {
  const site = simple({
    'src/春.html': front('名: 桜'),
    'src/b.html': '{% for page in fileContexts %}{{ page["名"] }}{% endfor %}',
  });
  await site.build();
  assert.deepEqual((await site.build()).rendered, []);
  await site.write({ 'src/b.html': `${site.read('src/b.html')}!` }).build();
  assert.equal(site.read('site/b.html'), '桜!');
});

for (const [where, builder] of [
  ['new processes', undefined],
  ['one process', new Builder('site')],
]) {
  test(`in ${where}, the index stays in proportion to the site, and true`, async () => {
    const site = blog(60);
    await site.build({ builder });
    const size = () => fs.statSync(indexOf(site)).size;
    const first = size();
    for (const round of numbers(12)) {
      await site.write({ 'base.html': `{{ title }} ${round}` }).build({ builder });
      assert.ok(size() < first * 2, `${size()} bytes in round ${round}, from ${first}`);
      const edit = { 'src/7.md': front(`title: R${round}`) };
      assert.deepEqual((await site.write(edit).build({ builder })).rendered, ['site/7.html']);
    }
    assert.deepEqual(site.tree(), (await site.clean()).tree);

    site.write(Object.fromEntries(numbers(55).map((n) => [`src/${n}.md`, null])));
    assert.deepEqual((await site.build({ builder })).rendered, []);
    assert.ok(size() < first / 4, `${size()} bytes for 5 pages, from ${first} for 60`);
    assert.deepEqual((await site.build()).rendered, []);
  });
}

test('an index with one wrong letter is not read, and what else lies beside it goes', async () => {
  const site = blog(2);
  await site.build();
  const path = indexOf(site);
  fs.writeFileSync(path, fs.readFileSync(path, 'latin1').replace('"T1"', '"X1"'), 'latin1');
  fs.writeFileSync(`${path}-other`, '');
  assert.equal((await site.build()).rendered.length, 2);
  assert.deepEqual([site.read('site/1.html'), fs.existsSync(`${path}-other`)], ['T1', false]);
});

test('a source that two entries share is not preprocessed again for either', async () => {
  const seen = [];
  const step = {
    cacheKey: '1',
    cachePreprocess: true,
    preprocess: (_, page) => void seen.push(page.destPath),
  };
  const files = ['a', 'b'].map((name) => ({
    src: 'x.html',
    dest: `site/${name}`,
    preprocessors: step,
  }));
  const site = new Site({ 'x.html': '{{ link }}' }, { site: { files } });
  await site.build();
  await site.build();
  assert.deepEqual(seen, ['site/a/x.html', 'site/b/x.html']);
  assert.deepEqual(site.tree(), { 'a/x.html': '/a/x.html', 'b/x.html': '/b/x.html' });
});

test('a path that is no text, as a page may give one, leaves the index whole', async () => {
  const step = { cacheKey: '1', format: (_, page, __, site) => `${site.exists(page.cover)}` };
  const covers = ['', 'false', '2024', 'src/0.html'];
  const site = simple(
    Object.fromEntries(covers.map((cover, n) => [`src/${n}.html`, front(`cover: ${cover}`)])),
    { formatters: step },
  );
  await site.build();
  assert.deepEqual(Object.values(site.tree()), ['false', 'false', 'false', 'true']);
  assert.deepEqual((await site.build()).rendered, []);
});

test('builds that fail in one process do not make its index grow for ever', async () => {
  const builder = new Builder('site');
  const site = blog(30);
  await site.build({ builder });
  const size = () => builder.store.load().graph.size;
  const first = size();
  for (const round of numbers(20)) {
    site.write({ 'src/bad.md': '{% if %}', 'base.html': `{{ title }} ${round}` });
    assert.equal((await site.attempt({ builder })).errors.length, 1);
    assert.ok(size() <= first * 2, `${size()} in round ${round}, from ${first}`);
  }
  site.write({ 'src/bad.md': null, 'base.html': '{{ title }}' });
  assert.deepEqual((await site.build({ builder })).rendered, []);
});
