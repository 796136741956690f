/** Plain input takes a quicker way through these functions, which must end where the long one does. */
const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { slug } = require('github-slugger');
const { readingTime } = require('../../dist/lib/kit/page-filters');
const { idGiver } = require('../../dist/lib/kit/heading-ids');
const { slugify } = require('../../dist/lib/util/slug');
const { absoluteUrls } = require('../../dist/lib/util/urls');

const textOf = (...parts) => fc.string({ unit: fc.constantFrom(...parts), maxLength: 7 });
const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 3000 });

test('a full URL is as the URL standard writes it', () => {
  const sites = [
    'https://example.org',
    'https://Example.org:443/a',
    'http://a.b/c.d',
    'http://0x1.1',
  ];
  check(fc.constantFrom(...sites), textOf(...'//aB.- é?'), (siteUrl, path) => {
    const link = `/${path.replace(/^\/+/, '')}`;
    assert.equal(absoluteUrls({ linkPrefix: '/', siteUrl })(link), new URL(siteUrl + link).href);
  });
});

test("a heading's id is GitHub's", () => {
  check(textOf(...'aZ1 _-.é'), (text) => {
    assert.equal(idGiver({ ids: 'github' }, [])({ text, level: 2 }, text), slug(text) || 'heading');
  });
});

test('a slug is that of the same words with a mark after them', () => {
  check(textOf(...'aZ1 _-'), (text) => assert.equal(slugify(`x${text}`), slugify(`x${text}!`)));
});

test('words are counted to the last: 299 take a minute, and 300 take two', () => {
  const word = fc.constantFrom('a ', '"bé," ', 'x-y\n', '- 12 ', '… z  ');
  fc.assert(
    fc.property(fc.array(word, { minLength: 300, maxLength: 300 }), (words) => {
      assert.deepEqual(
        [words.slice(1), words].map((all) => readingTime(all.join(''))),
        [1, 2],
      );
    }),
  );
});

test('millions of marks before a word do not overflow the stack', () => {
  assert.equal(readingTime(`${'— '.repeat(3e6)}${'a '.repeat(400)}`), 2);
});
