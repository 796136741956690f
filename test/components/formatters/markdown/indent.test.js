const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertBalanced, commandPages, pages } = require('../../../helpers/markdown');
const { runs } = require('../../../helpers/runs');

const entry = { formatters: ['markdown', 'swig'] };
const LOOP = '{% for i in [1,2] %}\n  {% if i %}\n    - x{{ i }}\n  {% endif %}\n{% endfor %}';

function check(cases) {
  const found = commandPages(Object.keys(cases), "formatters: ['markdown', 'swig']");
  assert.deepEqual(
    found.map((html) => html.replace(/\n| +(?=\n|<|$)/g, '')),
    Object.values(cases),
  );
}

test('indent that follows the nesting of block tags is not code', () => {
  const items = '<ul><li>x1</li><li>x2</li></ul>';
  check({
    [LOOP]: items,
    [LOOP.replaceAll('  ', '    ')]: items,
    [LOOP.replaceAll('  ', '\t')]: items,
    '{% if 1 %}\n\n    {% set a = 1 %}\n\n    x{{ a }}\n\n{% endif %}': '<p>x1</p>',
    '> {% if 1 %}\n>   {% if 1 %}\n>     x\n>   {% endif %}\n> {% endif %}':
      '<blockquote><p>x</p></blockquote>',
    '{% if 1 %}\n    {% if 1 %}\n        ```\n         {{ a }}\n        ```\n    {% endif %}\n{% endif %}':
      '<pre><code> {{ a }}</code></pre>',
  });
});

test('other indent is still code', () => {
  check({
    '{% if 1 %}\n  {% if 1 %}\n    a\n\n        b\n  {% endif %}\n{% endif %}':
      '<p>a</p><pre><code>b</code></pre>',
    '{% for i in [1,2] %}\n    - x{{ i }}\n{% endfor %}':
      '<pre><code>- x1</code></pre><pre><code>- x2</code></pre>',
    '{% if 1 %}\nSo:\n\n    {% if a %}\n    {% endif %}\n\n{% endif %}':
      '<p>So:</p><pre><code>{% if a %}{% endif %}</code></pre>',
    '{% raw %}\n    {% if a %}\n        b\n    {% endif %}\n{% endraw %}':
      '<pre><code>{% if a %}    b{% endif %}</code></pre>',
  });
});

test('a block that starts outside an element and ends inside it leaves none half open', () => {
  check({
    '{% if 0 %}\n- a\n  {% endif %}\n\nb': '<p>b</p>',
    '{% if 0 %}\n    a\n    {% endif %}\n\nb': '<p>b</p>',
    '{% if 0 %}a\n{% endif %}\n\nb': '<p>b</p>',
    '{% if 1 %}\n<ul>\n{% endif %}\n<li>a</li>\n{% if 1 %}\n</ul>\n{% endif %}':
      '<ul><li>a</li></ul>',
  });
});

const { block } = fc.letrec((tie) => ({
  body: fc.array(
    fc.oneof({ maxDepth: 3 }, fc.constantFrom('p', '- i', '1. n', '# h', '> q'), tie('block')),
    { minLength: 1, maxLength: 3 },
  ),
  block: fc.record({ kind: fc.constantFrom('for', 'if', 'never', 'else'), body: tie('body') }),
}));

/** A block's lines, each with its depth; and the values that it prints, in order. */
function write(node, depth = 0, ids = { next: 0 }) {
  if (typeof node === 'string') {
    const id = ids.next++;
    return { lines: [[depth, `${node} v{{ ${id} }}`]], values: [`v${id}`] };
  }
  const parts = node.body.map((child) => write(child, depth + 1, ids));
  const inner = parts.flatMap(({ values }) => values);
  const [opening, values] = {
    for: [['for i in [1, 2]'], [...inner, ...inner]],
    if: [['if 1'], inner],
    never: [['if 0'], []],
    else: [['if 0', 'else'], inner],
  }[node.kind];
  const tag = (text) => [depth, `{% ${text} %}`];
  const end = tag(node.kind === 'for' ? 'endfor' : 'endif');
  return { lines: [...opening.map(tag), ...parts.flatMap(({ lines }) => lines), end], values };
}

async function checkAll(samples, more) {
  (
    await pages(
      samples.map(({ text }) => text),
      entry,
    )
  ).forEach((html, n) => {
    const { text, values } = samples[n];
    assertBalanced(html, text);
    if (values)
      assert.deepEqual(html.match(/v\d+/g) ?? [], values, `from:\n${text}\ncame:\n${html}`);
    assert.doesNotMatch(html, more, `from:\n${text}\ncame:\n${html}`);
  });
}

test('nested tags with any step of indent give no code, and lose no value', async () => {
  const page = fc
    .tuple(
      block,
      fc.constantFrom('', ' ', '  ', '   ', '    ', '\t', '        '),
      fc.constantFrom('\n', '\n\n'),
    )
    .map(([inner, step, gap]) => {
      const { lines, values } = write({ kind: 'if', body: [inner] });
      return { values, text: lines.map(([depth, text]) => step.repeat(depth) + text).join(gap) };
    });
  await checkAll(fc.sample(page, runs(600, 100, 2208)), /<pre|zq|[{}]/);
});

test('with any indent on any line, the HTML is balanced and no value is lost', async () => {
  const page = fc
    .tuple(block, fc.array(fc.nat(9), { minLength: 12, maxLength: 12 }))
    .map(([node, indents]) => {
      const { lines, values } = write(node);
      const indented = lines.map(([, text], n) => ' '.repeat(n && indents[n % 12]) + text);
      return { values, text: indented.join('\n') };
    });
  // Under a heading or a quote, an indented line may well be code, which shows its braces.
  const samples = fc
    .sample(page, runs(1500, 250, 2209))
    .map(({ text, values }) => ({ text, values: /[#>]/.test(text) ? undefined : values }));
  await checkAll(samples, /zq/);
});

test('an indented tag under a heading runs if the other tags need it', () => {
  check({
    '{% if 1 %}\n  # a\n      {% if 0 %}\n      # b\n     {% endif %}\n  > c\n {% endif %}':
      '<h1>a</h1><blockquote><p>c</p></blockquote>',
  });
});
