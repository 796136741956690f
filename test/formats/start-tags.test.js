const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { parseHtml } = require('../../dist/lib/formats/html');
const { scanStartTags, startTagsIn } = require('../../dist/lib/formats/start-tags');

/** As much as is promised of them. */
const outline = (tags) =>
  tags
    .filter(
      ({ name, attributes }) =>
        /^(?:style|h[1-6])$/.test(name) || [...attributes.keys()].some((key) => key !== 'class'),
    )
    .map(({ name, attributes, start, end }) => ({
      name,
      attributes: [...attributes],
      start,
      end: name === 'style' ? end : undefined,
    }));

test('a page as themes write it is not parsed', () => {
  const html = `<!DOCTYPE html><html lang=en><title>a <b c></title>
    <link href="/f?a=1&b=2&amp;c" REL='x'><script async>if (a<b) c('<a href="/no">')</script>
    <!-- <a href="/no"> --><svg><title>Icon</title><use xlink:href="#i"/></svg>
    <form action=/s></form><form action=/t></form><p class="c">1 < 2<a\r\n  href="/yes"\n>b</a\n>
    <script>a<b</script>`;
  const shown = ({ name, attributes }) =>
    [name, ...attributes.map(([key, { value }]) => `${key}:${value}`)].join(' ');
  assert.deepEqual(outline(scanStartTags(html)).map(shown), [
    'html lang:en',
    'link href:/f?a=1&b=2&c rel:x',
    'script async:',
    'use xlink:href:#i',
    'form action:/s',
    'form action:/t',
    'a href:/yes',
  ]);
});

for (const [what, html, starts] of [
  ['a form in a form', '<form a><form b>', [0]],
  ['a link in the title of a drawing', '<svg><title><a b></title>', [12]],
  ['a link in an outer drawing', '<svg><svg></svg><title><a b></title>', [23]],
  ['a link after a title that closes itself', '<svg><style/>a</style>', [5]],
  ['a link in plain text', '<plaintext><a b>', []],
  ['a link after an empty comment', '<!--><a b>-->', [5]],
  ['a link after an odd end tag', '<script></script a><a b></script>', [19]],
]) {
  test(`${what} is read as the parser reads it`, () => {
    assert.deepEqual(outline(startTagsIn(html)), outline(parseHtml(html).elements));
    assert.deepEqual(
      outline(startTagsIn(html)).map(({ start }) => start),
      starts,
    );
  });
}

test('the tags that are found without parsing are those that the parser finds', () => {
  const oneOf = (...values) => fc.constantFrom(...values);
  const mostly = (usual, odd) => fc.oneof({ arbitrary: usual, weight: 10 }, odd);
  const joined = (part, maxLength) =>
    fc.array(part, { maxLength, size: 'max' }).map((all) => all.join(''));
  const attribute = mostly(
    oneOf(
      ...[' href="/a"', " SRC='b'", '\nhref=c/', ' class="d"', ' id="e>"', ' f', ' g=""', ' h=i=j'],
      ...[' k="&amp;lt;&#39;"', " l='&copy=1&copy;'", ' m=&lt', ' class="<a n>"', " o='</script>'"],
    ),
    oneOf(' p = "q"', 'r="s"', ' t="', " u='", ' =', ' v=', '/', '\fw', ' x=y\u00a0z', ' <a', ' é'),
  );
  const name = mostly(
    oneOf(
      ...'a A img p h2 div svg math form script STYLE title textarea iframe desc mi'.split(' '),
    ),
    oneOf(...'image xmp noembed noframes noscript plaintext a_b scripts é'.split(' ')),
  );
  const start = fc.tuple(name, joined(attribute, 2), mostly(oneOf('>'), oneOf('/>', ' >', ' / >')));
  const end = mostly(oneOf('>'), oneOf('\n>', '/>', ' a="><a b>">', '\f>', '\u00a0>', ''));
  const text = mostly(
    oneOf('a', ' < b', '&amp;', '<!-- <a b> -->', '<a b>', '<!doctype html>'),
    oneOf(
      ...['<', '</', '<?', '<!', '>', '"', '<!--', '-->', '--!>', '<!-->', '<!--->', '-', '&'],
      ...['<![CDATA[', ']]>', '<!doctype <a b>'],
    ),
  );
  const lone = fc.oneof(
    text,
    start.map((parts) => `<${parts.join('')}`),
    fc.tuple(name, end).map((parts) => `</${parts.join('')}`),
  );
  const element = (inside) =>
    fc
      .tuple(start, joined(inside, 2), end)
      .map(([parts, within, last]) => `<${parts.join('')}${within}</${parts[0]}${last}`);
  const inner = fc.oneof(text, lone, element(lone));
  let quick = 0;
  const agrees = (html) => {
    const found = scanStartTags(html);
    if (!found) return;
    if (found.length > 1) quick++;
    assert.deepEqual(outline(found), outline(parseHtml(html).elements));
  };
  fc.assert(fc.property(joined(fc.oneof(inner, element(inner)), 3), agrees), {
    seed: Number(process.env.SEED ?? 1),
    numRuns: 40_000,
  });
  assert.ok(quick > 4000, `only ${quick} took the quick way`);
});

test('a tag may have any number of attributes', () => {
  assert.equal(startTagsIn(`<a${' id=""'.repeat(5e6)} b>`)[0].attributes.size, 2);
});
