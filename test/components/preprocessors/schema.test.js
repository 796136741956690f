const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { front, project, single, Site } = require('../../helpers/site');

const SCHEMAS = {
  zod: `((z) => z.object({ title: z.string(), tags: z.array(z.string()).default(['misc']), seo: z.object({ rank: z.number(), index: z.boolean().default(true) }).optional() }))(require('zod'))`,
  valibot: `((v) => v.object({ title: v.string(), tags: v.optional(v.array(v.string()), ['misc']), seo: v.optional(v.object({ rank: v.number(), index: v.optional(v.boolean(), true) })) }))(require('valibot'))`,
};

for (const [library, schema] of Object.entries(SCHEMAS)) {
  describe(library, () => {
    const siteOf = (files) =>
      project(files, `preprocessors: ['yafm', { type: 'schema', schema: ${schema} }]`);

    test('its defaults apply, keys that it does not know stay, and the page is still cached', () => {
      const site = siteOf({
        'src/a.md': front(
          'title: A\nmood: glad\nseo: { rank: 1, more: x }',
          '{{ tags }} {{ mood }} {{ seo.index }} {{ seo.more }} {{ link }}',
        ),
        'src/draft.md': front('draft: true'),
      });
      site.grunt();
      assert.deepEqual(site.tree(), { 'a.html': 'misc glad true x /a.html' });
      assert.match(site.grunt().output, / 0 rendered/);
    });

    test("each mistake is an error at its key's line, and nothing is written", () => {
      const site = siteOf({
        'src/a.md': front('tags: 7\nseo:\n  more: x\n  rank: high'),
        'src/b.md': front('title: B'),
      });
      const { output } = site.grunt();
      assert.match(
        output,
        /src\/a\.md:1: error: "title" does not fit the schema[^]*Add "title" to the front matter/,
      );
      assert.match(output, /src\/a\.md:2: error: "tags" does not fit/);
      assert.match(output, /src\/a\.md:5: error: "seo\.rank" does not fit/);
      assert.deepEqual(site.tree(), {});
    });
  });
}

test('a strict schema sees only what the page has set, and may be async', async () => {
  const z = require('zod');
  const schema = z.strictObject({
    link: z.string().refine(async (url) => url.startsWith('https:')),
  });
  const siteOf = (matter) =>
    single(front(matter), { preprocessors: ['yafm', { type: 'schema', schema }] });
  await siteOf('link: https://example.org').build();
  assert.match(await siteOf('link: nowhere').error(), /^src\/a\.md:2: error: "link"/);
});

test('what is no schema is an error in the Gruntfile', () => {
  const site = project(
    { 'src/a.md': '' },
    `preprocessors: { type: 'schema', schema: { title: 'string' } }`,
  );
  assert.match(site.grunt().output, /Gruntfile\.js:3: error: .*must be a Standard Schema/);
});

test('a list that the schema reorders is its output, and any other keeps the keys of its items', () => {
  const person = 'z.object({ name: z.string(), email: z.string().optional() })';
  const sorted = (item) =>
    `z.array(${item}).transform((all) => all.toSorted((a, b) => a.name.localeCompare(b.name)))`;
  const changed = (code) => `z.object({ name: z.string().transform((name) => ${code}) })`;
  const cases = [
    [sorted(person), 'Ann:;Zed:z;'],
    [sorted('z.any()'), 'Ann:;Zed:z;'],
    [sorted(`${person}.transform((one) => ({ ...one, name: one.name[0] }))`), 'A:;Z:z;'],
    [sorted(changed('name.toUpperCase()')), 'ANN:;ZED:;'],
    [sorted(changed("'Dr ' + name")), 'Dr Ann:;Dr Zed:;'],
    [`z.array(${changed('name[0]')}).transform((all) => all.toReversed())`, 'A:;Z:;'],
    [`${sorted(person)}.transform((all) => all.map((one) => ({ email: one.name })))`, ':Ann;:Zed;'],
    [
      `z.array(${changed('name[0]')}).transform((all) => all.map((one, n) => ({ ...one, n })))`,
      'Z:z;A:;',
    ],
    [
      `z.tuple([${changed('name[0]')}.refine((one) => one.name === 'Z'), ${changed('name[0]')}])`,
      'Z:z;A:;',
    ],
    [`z.array(${changed('name[0]')})`, 'Z:z;A:;'],
    [`z.array(z.object({ name: z.string() }))`, 'Zed:z;Ann:;'],
  ];
  const lists = cases.map((_, n) => `l${n}: [{ name: Zed, email: z }, { name: Ann }]`);
  const loops = cases.map((_, n) => `{% for p in l${n} %}{{ p.name }}:{{ p.email }};{% endfor %}`);
  const site = project(
    {
      'src/a.md': front(
        [...lists, 'pair: { a: { x: 1 }, b: { y: 2 } }'].join('\n'),
        [...loops, '{{ pair|jsonStringify }}'].join('\n'),
      ),
    },
    `preprocessors: ['yafm', { type: 'schema', schema: ((z) => z.object({
      ${cases.map(([schema], n) => `l${n}: ${schema}`)},
      pair: z.any().transform(({ a, b }) => ({ a: b, b: a })) }))(require('zod')) }]`,
  );
  site.grunt();
  assert.deepEqual(site.read('site/a.html').split('\n'), [
    ...cases.map(([, expected]) => expected),
    '{"a":{"y":2},"b":{"x":1}}',
  ]);
});

test('no item gets the keys of another, in a nested list or between the keys of an object', () => {
  const list = '[{ n: 1, who: A }, { n: 3, who: B }, { n: 2, who: C }]';
  const site = project(
    {
      'src/a.md': front(
        `teams: [{ sorted: ${list}, scaled: ${list} }]\npair: { a: { name: Zed, email: z }, b: { name: Ann } }\ngrown: [1, 2]`,
        '[{{ teams[0]|jsonStringify }}, {{ pair|jsonStringify }}, [{{ grown }}]]',
      ),
    },
    `preprocessors: ['yafm', { type: 'schema', schema: ((z) => {
      const scaled = z.array(z.object({ n: z.number().transform(async (n) => n * 10) }));
      const named = z.object({ name: z.string() });
      return z.object({
        teams: z.array(z.object({ scaled, sorted: scaled.transform((all) => all.sort((a, b) => a.n - b.n)) })),
        grown: z.any().transform((all) => (all.push(3), all)),
        pair: z.object({ a: named, b: named }).transform(({ a, b }) => ({ a: b, b: a })),
      });
    })(require('zod')) }]`,
  );
  site.grunt();
  assert.deepEqual(JSON.parse(site.read('site/a.html')), [
    {
      sorted: [{ n: 10 }, { n: 20 }, { n: 30 }],
      scaled: [
        { n: 10, who: 'A' },
        { n: 30, who: 'B' },
        { n: 20, who: 'C' },
      ],
    },
    { a: { name: 'Ann' }, b: { name: 'Zed' } },
    [1, 2, 3],
  ]);
});

test('a schema may hold itself, in a step, in the options or behind a <%= %>', () => {
  const source = front('name: A\nparts: [{ parts: [] }]', '{{ parts[0].name }}');
  const site = new Site({
    ...Object.fromEntries(['a', 'b', 'c', 'd'].map((name) => [`${name}.md`, source])),
    'Gruntfile.js': `const [z, v] = [require('zod'), require('valibot')];
      const Z = z.object({ name: z.string().default('z'), get parts() { return z.array(Z); } });
      const V = v.object({ name: v.optional(v.string(), 'v'), get parts() { return v.array(V); } });
      class Ring { self = this; }
      const entry = (src, params) => ({ src, dest: 'site', preprocessors: ['yafm', { type: 'schema', ...params }] });
      module.exports = (grunt) => {
        grunt.loadNpmTasks('jstatic');
        grunt.initConfig({ tree: Z, jstatic: { site: {
          options: { schema: { schema: Z }, extraContext: { ring: new Ring() } },
          files: [entry('a.md', { schema: Z }), entry('b.md'), entry('c.md', { schema: '<%= tree %>' }), entry('d.md', { schema: V })],
        } } });
      };`,
  });
  const { status, output } = site.grunt(['jstatic', 'jstatic-check']);
  assert.equal(status, 0, output);
  assert.deepEqual(site.tree(), { 'a.html': 'z', 'b.html': 'z', 'c.html': 'z', 'd.html': 'v' });
  assert.match(site.grunt().output, / 0 rendered/);
});
