const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { front, project, simple, single } = require('../../helpers/site');

const tags = {
  inline: { ends: true, parse: () => true, compile: (compile, _, content) => compile(content) },
  boxed: {
    ends: true,
    parse: () => true,
    compile: (compile, _, content) =>
      `_output += (function () { var _output = ""; ${compile(content)} return _output; })();`,
  },
  skip: { parse: () => true, compile: () => 'return;' },
  say: { parse: () => true, compile: (_, args) => `_output += ${args.join('')};` },
};

/** Options with the helper and the filter `f`, which give their input back and note it in `calls`. */
function optionsWith(deliver, calls = []) {
  const f = (value) => (calls.push(value), deliver(value));
  const fail = (reason) => deliver().then(() => Promise.reject(reason ?? new Error('Down')));
  const api = {
    name: 'api',
    own() {
      return deliver(this.name);
    },
  };
  return { extraContext: { f, fail, api }, swig: { tags, filters: { f, fail } } };
}
const later = (value) => sleep(1, value);

const FILES = {
  'part.html': front('label: L', '{{ f(n) }}{{ label }}'),
  'macros.html': '{% set top = f("t") %}{% macro m(x) %}<{{ f(x) }}{{ top }}>{% endmacro %}',
  'base.html': '[{% block a %}{{ f("base") }}{% endblock %}]',
  'inner.html': front('layout: outer', '{{ f("(") }}{{ body }})'),
  'outer.html': '{{ f("[") }}{{ body }}]',
  'bad.html': '{{ f(1) }}\n\n{{ fail() }}',
};

for (const [label, source, expected, calls] of [
  ['a print, escaped as any other', '{{ f("<") }}{{ "<"|f }}{{ api.own() }}', '<&lt;api', '<,<'],
  [
    'operands and arguments',
    '{{ f(f(1) + 1) * -1 }} {{ f({ a: f([3]) }).a[0] }} {{ 1 + f(null) }}',
    '-2 3 1',
    '1,2,3,[object Object],',
  ],
  ['a filter chain', '{{ "a"|f|upper|f|add(f("b"))|f }}', 'Ab', 'a,A,b,Ab'],
  [
    'conditions',
    '{% if f(0) and f(1) %}a{% elseif not f(2) %}b{% elseif 3 in f([3]) %}c{% else %}{{ f(4) }}{% endif %}',
    'c',
    '0,2,3',
  ],
  [
    'loops',
    '{% set x = 0 %}{% for x in f([1, 2]) %}{% for y in [3] %}{{ f(x) }}{{ y }}{% endfor %}{{ loop.index }}{% endfor %}{{ x }}{% for x in f([]) %}{% else %}{{ f("-") }}{% endfor %}',
    '1312320-',
    '1,2,1,2,,-',
  ],
  [
    'set, with its effects once',
    '{% set n = 1 %}{% set l = [] %}{% set n += f(1) %}{{ l.push(f(n)) }}{% set n += f(1) %}{{ n }}{{ l }}',
    '132',
    '1,2,1',
  ],
  [
    'macros and imports',
    '{% import "macros.html" as lib %}{{ lib.m(1)|upper|raw }}{{ [2, 3].map(lib.m).join("")|raw }}',
    '<1T><2t><3t>',
    't,1,2,3',
  ],
  ['includes', '{% include f("part.html") with { n: f(1) } %}{{ label }}.', '1L.', '1,part.html,1'],
  [
    'blocks',
    '{% extends f("base.html") %}{% set v = f("v") %}{% block a %}{% parent %}{{ f(v) }}{% endblock %}',
    '[basev]',
    'v,base.html,base,v',
  ],
  ['layouts in layouts', front('layout: inner', '<{{ f(1) }}>'), '[(<1>)]', '1,(,['],
  [
    'filter and spaceless',
    '{% filter f %}{% spaceless %}<a> {{ f("<b>") }}{% endspaceless %}{% endfilter %}',
    '<a><b>',
    '<b>,<a><b>',
  ],
  ['stripped text', '{{ "<b>&amp;</b>"|striptags|f }}', '&amp;', '&amp;'],
  [
    "a tag of the user's",
    '{% for n in [1, 2] %}{% inline %}{{ f(n) }}{% endinline %}{% skip %}!{% endfor %}',
    '12',
    '1,2',
  ],
]) {
  test(`Swig waits in ${label}, and calls as it would a plain function`, async () => {
    for (const deliver of [later, (value) => value]) {
      const made = [];
      const options = optionsWith(deliver, made);
      // Loops are compiled another way in a step that has tags of its own.
      if (!source.includes('inline')) delete options.swig.tags;
      const site = single(source, { files: FILES, options });
      await site.build();
      assert.deepEqual([site.read('site/a.html'), made.join()], [expected, calls]);
    }
  });
}

test('a rejection, or a mistake after a wait, is an error at its line', async () => {
  for (const [source, expected] of [
    ['{{ f(1) }}\n{{ fail() }}', /^src\/a.md:2: error: Down/],
    ['\n\n{{ "Text"|f|fail }}', /^src\/a.md:3: error: The filter "fail" failed: Text/],
    ['{% if f(0) %}\n{% elseif fail() %}{% endif %}', /^src\/a.md:2: error: Down/],
    [
      '{% macro m() %}{% for n in [1] %}\n{{ fail() }}{% endfor %}{% endmacro %}\n{{ m() }}',
      /^src\/a.md:2: error: Down/,
    ],
    ['{% include "bad.html" %}', /^bad.html:3: error: Down/],
    [front('layout: bad'), /^bad.html:3: error: Down/],
    [
      '{% macro m() %}{{ f(1) }}{% endmacro %}\n{% include m() %}',
      /^src\/a.md:2: error: The template "1" was not found/,
    ],
    [
      '{% macro m() %}{{ f(1) }}\n{{ m() }}{% endmacro %}\n{{ m() }}',
      /^src\/a.md:2: error: Templates are nested past/,
    ],
    [
      '{% boxed %}\n{{ fail() }}{% endboxed %}',
      /^src\/a.md:2: error: This is async, but the tag of your own/,
    ],
    ['\n{% say fail() %}', /^src\/a.md:2: error: This is async/],
    ['\n{% say 1|f %}', /^src\/a.md:2: error: This is async/],
  ])
    assert.match(
      await single(source, { files: FILES, options: optionsWith(later) }).error(),
      expected,
    );
});

test("plain helpers and includes work in a tag of the user's that cannot wait", async () => {
  const source =
    '{% boxed %}{% for n in f([1]) %}{% include "part.html" %}{% endfor %}{% endboxed %}{% say f(2) %}{% say 3|f %}';
  const site = single(source, { files: FILES, options: optionsWith((value) => value) });
  await site.build();
  assert.equal(site.read('site/a.html'), '1L23');
});

test('pages that wait at the same time keep their own values, links and errors', async () => {
  const page = (delay) =>
    `{% for n in [${delay}, 1] %}{{ wait(n) }}{{ basename }}{% endfor %}{{ "./x.md"|link }}`;
  const files = {
    'src/a/a.md': page(20),
    'src/b/b.md': page(2),
    'src/a/x.md': '',
    'src/b/x.md': '',
    'page.html': '{{ wait(1) }}<{{ body }}>',
  };
  const site = simple(files, {
    layout: 'page',
    options: { extraContext: { wait: (ms) => sleep(ms) } },
  });
  await site.build();
  assert.deepEqual(
    [site.read('site/a/a.html'), site.read('site/b/b.html')],
    ['<aa/a/x.html>', '<bb/b/x.html>'],
  );
  site.write({ 'src/a/a.md': '\n{% include wait(20) %}' });
  assert.match(await site.error(), /^src\/a\/a.md:2: error: The name of the template is empty/);
});

test('a page that shows async bodies makes each of its calls once, with the whole text', async () => {
  const calls = [];
  const index =
    '{% for p in fileContexts|tail(2) %}{{ p.body|f }}{{ p.summaryText.trim()|f }}{% endfor %}{{ f("end") }}';
  const files = {
    'src/a.md': index,
    'src/b.md': '<p>{{ f("b") }}</p>',
    'src/c.md': '<p>{{ f("c") }}</p>',
  };
  const site = simple(files, { options: optionsWith(later, calls), preprocessors: 'summary' });
  await site.build();
  assert.equal(site.read('site/a.html'), '&lt;p&gt;b&lt;/p&gt;b&lt;p&gt;c&lt;/p&gt;cend');
  assert.deepEqual(
    calls.filter((text) => !/^[bc]$/.test(text)),
    ['<p>b</p>', '<p>c</p>', 'end'],
  );
  site.write({ 'src/b.md': '{{ f(1) }}{{ fileContexts[0].body }}' });
  assert.match(
    (await site.attempt()).errors.join(),
    /src\/a.md → .*src\/b.md|src\/b.md → .*src\/a.md/,
  );
});

test('what a helper reads after it has waited is followed, and what it returns is not shared', async () => {
  const shared = { n: 0 };
  const titleOf = Object.assign(async (page) => (await sleep(1), page.title), { cacheKey: '1' });
  const get = Object.assign(async () => shared, { cacheKey: '1' });
  const source = '{% set s = get() %}{% set s.n += 1 %}{{ s.n }}{{ titleOf(fileContexts[1]) }}';
  const site = simple(
    { 'src/a.md': source, 'src/b.md': front('title: B') },
    { options: { extraContext: { titleOf, get } } },
  );
  await site.build();
  assert.deepEqual((await site.build()).rendered, []);
  await site.write({ 'src/b.md': front('title: C') }).build();
  assert.equal(site.read('site/a.html'), '1C');
});

test('a long loop of waits, and a promise of another library, work', async () => {
  class Thenable {
    then(resolve) {
      resolve(1);
    }
  }
  const extraContext = { items: Array(20_000).fill(0), one: () => new Thenable() };
  const site = single(
    '{% set n = 0 %}{% for i in items %}{% set n += one() %}{% endfor %}{{ n }}',
    { options: { extraContext } },
  );
  await site.build();
  assert.equal(site.read('site/a.html'), '20000');
});

test('a promise that no call gave is a warning where it is printed', async () => {
  const site = single('\n{{ v }}', { options: { extraContext: { v: Promise.resolve(1) } } });
  assert.match(
    (await site.build()).warnings.join(),
    /^src\/a.md:2: warning: This value is a promise/,
  );
});

test('a helper that never answers fails the command', () => {
  const site = project(
    { 'src/a.md': '{{ f() }}' },
    '',
    'extraContext: { f: () => new Promise(() => {}) }',
  );
  const { status, output } = site.grunt();
  assert.notEqual(status, 0);
  assert.match(output, /never settles/);
});

const transformed = (engine, source, engineOptions) =>
  single(source, {
    files: { 'parts/p.hbs': '\n\n{{fail}}' },
    options: optionsWith(later),
    formatters: { type: 'transform', engine, engineOptions, partials: 'parts/*' },
  });

test('other engines wait in conditions and arguments', async () => {
  const own = { own: async () => false };
  for (const [engine, source, engineOptions] of [
    ['handlebars', '{{#if (own)}}yes{{else}}no{{/if}}{{f (f 1)}}', { helpers: own }],
    ['nunjucks', '{{ "yes" if 1|own else "no" }}{{ f(f(1)) }}', { filters: own }],
    ['pug', "= f(0) ? 'yes' : 'no'\n= f(1)"],
    [
      'ejs',
      '<% try { %><%= f(0) ? "yes" : "no" %><% } catch { %>caught<% } %><%= [1].map((n) => f(n)) %>',
    ],
  ]) {
    const site = transformed(engine, source, engineOptions);
    await site.build();
    assert.equal(site.read('site/a.html'), 'no1', engine);
  }
});

test('in other engines, a rejection is an error at its line', async () => {
  const own = { own: async (value) => value === 1 || Promise.reject(new Error('No')) };
  for (const [engine, source, engineOptions] of [
    ['handlebars', '{{own 1}}\n{{#if (own 2)}}yes{{/if}}', { helpers: own }],
    ['mustache', '\n{{#fail}}yes{{/fail}}'],
    ['nunjucks', '\n{{ 2|own }}', { filters: own }],
    ['nunjucks', '\n{% if fail() %}yes{% endif %}'],
    ['pug', 'p\np= fail()'],
    ['ejs', '<% if (false) fail() %>\n<%= fail() %>'],
  ])
    assert.match(
      await transformed(engine, source, engineOptions).error(),
      /^src\/a.md:2: error: \w+: The helper "\w+" failed/,
      source,
    );
  assert.match(await transformed('handlebars', '{{> p}}').error(), /^parts\/p.hbs:3: .* failed/);
});

test('other engines cannot wait for a method, which is an error where it is printed', async () => {
  for (const [engine, source, place] of [
    ['nunjucks', '\n{{ api.own() }}', 'src/a.md:2'],
    ['pug', 'p\np= api.own()', 'src/a.md:2'],
    ['mustache', '{{#api}}{{own}}{{/api}}', 'src/a.md'],
  ])
    assert.match(
      await transformed(engine, source).error(),
      new RegExp(`^${place}: error: .* is async, but this engine cannot wait`),
    );
});

test('a template that changes its data is refused, since a wait runs it again', async () => {
  const source = front(
    'list: [1, 2]',
    '<% for (const n of list.reverse()) { %><%= n %><%= f(n) %><% } %>',
  );
  assert.match(await transformed('ejs', source).error(), /^src\/a.md: .* another result each time/);
});

test('EJS with "async" awaits, and a page may be about promises', async () => {
  for (const [site, expected] of [
    [transformed('ejs', '<%= await f(1) %>', { async: true }), '1'],
    [transformed('handlebars', '[object Promise]'), '[object Promise]'],
  ]) {
    await site.build();
    assert.equal(site.read('site/a.html'), expected);
  }
});

test('EJS with "async" refuses to print a call that has no "await"', async () => {
  for (const source of ['\n<%= f(1) %>', '\n<%- f(1) %>', '\n<%= fail() %>'])
    assert.match(
      await transformed('ejs', source, { async: true }).error(),
      /^src\/a.md:2: error: .* is async, and its promise is printed[^]*Write "await"/,
      source,
    );
});
