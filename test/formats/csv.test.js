const assert = require('node:assert/strict');
const { test } = require('node:test');
const { parseTable } = require('../../dist/lib/formats/csv');
const { ValueHashes } = require('../../dist/lib/incremental/value-hashes');
const command = require('../helpers/command');
const { front, project, single } = require('../helpers/site');

const ROWS = [
  { id: '007', name: 'Crème; "brûlée", 5" wide' },
  { id: '1,5', name: 'Two\nlines' },
];
const COMMAS = 'id,name\n007,"Crème; ""brûlée"", 5"" wide"\n"1,5","Two\nlines"\n';
const siteOf = (text, name = 't.csv') =>
  single('{{ t|jsonStringify }}', { options: { dataFiles: 't.*' }, files: { [name]: text } });

for (const [how, text, name] of [
  ['commas', COMMAS],
  ['a space after each comma', 'id, name\n007, "Crème; ""brûlée"", 5"" wide"\n"1,5", "Two\nlines"'],
  ['semicolons', 'id;name\n007;"Crème; ""brûlée"", 5"" wide"\n1,5;"Two\nlines"'],
  ['tabs', 'id\tname\n007\tCrème; "brûlée", 5" wide\n1,5\t"Two\nlines"', 't.TSV'],
  ["Excel's line for the separator", `sep=,\n${COMMAS}`],
  ['mixed line endings', COMMAS.replace('\n', '\r').replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\uFEFF${COMMAS}`, 'utf16le')],
  [
    'empty rows and columns, and spaces in the header',
    ',,\n\nid , name,\n007,"Crème; ""brûlée"", 5"" wide",\n,,\n"1,5","Two\nlines",\n \n',
  ],
]) {
  test(`a table with ${how} is a list of objects, all text`, async () => {
    const site = siteOf(text, name);
    await site.build();
    assert.deepEqual(JSON.parse(site.read('site/a.html')), ROWS);
  });
}

for (const [text, expected] of [
  ['\na,b,a\n1,2,3', /^t\.csv:2: error: The header has "a" twice/],
  [
    'a,b\n"x\ny",2\n\n1,2,3',
    /^t\.csv:5: error: This row has 3 cells, but the header on line 1 has 2/,
  ],
  ['a;b\n1;2\n3', /^t\.csv:3: error: This row has 1 cell,/],
  ['a,b\n1,2\n3,"open\n4,5', /^t\.csv:3: error: .*never closed/],
  ['a;b\n1;2\n3;"x\n4;5" nail', /^t\.csv:3: error: .*never closed/],
  ['Prices,\na,b', /^t\.csv:1: error: Column 2 has values, but no name/],
]) {
  test(`${JSON.stringify(text)} is an error at its line`, async () =>
    assert.match(await siteOf(text).error(), expected));
}

test("a quote that only a later cell's quote would close is an error at its line", () => {
  const files = { 'a.html': '', 't.csv': 'a,b\n"x,1\ny,2\n"z",3' };
  const site = command.project(files, [{ src: 'a.html', dest: 'site' }], { dataFiles: 't.csv' });
  const { status, output } = site.grunt();
  assert.notEqual(status, 0);
  assert.match(output, /^t\.csv:2: error: .*never closed/m);
});

test('the data step reads a table only with csv: true, and never as a side file', () => {
  const files = {
    'src/a.md': front('data: t.csv', '{{ data|jsonStringify }}{{ n }}'),
    'src/t.csv': 'n\n1',
    'src/a.csv': 'n\n2',
  };
  const built = (csv) => {
    const site = project(files, `preprocessors: ['yafm', { type: 'data', csv: ${csv} }]`);
    site.grunt();
    return site.read('site/a.html');
  };
  assert.deepEqual([built(true), built(false)], ['[{"n":"1"}]', '"n\\n1"']);
});

test('a cell may start with a quote, on one line or on several', async () => {
  const site = siteOf('a,b\n"Big" nail,"""Hi"",\nshe said"');
  await site.build();
  assert.deepEqual(JSON.parse(site.read('site/a.html')), [
    { a: '"Big" nail', b: '"Hi",\nshe said' },
  ]);
});

test('the header gives the order of keys, and a column of numbers sorts as numbers everywhere', async () => {
  const list = (items) => `{% for one in ${items} %}{{ one.order }} {% endfor %}`;
  const table = (last) =>
    `name,2024,2023,order,date\n${['9.5', '9.25', '100', '-2', '-10', last]
      .map((order, n) => `n${n},1,2,${order},2020-01-01`)
      .join('\n')}`;
  const ways = {
    filter: list('t|sortBy("order")'),
    written: `{% set row = t[0] %}{% set row.seen = true %}${list('t|sortBy("order")')}`,
    pages: list('collections.rows|sortBy("order")'),
    nested: list('collections.rows|sortBy("item.order")'),
    own: front('data: t.csv', list('data|sortBy("order")')),
    paginate: front('paginate: { from: t, sortBy: order }', list('pagination.items')),
  };
  const site = command.project(
    {
      't.csv': table('10'),
      'v.json': '[{ "order": "1.10" }, { "order": "1.9" }]',
      'row.html': '{{ next.order }}',
      'group.html': '{% for page in pagination.groups %}{{ page.title }} {% endfor %}',
      'p/keys.html': '{% for key, _ in t[0] %}{{ key }} {% endfor %}{{ t[0]|jsonStringify }}',
      'p/some.html': list('t|head(2)|sortBy("order")'),
      'two.html': list('pagination.items|sortBy("order")'),
      'p/versions.html': list('v|sortBy("order")'),
      'p/edited.html': ways.own,
      ...Object.fromEntries(Object.entries(ways).map(([name, text]) => [`p/${name}.html`, text])),
    },
    [
      {
        name: 'rows',
        src: 'row.html',
        dest: 'site/rows',
        preprocessors: [
          { type: 'paginate', from: 't', each: true },
          { type: 'sequence', sortBy: 'order' },
        ],
      },
      {
        src: 'group.html',
        dest: 'site/groups',
        preprocessors: { type: 'paginate', from: 't', groupBy: 'order' },
      },
      { src: 'two.html', dest: 'site', preprocessors: { type: 'paginate', from: 't', size: 2 } },
      { src: 'p/paginate.html', dest: 'site', preprocessors: ['yafm', 'paginate'] },
      {
        src: ['p/*', '!p/paginate.html'],
        dest: 'site',
        preprocessors: ['yafm', { type: 'data', csv: true }],
      },
      {
        dest: 'site/feed.json',
        formatters: { type: 'feed', title: 'T', from: 'rows', sortBy: 'order', reverse: false },
      },
    ],
    { dataFiles: ['t.csv', 'v.json'], siteUrl: 'https://example.org' },
  );
  command.quietly(site);
  const sorted = '-10 -2 9.25 9.5 10 100 ';
  for (const name of [...Object.keys(ways), 'groups/100/index'])
    assert.equal(site.read(`site/${name}.html`), sorted, name);
  assert.equal(site.read('site/rows/n1/index.html'), '9.5');
  assert.equal(
    site
      .read('site/feed.json')
      .match(/(?<="id".*\/n)\d/g)
      .join(''),
    '431052',
  );
  assert.equal(site.read('site/versions.html'), '1.9 1.10 ');
  assert.equal(site.read('site/some.html'), '9.25 9.5 ');
  assert.equal(
    site.read('site/keys.html'),
    'name 2024 2023 order date {"name":"n0","2024":"1","2023":"2","order":"9.5","date":"2020-01-01"}',
  );

  // The pages whose sources are unchanged get their rows from the cache.
  await site.write({ 'p/edited.html': `${ways.own}!` }).build();
  assert.deepEqual(site.tree(), (await site.clean()).tree);
  await site.write({ 't.csv': table('n/a') }).build();
  assert.equal(site.read('site/some.html'), '9.5 9.25 ');
  assert.deepEqual(site.tree(), (await site.clean()).tree);
});

test('numbers in a column may be spelt as spreadsheets save them', async () => {
  for (const [separator, ...cells] of [
    [';', '-0,5', '9,25', '9,5', '1.200,5', ''],
    [';', '1,125', '1,25', '2'],
    [',', '.5', '950', '"1,200"', '1.5E+04'],
    [',', '($10.00)', '2-', '$9.25', '９．５', '$10'],
    [';', '9,25 %', '9,5 %'],
    [',', '(1)', '(2)'],
    [',', '9007199254740992', '9007199254740993'],
  ]) {
    const rows = cells.map((cell, n) => `${n}${separator}${cell}`).reverse();
    const site = single('{% for row in t|sortBy("x") %}{{ row.n }}{% endfor %}', {
      options: { dataFiles: 't.csv' },
      files: { 't.csv': [`n${separator}x`, ...rows].join('\n') },
    });
    await site.build();
    assert.equal(site.read('site/a.html'), [...cells.keys()].join(''), cells.join(' '));
  }
});

test("a row's hash tells whether its column is one of numbers", () => {
  const hashOf = (last) => new ValueHashes().whole(parseTable(`n\n9.5\n${last}`, 't.csv')[0]);
  assert.equal(hashOf('1'), hashOf('2'));
  assert.notEqual(hashOf('1'), hashOf('n/a'));
});
