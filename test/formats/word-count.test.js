const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { countWords } = require('../../dist/lib/formats/word-count');

for (const [html, words, characters = 0] of [
  ['one, "two" — 3\tx-y', 4],
  ['Привет мир\u00a0𝐚𝐛 😀', 3],
  ['a漢字b ひらがな 𠮷', 2, 7],
  ['<P Class="a b">wo<b>rd</b></P><p>two<BR>three</p>', 3],
  ['a &amp; b&nbsp; don&#39;t R&D', 4],
  ['a < b <3 <i c', 5],
  ['a <!-- b c --> d', 2],
  ['a <SCRIPT>b</SCRIPT><style>c</style>', 1],
  ['a <span aria-hidden="true">b</span>', 1],
  ['a <b ARIA-HIDDEN="true">b</b>', 1],
  ['a&nbsp;b &eacute;', 3],
  ['&#39; &quot;', 0],
  ['a&#32;b &lt;i&gt;', 3],
]) {
  test(`${html} has ${words} words and ${characters} characters`, () => {
    assert.deepEqual(countWords(html), { words, characters });
  });
}

test('the count that steps over the tags is that of the parsed text', () => {
  const text = fc.constantFrom('a', ' ', 'é', '.', '字', '\n', '1', ' &amp; ', '<br>', '<img>');
  const inside = (part) => fc.array(part, { maxLength: 4 }).map((all) => all.join(''));
  const element = (names, part) =>
    fc.tuple(fc.constantFrom(...names), inside(part)).map(([n, t]) => `<${n} a="b c">${t}</${n}>`);
  const inline = fc.oneof(text, element(['em', 'span', 'strong'], text));
  fc.assert(
    fc.property(inside(fc.oneof(inline, element(['p', 'li', 'h2', 'div'], inline))), (html) => {
      // The comment has it parsed.
      assert.deepEqual(countWords(html), countWords(`${html}<!---->`));
    }),
    { seed: 1, numRuns: 5000 },
  );
});

test('a long text is counted to its end, and a short one after it no further than its own', () => {
  assert.equal(countWords('<b>word</b> '.repeat(20_000)).words, 20_000);
  assert.equal(countWords('a <b c').words, 3);
});
