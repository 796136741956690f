const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseHtml } = require('../../dist/lib/formats/html');
const { plainText } = require('../../dist/lib/formats/plain-text');
const { single } = require('../helpers/site');

const sources = (html) => parseHtml(html).elements.map(({ start, end }) => html.slice(start, end));

for (const rest of [' ', '\n  ', '/', ' class="x"']) {
  test(`an end tag that goes on with ${JSON.stringify(rest)} ends at its ">"`, () => {
    const link = `<a>b</a${rest}>`;
    assert.deepEqual(sources(`${link}<h2>c</h2>`), [link, '<h2>c</h2>']);
    assert.deepEqual(sources(`<p>${link}<p>${link}`), [`<p>${link}`, link, `<p>${link}`, link]);
    assert.deepEqual(sources(`</b${rest}><i>c</i>`), ['<i>c</i>']);
    assert.equal(plainText(`<p>a</p${rest}><p>b</p>`), 'a b');
  });
}

test('a heading gets its id right after an end tag that Prettier has broken over two lines', async () => {
  const site = single('<a href="#b">a</a\n><h2>B</h2>', { formatters: 'toc' });
  await site.build();
  assert.equal(site.read('site/a.html'), '<a href="#b">a</a\n><h2 id="b">B</h2>');
});

test('</br> parts words, as it does in a browser', () => {
  assert.equal(plainText('<p>one</br>two</p>'), 'one two');
});
