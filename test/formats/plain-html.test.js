const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { parseHtml } = require('../../dist/lib/formats/html');
const {
  headingsAndIdsIn,
  isParagraphs,
  textOfParagraphs,
} = require('../../dist/lib/formats/plain-html');
const { plainText } = require('../../dist/lib/formats/plain-text');

const oneOf = (...values) => fc.constantFrom(...values);
/** Mostly what Markdown writes, so that the quick way is taken, with the odd thing that rules it out. */
const mostly = (usual, odd) => fc.oneof({ arbitrary: usual, weight: 12 }, odd);
const joined = (part, maxLength) => fc.array(part, { maxLength }).map((all) => all.join(''));

const attributes = joined(
  mostly(
    oneOf('', '', '', ' class="x"', ' id="a"', ' id="b"', ' id=""', ' idle', ' data-id="c"'),
    oneOf(
      ...[' id', ' ID="d"', " id='e'", ' id=f', ' id="&#103;"', '\nid="h"', ' title="x id="', '/'],
      ...[' title="<h2>"', ' aria-hidden="true"', ' data-footnotes', ' data-footnote-ref'],
      ...[' hidden', ' style="display: none"', ' encoding="application/x-tex"', ' alt="y"'],
    ),
  ),
  2,
);
const element = (names, inside) =>
  fc.tuple(names, attributes, inside).map(([n, given, text]) => `<${n}${given}>${text}</${n}>`);
const words = mostly(
  oneOf('a', ' b c', '\n', 'x &amp; y', '&#39;', '>', ' id="z"'),
  oneOf(
    ...['<', '&', '&am', 'p;', '&nbsp;', '<br>', '<img alt="i">', '<!--', '-->', '<?', '<H2>'],
    ...['</br>', '</p/>', '</p >', '</em class="x">'],
    ...'p div a em h2 h3 script svg math form title annotation template'
      .split(' ')
      .flatMap((name) => [`<${name}>`, `</${name}>`]),
  ),
);
const inline = joined(fc.oneof(words, words, element(oneOf('a', 'em', 'code'), words)), 3);
const block = (...names) => element(oneOf(...names), inline);
const runs = { numRuns: 30_000 };

test('the headings and ids that are found without parsing are those that the parser finds', () => {
  const outline = ({ elements, text }) =>
    elements.flatMap(({ name, attributes, start, end, textStart, textEnd }) => {
      const id = attributes.get('id');
      if (!/^h[1-6]$/.test(name)) return id ? { start, id } : [];
      return { name, start, end, id, text: text.slice(textStart, textEnd) };
    });
  const any = block('h1', 'h2', 'h3', 'h7', 'p', 'hr', 'form');
  let quick = 0;
  const agrees = (html) => {
    const found = headingsAndIdsIn(html);
    if (!found) return;
    if (found.text !== '') quick++;
    assert.deepEqual(outline(found), outline(parseHtml(html)));
  };
  const page = joined(fc.oneof(any, any, words, element(oneOf('div', 'a'), any)), 4);
  fc.assert(fc.property(page, agrees), runs);
  assert.ok(quick > 1000, `only ${quick} took the quick way`);
});

test('after plain paragraphs nothing is open, and no element has an id', () => {
  let quick = 0;
  const agrees = (html) => {
    if (!isParagraphs(html)) return;
    if (html !== '') quick++;
    const { elements } = parseHtml(`${html}<div>`);
    assert.deepEqual([elements.at(-1).start, elements.at(-1).parent], [html.length, undefined]);
    assert.ok(!elements.some(({ attributes }) => attributes.has('id')));
  };
  const paragraph = inline.map((text) => `<p>${text}</p>\n`);
  fc.assert(fc.property(joined(mostly(paragraph, fc.oneof(words, block('p'))), 3), agrees), runs);
  assert.ok(quick > 1000, `only ${quick} took the quick way`);
});

test('the text that is found without parsing is that which the parser finds', () => {
  let quick = 0;
  const agrees = (html) => {
    if (textOfParagraphs(html)) quick++;
    // The comment has it parsed.
    assert.equal(plainText(html), plainText(`<!---->${html}`));
  };
  const paragraph = inline.map((text) => `<p>${text}</p>\n`);
  fc.assert(fc.property(joined(fc.oneof(paragraph, words, block('p')), 3), agrees), runs);
  assert.ok(quick > 1000, `only ${quick} took the quick way`);
});
