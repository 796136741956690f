const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { parseHtml } = require('../../dist/lib/formats/html');
const { scanHeadings } = require('../../dist/lib/formats/headings');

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
    ...['</br>', '</p/>', '</p >', '</em class="x">', '<h2/>', '<script><h2>a</h2></script>'],
    ...'p div a em h2 h3 script svg math form title annotation template'
      .split(' ')
      .flatMap((name) => [`<${name}>`, `</${name}>`]),
  ),
);
const inline = joined(fc.oneof(words, words, element(oneOf('a', 'em', 'code'), words)), 3);
const block = (...names) => element(oneOf(...names), inline);
const runs = { seed: Number(process.env.SEED ?? 1), numRuns: 30_000 };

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
    const found = scanHeadings(html);
    if (!found) return;
    if (found.text !== '') quick++;
    assert.deepEqual(outline(found), outline(parseHtml(html)));
  };
  const page = joined(fc.oneof(any, any, words, element(oneOf('div', 'a'), any)), 4);
  fc.assert(fc.property(page, agrees), runs);
  assert.ok(quick > 1000, `only ${quick} took the quick way`);
});
