const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const fc = require('fast-check');
const { Renderer, marked } = require('marked');
const { render, simple, single } = require('../../helpers/site');
const { runs } = require('../../helpers/runs');

const formatters = ['markdown', 'swig'];
const FRONT = '---\ndate: 2021-03-01\nn: 2\nname: a_b\nlist: [x, y]\n---\n';

describe('template tags in prose run as typed', () => {
  const cases = {
    quotes: ['{{ date|date("d M Y") }}', '<p>01 Mar 2021</p>\n'],
    'a comparison': [
      '{% if n > 1 %}many{% endif %} {% if n > 2 %}more{% endif %}',
      '<p>many </p>\n',
    ],
    'a link target': [
      '[a]({{ link }}) ![b]({{ name }}.png "{{ n }}")',
      '<p><a href="/a.html">a</a> <img src="a_b.png" alt="b" title="2"></p>\n',
    ],
    'a reference link': ['[a][r]\n\n[r]: {{ link }}', '<p><a href="/a.html">a</a></p>\n'],
    'stars in two tags': ['{{ n * 2 }} and {{ n * 3 }}', '<p>4 and 6</p>\n'],
    'a block tag alone on its line': ['{% if n %}\nYes\n{% endif %}', '<p>Yes</p>\n'],
    'several block tags on a line': [
      '{% for x in list %}{% if x %}\n\n# {{ x }}\n\n{% endif %} {% endfor %}',
      '<h1>x</h1>\n <h1>y</h1>\n ',
    ],
    'a comment over paragraphs': ['{#\n\nnote\n\n#}\n\nText', '<p>Text</p>\n'],
    'attributes of inline HTML': [
      'A <a href="x"{% if n %} id="y"{% endif %}>b</a>',
      '<p>A <a href="x" id="y">b</a></p>\n',
    ],
    'a brace before a tag': ['{ {{ n }} }', '<p>{ 2 }</p>\n'],
  };
  for (const [name, [source, expected]] of Object.entries(cases)) {
    test(name, async () =>
      assert.equal(
        (await render(FRONT + source, { formatters })).replace(/^\n+|(?<=\n| )\n+/g, ''),
        expected,
      ),
    );
  }

  test('a filter in a table cell, with code in the next', async () => {
    const page = await render(
      `${FRONT}| {{ n|add(1) }} | b |\n|-|-|\n| {{ name|upper }} | \`{{ x }}\` |`,
      { formatters },
    );
    assert.deepEqual(
      [...page.matchAll(/<t[dh]>(.*)<\/t[dh]>/g)].map(([, cell]) => cell),
      ['3', 'b', 'A_B', '<code>{{ x }}</code>'],
    );
  });

  test('with other delimiters', async () => {
    const options = { swig: { varControls: ['[[', ']]'] } };
    assert.equal(
      await render(`${FRONT}[[ n ]] {{ n }} \`[[ n ]]\``, { formatters, options }),
      '<p>2 {{ n }} <code>[[ n ]]</code></p>\n',
    );
  });
});

describe('braces that are text', () => {
  const cases = {
    'inline code': '`{{ user }}`, `{% if %}` and `${#list[@]}`',
    'fenced code': '```sh\n{{ user }} {% if %} ${#list[@]}\n{% raw %}\n```',
    'indented code': 'Text\n\n    {{ user }}\n    {% if %} ${#list[@]} #}',
    'a lone {{': 'Type {{ to open.\n\nAnd }} closes.',
    'a lone {# at the start': '{# is a comment',
    'a heading id': '## Title {#id}',
    'a closer that is in code': 'Use {{ and then `}}`.',
    'escaped braces': '\\{{ n }} and \\{\\{ n }}',
  };
  for (const [name, source] of Object.entries(cases)) {
    test(name, async () =>
      assert.equal(await render(source, { formatters }), marked.parse(source)),
    );
  }

  test('raw and endraw around a fenced block are dropped', async () => {
    const page = await render(
      '{% raw %}\n```\n{{ a }}\n```\n{% endraw %}\n\n{% raw %}{{ b }}{% endraw %} {{ 1 }}',
      { formatters },
    );
    assert.equal(page, '<pre><code>{{ a }}\n</code></pre>\n<p>{{ b }} 1</p>\n');
  });

  test('tagsInCode runs them', async () => {
    const options = { markdown: { tagsInCode: true } };
    const page = await render(
      `${FRONT}\`{{ n }}\`\n\n\`\`\`\n{% if n > 1 %}\nx{% endif %}\n\`\`\``,
      { formatters, options },
    );
    assert.equal(page, '<p><code>2</code></p>\n<pre><code>\nx\n</code></pre>\n');
  });

  test('under layoutOnly and template: false, nothing is guarded', async () => {
    const expected = '<p>{{ &quot;a&quot; }} <code>{{ b }}</code></p>\n';
    assert.equal(
      await render('{{ "a" }} `{{ b }}`', { formatters, options: { swig: { layoutOnly: true } } }),
      expected,
    );
    assert.equal(
      await render('---\ntemplate: false\n---\n{{ "a" }} `{{ b }}`', { formatters }),
      expected,
    );
  });

  test('a second swig step runs neither code nor a title', async () => {
    const page = await render('---\ntitle: "{{ 1 + 1 }}"\n---\n`{{ x }}`', {
      formatters: [
        'markdown',
        { type: 'swig', layout: 'inner' },
        { type: 'swig', layout: 'outer' },
      ],
      files: { 'inner.html': '{{ title }}{{ body }}', 'outer.html': '[{{ body }}]' },
    });
    assert.equal(page, '[{{ 1 + 1 }}<p><code>{{ x }}</code></p>\n]');
  });
});

describe('errors are at the line of the source', () => {
  test('an unknown filter on line 8, below five lines of front matter', async () => {
    const error = await single('---\na: 1\nb: 2\nc: 3\n---\n# Title\n\n{{ a|uper }}', {
      formatters,
    }).error();
    assert.equal(
      error,
      'src/a.md:8: error: Unknown filter "uper".\n  8 | {{ a|uper }}\n  Did you mean "upper"?',
    );
  });

  test('an unclosed if, among copies of it in code', async () => {
    const tag = '{% if x == "a" %}';
    const source = `---\na: 1\n---\n\`${tag}\`\n\n${tag}y{% endif %}\n\n${tag}\n\n    ${tag}\n`;
    assert.match(await single(source, { formatters }).error(), /^src\/a\.md:8: .*never closed/);
  });
});

describe('marked', () => {
  test('has GFM, and gives headings no ids', async () => {
    assert.equal(
      await render('# Hi\n\n~~no~~', { formatters: 'markdown' }),
      '<h1>Hi</h1>\n<p><del>no</del></p>\n',
    );
  });

  test('takes its options and extensions, for one step only', async () => {
    const shout = { name: 'em', renderer: (token) => token.text.toUpperCase() };
    const pack = { renderer: { hr: () => '<HR>' } };
    const step = { type: 'markdown', breaks: true, extensions: [shout, pack] };
    assert.equal(await render('*a*\nb\n\n***', { formatters: step }), '<p>A<br>b</p>\n<HR>');
    assert.equal(await render('*a*\nb', { formatters: 'markdown' }), '<p><em>a</em>\nb</p>\n');
  });

  test('takes a Renderer subclass, and an async walkTokens', async () => {
    class Plain extends Renderer {
      paragraph({ tokens }) {
        return this.decorate(this.parser.parseInline(tokens));
      }
      decorate(html) {
        return `[${html}]`;
      }
    }
    const walkTokens = async (token) => token.type === 'text' && (token.text += await '!');
    const step = { type: 'markdown', renderer: new Plain(), async: true, walkTokens };
    assert.equal(await render('*a*', { formatters: [step, 'swig'] }), '[<em>a!</em>]');
  });

  test('an option that it would ignore is a warning', async () => {
    const { warnings } = await single('x', {
      formatters: { type: 'markdown', smartypants: true },
    }).build();
    assert.match(warnings[0], /Unknown markdown param "smartypants"/);
  });
});

describe('properties', () => {
  const pieces = (...some) =>
    fc.array(fc.constantFrom(...some), { minLength: 1, maxLength: 6 }).map((all) => all.join(''));
  const code = pieces(
    '{{',
    '}}',
    '{%',
    '%}',
    '{#',
    '#}',
    '{',
    ' x ',
    '"',
    "'",
    '<',
    '&',
    '|',
    '\\',
    '*',
    '{% raw %}',
    '{% endraw %}',
    '{{ a|b }}',
    '$&',
  );
  const prose = pieces(
    'word ',
    '*em* ',
    '_',
    '[a](b) ',
    '& ',
    '"q" ',
    'zq0izq ',
    '%} ',
    '#} ',
    '<b>x</b> ',
  );
  const block = (inline) =>
    fc.oneof(
      inline.map((text) => `p ${text}`),
      inline.map((text) => `## ${text}`),
      inline.map((text) => `> q ${text}`),
      inline.map((text) => `- i ${text}\n- two`),
      inline.map((text) => `| a | b |\n|-|-|\n| ${text} | c |`),
    );

  async function check(documents, expectedOf) {
    const site = simple(Object.fromEntries(documents.map((text, n) => [`src/${n}.md`, text])), {
      formatters,
    });
    await site.build();
    documents.forEach((text, n) =>
      assert.equal(site.read(`site/${n}.html`), expectedOf(text), `from:\n${text}`),
    );
  }

  test('Markdown whose only braces are in code comes out as from markdown alone', async () => {
    // In a table a bar ends the cell even inside code, so there it is escaped as an author would.
    const inline = fc
      .tuple(prose, code, prose, code)
      .map(([a, b, c, d]) => `${a} \`${b}\` ${c} \`\`${d}\`\``.replace(/\\*\|/g, '\\|'));
    const any = fc.oneof(
      block(inline),
      code.map((text) => `\`\`\`js\n${text}\n\n${text}\n\`\`\``),
      code.map((text) => `> ~~~\n> ${text}\n> ~~~`),
      code.map((text) => `Text\n\n    ${text}`),
    );
    const documents = fc.sample(
      fc.array(any, { minLength: 1, maxLength: 4 }),
      runs(1500, 300, 1809),
    );
    await check(
      documents.map((blocks) => blocks.join('\n\n')),
      (text) => marked.parse(text),
    );
  });

  test('a tag in prose gives what its value would, whatever is inside it', async () => {
    const tag = pieces('*', '_', '|', '<', '>', '&', '[', '](', "'", ' ', '#', '{{').map(
      (text) => `{{ "" && "${text}" || "VALUE" }}`,
    );
    const inline = fc
      .tuple(prose, tag, prose, tag)
      .map(([a, b, c, d]) => `${a} ${b} ${c} \`{{ x }}\` [l](${d})`);
    const documents = fc.sample(
      fc.array(block(inline), { minLength: 1, maxLength: 3 }),
      runs(800, 160, 1810),
    );
    await check(
      documents.map((blocks) => blocks.join('\n\n')),
      (text) => marked.parse(text.replace(/\{\{ "" .*?"VALUE" \}\}/g, 'VALUE')),
    );
  });
});

describe('block tags around items', () => {
  const cases = {
    'a loop makes one list': [
      '{% for x in xs %}\n1. *{{ x }}*\n{% endfor %}\nEnd',
      '<ol><li><em>a</em></li><li><em>b</em></li></ol><p>End</p>',
    ],
    'a loop makes the rows of a table': [
      '| H | I |\n|---|---|\n{% for x in xs %}\n| {{ x|upper }} | y |\n{% endfor %}\n| z | z |',
      '<table><thead><tr><th>H</th><th>I</th></tr></thead><tbody><tr><td>A</td><td>y</td></tr><tr><td>B</td><td>y</td></tr><tr><td>z</td><td>z</td></tr></tbody></table>',
    ],
    'a condition picks an item': [
      '- a\n{% if no %}\n- b\n{% else %}\n- c\n{% endif %}\n- d',
      '<ul><li>a</li><li>c</li><li>d</li></ul>',
    ],
    'a condition in a loop': [
      '{% for x in xs %}\n  {% if x == "b" %}\n- {{ x }}\n  {% endif %}\n{% endfor %}',
      '<ul><li>b</li></ul>',
    ],
    'both on one line': [
      '{% for x in xs %}{% if x == "b" %}\n- {{ x }}\n{% endif %}{% endfor %}',
      '<ul><li>b</li></ul>',
    ],
    'loops in loops': [
      '{% for x in xs %}\n- {{ x }}\n{% for y in [1] %}\n  - {{ y }}\n{% endfor %}\n{% endfor %}',
      '<ul><li>a<ul><li>1</li></ul></li><li>b<ul><li>1</li></ul></li></ul>',
    ],
    'a condition around a whole list leaves nothing': ['{% if no %}\n- a\n{% endif %}', ''],
    'a loop around more than items repeats all of it': [
      '{% for x in xs %}\n# {{ x }}\n- i\n{% endfor %}',
      '<h1>a</h1><ul><li>i</li></ul><h1>b</h1><ul><li>i</li></ul>',
    ],
    'an indented tag is not code': [
      '{% for x in xs %}\n    {% if x %}\n{{ x }}\n    {% endif %}\n{% endfor %}',
      '<p>a</p><p>b</p>',
    ],
  };
  for (const [name, [source, expected]] of Object.entries(cases)) {
    test(name, async () => {
      const html = await render(source, {
        formatters: ['markdown', 'swig'],
        context: { xs: ['a', 'b'] },
      });
      assert.equal(html.replace(/\n */g, ''), expected);
    });
  }
});
