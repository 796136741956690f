const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { marked } = require('marked');
const { assertBalanced, command, commandPages, pages } = require('../../../helpers/markdown');
const { runs } = require('../../../helpers/runs');

const ENTRY = "formatters: [{ type: 'markdown', math: { output: 'mathml' } }, 'swig']";
const entry = { formatters: [{ type: 'markdown', math: { output: 'mathml' } }, 'swig'] };

/** Each formula as its TeX, in «». */
const brief = (html) =>
  html.replace(
    /<span class="katex">[^]*?x-tex">([^]*?)<\/annotation>.*?<\/span>/g,
    (_, tex) => `«${tex.replaceAll('&gt;', '>').replace(/\s+/g, ' ').trim()}»`,
  );

test("Markdown's syntax means nothing inside a formula", () => {
  const cases = {
    'So\n$$\nP\n=\nQ\n$$': '<p>So«P = Q»</p>',
    'So\n$$\nP\n- Q\n$$\nthen': '<p>So«P - Q»then</p>',
    '$$\nP\n=\nQ\n$$ holds': '<p>«P = Q» holds</p>',
    '$$\\text{if $y$}$$': '«\\text{if $y$}»',
    '_for $a_{1}$ only_': '<p><em>for «a_{1}» only</em></p>',
    '$$\nP\n\nQ\n$$\n\nthen': '«P Q»<p>then</p>',
    '- So\n  $$\n  P\n  =\n  $$\n- b': '<ul><li>So«P =»</li><li>b</li></ul>',
    '| a |\n|-|\n| $P(a|b)$ |':
      '<table><thead><tr><th>a</th></tr></thead><tbody><tr><td>«P(a|b)»</td></tr></tbody></table>',
    '$a$$b$, $n$th, $2 xy$, $[0,1)$, $5\\%$': '<p>«a»«b», «n»th, «2 xy», «[0,1)», «5\\%»</p>',
    '$2 dx dy$': '<p>«2 dx dy»</p>',
    '$5 or ($x$)': '<p>$5 or («x»)</p>',
    '![$x^2$](a.png)': '<p><img src="a.png" alt="x^2"></p>',
  };
  assert.deepEqual(
    commandPages(Object.keys(cases), ENTRY).map((html) => brief(html).replaceAll('\n', '')),
    Object.values(cases),
  );
});

test('dollars that are no formula come out as they would without math', () => {
  const texts = [
    'Cheap ($), mid ($$).',
    '$5 at [shop](/s?$top=a)',
    '$5 (10% off) in US$',
    'Mid ($$), dear ($$$), "$" and $-$$.',
    '$5 at https://example.org/?$top=a or <a href="/?$x">here</a>',
    '$HOME/$USER and ${a}/${b}',
    'Cost: $$\n# Next\nCost: $$',
    '| a | $$ |\n|-|-|\n| b | $$ |',
    '<code>$x$</code>, `$$`\n- a `$$`',
    'Use\n```\n$$\n- a\n$$\n```',
  ];
  assert.deepEqual(
    commandPages(texts, ENTRY),
    texts.map((text) => marked.parse(text)),
  );
});

test("math takes KaTeX's options, and knows mhchem", () => {
  const [macro, water] = commandPages(
    ['$\\RR$', '$\\ce{H2O}$'],
    "formatters: { type: 'markdown', math: { macros: { '\\\\RR': '\\\\mathbb{R}' } } }",
  );
  assert.match(macro, /<mi mathvariant="double-struck">R<\/mi>/);
  assert.match(water, /<mi mathvariant="normal">H<\/mi>.*<mn>2<\/mn>/);
});

test('a \\gdef lasts for its page, and reaches no other', () => {
  const { output } = command(
    { 'a.md': '$\\gdef\\mine{y}$ $\\mine$', 'b.md': '$\\mine$' },
    "formatters: { type: 'markdown', math: { macros: {} } }",
  );
  assert.match(output, /b\.md:1: error: Invalid formula: Undefined control sequence: \\mine/);
  assert.doesNotMatch(output, /a\.md/);
});

test('a formula may use more than a thousand macros', async () => {
  const [html] = await pages([`$$${'a\\dots '.repeat(1100)}$$`], entry);
  assert.equal(html.match(/…/g).length, 1100);
});

test('a formula beside any syntax gives what a word in its place would', async () => {
  const term = fc.constantFrom(
    'a_{1}',
    '{b}_2',
    'c*d',
    '*',
    '~',
    'x^*',
    '\\text{if $y$}',
    '[e]',
    '\\{',
  );
  const inline = fc
    .array(term, { minLength: 1, maxLength: 3 })
    .map((all) => `$z ${all.join(' ')}$`);
  const line = fc.oneof(term, fc.constantFrom('=', '-', '---', '- q', '+ q', '1. q', '> q', '* q'));
  const display = fc
    .array(line, { minLength: 1, maxLength: 4 })
    .map((all) => `$$\n${all.join('\n')}\n$$`);
  const wrapped = fc
    .tuple(fc.constantFrom('', '*', '_', '**', '__', '~~'), fc.oneof(inline, display))
    .map(([mark, formula]) => ({ mark, formula }));
  const page = fc.tuple(
    fc.constantFrom(['', ''], ['> ', '> '], ['- ', '  '], ['1. ', '   '], ['> - ', '>   ']),
    fc.array(wrapped, { minLength: 1, maxLength: 3 }),
  );
  const samples = fc.sample(page, runs(400, 100, 2207));
  const write = ([[first, rest], parts], show) =>
    first +
    parts
      .map(({ mark, formula }) => `${mark}so ${show(formula)} then${mark}`)
      .join(' ')
      .replaceAll('\n', `\n${rest}`);
  const texts = samples.map((sample) => write(sample, (formula) => formula));
  (await pages(texts, entry)).forEach((html, n) => {
    const formulas = samples[n][1].map(({ formula }) =>
      formula.replace(/^\$+\s*|\s*\$+$/g, '').replace(/\s+/g, ' '),
    );
    const expected = marked
      .parse(write(samples[n], () => 'WORD'))
      .replace(/WORD/g, () => `«${formulas.shift()}»`);
    assert.equal(brief(html), expected, `from:\n${texts[n]}`);
    assertBalanced(html, texts[n]);
  });
});
