const assert = require('node:assert/strict');
const { test } = require('node:test');
const { front, project } = require('../../helpers/site');

const wiki = (files, options = '', formatters = `['markdown', 'swig', 'links']`) =>
  project(
    {
      ...files,
      'l.html': '<a href="/t/"></a>[{% for p in backlinks %}{{ p.basename }} {% endfor %}]',
    },
    `preprocessors: ['yafm', 'backlinks', 'permalink', 'redirects'], formatters: ${formatters}, layout: 'l'`,
    options,
  );
const listOn = (site, name) => /\[(.*)\]/.exec(site.read(`site/${name}/index.html`))[1].trim();

for (const [options, home] of [
  [`siteUrl: 'https://example.org'`, 'https://example.org'],
  [`siteUrl: 'https://example.org/wiki'`, 'https://example.org/wiki'],
  [`linkPrefix: 'https://example.org/wiki/'`, 'http://example.org/wiki'],
]) {
  test(`any kind of link in a body counts, once, with ${options}`, () => {
    const site = wiki(
      {
        'src/t.md': front('aliases: [/old/]', '[self](t.md) [top](#top)'),
        'src/a.md': '[by source](t.md#part) and [again](t.md)',
        'src/b.md': '[from the root](/t/)',
        'src/c.md': '[by name]({{ "t.md"|link }})',
        'src/d.md': "<a href='../t/index.html?x'>by place</a>",
        'src/e.md': `[in full](${home}/t)`,
        'src/f.md': '[by alias](/old/)',
        'src/no.md':
          '![image](t.md) `[code](t.md)` [other](https://example.com/t/) <!-- <a href="/t/"> -->',
        'src/draft.md': front('draft: true', '[t](t.md)'),
      },
      options,
    );
    const { status, output } = site.grunt();
    assert.equal(status, 0, output);
    assert.deepEqual([listOn(site, 't'), listOn(site, 'a')], ['a b c d e f', '']);
  });
}

test('an edit renders only the pages whose list changed', () => {
  const site = wiki({
    'src/a.md': '[b](b.md)',
    'src/b.md': '',
    'src/c.md': '',
    'src/d.md': '[c](c.md)',
  });
  const rendered = (files) =>
    site
      .write(files)
      .grunt(['jstatic', '--explain'])
      .output.match(/(?<=^Rendered site\/)\w/gm)
      .join('');
  site.grunt();
  assert.equal(rendered({ 'src/a.md': 'Other words. [b](b.md)' }), 'a');
  assert.equal(rendered({ 'src/a.md': '[c](c.md)' }), 'abc');
  assert.deepEqual([listOn(site, 'b'), listOn(site, 'c')], ['', 'a d']);
  assert.equal(rendered({ 'src/d.md': null }), 'c');
  assert.equal(rendered({ 'src/e.md': '[later](f.md)' }), 'e');
  assert.equal(rendered({ 'src/f.md': '' }), 'f');
  assert.equal(listOn(site, 'f'), 'e');
  const { output } = site.write({ 'src/e.md': '' }).grunt(['jstatic', '--explain']);
  assert.match(output, /f\/index\.html: reads backlinks of src\/f\.md/);
});

test('bodies that take waiting count too', () => {
  const site = wiki(
    { 'src/a.md': '[b](b.md)', 'src/b.md': '[a](a.md)' },
    '',
    `[async (text) => text, 'markdown', 'swig']`,
  );
  site.grunt();
  assert.deepEqual([listOn(site, 'a'), listOn(site, 'b')], ['b', 'a']);
});

test('a body that shows backlinks is an error at its line, whichever page asks first', () => {
  for (const others of [{}, { 'src/a.md': '' }]) {
    const { output } = wiki({ ...others, 'src/b.md': 'Text\n\n{{ backlinks.length }}' }).grunt();
    assert.match(
      output,
      /src\/b\.md:3: error: These need each other, in a cycle: body of src\/b\.md → backlinks of src\/b\.md → body of src\/b\.md\.[^]*Move this to a layout/,
    );
  }
});

test('a relative link counts from where its page is, even if the link of that leads elsewhere', () => {
  const site = project(
    {
      'src/a/t.md': '',
      'src/a/b.md': front('link: https://example.com/b/', '[t](t.html)'),
      'l.html': '{% for p in backlinks %}{{ p.basename }}{% endfor %}',
    },
    `preprocessors: ['yafm', 'backlinks'], formatters: ['markdown', 'swig'], layout: 'l'`,
  );
  site.grunt();
  assert.equal(site.read('site/a/t.html'), 'b');
});

test('a page whose body was made first is finished from there, with all that its content set and read', () => {
  const site = wiki(
    {
      'src/a.md': 'A',
      'src/b.md': '{% set mood = words.mood %}\n\n## One\n\n[a](a.md)',
      'words.yaml': 'mood: calm',
    },
    `dataFiles: 'words.yaml'`,
    `['markdown', 'toc', 'swig', 'links']`,
  );
  site.write({ 'l.html': '{{ backlinks.length }} {{ mood }} {{ toc.items[0].text }} {{ body }}' });
  const page = (mood) =>
    new RegExp(`^0 ${mood} One \\s*<h2 id="one">One</h2>\\s*<p><a href="/a/">a</a>`);
  assert.equal(site.grunt().status, 0);
  assert.match(site.read('site/b/index.html'), page('calm'));
  site.write({ 'words.yaml': 'mood: wild' });
  assert.equal(site.grunt().status, 0);
  assert.match(site.read('site/b/index.html'), page('wild'));
});
