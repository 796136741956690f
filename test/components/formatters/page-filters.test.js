const assert = require('node:assert/strict');
const { test } = require('node:test');
const { front, project } = require('../../helpers/site');

function rendered(template, options = '', { files = {}, entry = '' } = {}) {
  const site = project({ 'src/docs/a.html': template, ...files }, entry, options);
  const { status, output } = site.grunt();
  assert.equal(status, 0, output);
  return site.read('site/docs/a.html');
}

const absolutes = (...urls) => urls.map((url) => `{{ ${url}|absolute }}`).join('\n');

for (const linkPrefix of ['undefined', '"/blog/"', '"https://example.org/blog/"']) {
  test(`absolute has the site's folder once, with the linkPrefix ${linkPrefix}`, () => {
    const template = absolutes(
      'link',
      '"/a b.png"',
      '"b.md#x"',
      '"c.png"',
      '"#top"',
      '"mailto:a@example.org"',
      'nothing',
    );
    const options = `siteUrl: 'https://example.org/blog', linkPrefix: ${linkPrefix}`;
    assert.deepEqual(
      decodeURI(rendered(template, options, { files: { 'src/docs/b.md': '' } })).split('\n'),
      [
        'https://example.org/blog/docs/a.html',
        'https://example.org/blog/a b.png',
        'https://example.org/blog/docs/b.html#x',
        'https://example.org/blog/docs/c.png',
        'https://example.org/blog/docs/a.html#top',
        'mailto:a@example.org',
        '',
      ],
    );
  });
}

test('absolute with no siteUrl is an error at its line', () => {
  const site = project({ 'src/a.html': 'Text\n{{ link|absolute }}' }, '');
  assert.match(
    site.grunt().output,
    /src\/a\.html:2[:\d]*: error: The filter "absolute" needs[^]*siteUrl/,
  );
  assert.equal(site.has('site'), false);
});

test("siteUrl is the option in any engine, and a site's own value by that name wins", () => {
  const options = `siteUrl: 'https://example.org'`;
  assert.equal(rendered('{{ siteUrl }}', options), 'https://example.org');
  const entry = `formatters: { type: 'transform', engine: 'handlebars' }`;
  assert.equal(rendered('{{siteUrl}}', options, { entry }), 'https://example.org');
  assert.equal(rendered('{{ siteUrl }}', `${options}, extraContext: { siteUrl: 'own' }`), 'own');
});

test("so does a default of that name in Swig's locals or Nunjucks' globals, unless the page has one", () => {
  const options = `siteUrl: 'https://example.org', swig: { locals: { siteUrl: 'own' } }`;
  const nunjucks = `formatters: { type: 'transform', engine: 'nunjucks', engineOptions: { globals: { siteUrl: 'own' } } }`;
  const files = {
    'src/a.html': '{{ siteUrl }}',
    'src/b.html': '---\nsiteUrl: page\n---\n{{ siteUrl }}',
  };
  for (const entry of ['', nunjucks]) {
    const site = project(files, entry, options);
    site.grunt();
    assert.deepEqual(site.tree(), { 'a.html': 'own', 'b.html': 'page' });
  }
});

test('readingTime counts words, and Chinese and Japanese by character', () => {
  const texts = {
    none: '',
    words: 'word '.repeat(600),
    html: `<p class="${'x '.repeat(900)}">${'<b>wo</b>rd '.repeat(400)}</p><script>${'x '.repeat(900)}</script>`,
    chinese: '字'.repeat(2000),
    mixed: `${'ひらがな'.repeat(250)} ${'word '.repeat(200)}`,
  };
  const template = Object.keys(texts)
    .map((key) => `{{ ${key}|readingTime }}`)
    .join(' ');
  assert.equal(rendered(front(JSON.stringify(texts), template)), '1 3 2 4 3');
});

test('link looks beside the page for a name that is ambiguous or unknown, and stays cached', () => {
  const template = '{{ "b.md"|link }} {{ "../c.md#x"|link }}';
  const site = project(
    { 'src/one/a.html': template, 'src/one/b.md': '', 'src/two/b.md': '', 'src/c.md': '' },
    '',
  );
  site.grunt();
  assert.equal(site.read('site/one/a.html'), '/one/b.html /c.html#x');
  assert.match(site.write({ 'src/d.md': '' }).grunt().output, / 1 rendered/);
  site.write({ 'src/one/b.md': null }).grunt();
  assert.equal(site.read('site/one/a.html'), '/two/b.html /c.html#x');
  assert.match(
    site.write({ 'src/three/b.md': '' }).grunt().output,
    /a\.html:1[:\d]*: error: "b\.md" could be/,
  );
});
