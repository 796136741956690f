const assert = require('node:assert/strict');
const { test } = require('node:test');
const command = require('../../helpers/command');
const { front, project, render } = require('../../helpers/site');

test('an opening heading becomes the title and leaves the content, and later lines keep their numbers', () => {
  const site = project(
    { 'src/a.md': '# Q&A *now*\n\nText', 'l.html': '{{ title }}|{{ body }}' },
    `preprocessors: ['yafm', 'title'], formatters: ['markdown', 'swig'], layout: 'l'`,
  );
  site.grunt();
  assert.equal(site.read('site/a.html'), 'Q&amp;A now|<p>Text</p>\n');
  assert.match(
    site.write({ 'src/a.md': '# T\n\n{{ a|nope }}' }).grunt().output,
    /src\/a\.md:3: error/,
  );
});

for (const [source, expected] of [
  ['\n\n#  Spaced  ##\nx', 'Spaced|\n\nx'],
  ['# C#', 'C#|'],
  ['Under\n===\nx', 'Under|x'],
  ['<!-- licence\ntext -->\n# After\nx', 'After|<!-- licence\ntext -->\nx'],
  ['# `a < b` &amp; [c](d) <b>e</b>[^1] {#id}', 'a < b & c e|'],
  ['# `{{ x }}`', '{{ x }}|'],
  [front('title:', '# Filled'), 'Filled|'],
  [front('title: Own', '# Stays'), 'Own|# Stays'],
  [front('title: Twice', '# Twice\nx'), 'Twice|x'],
  [front("title: It's  Twice", '# It’s *twice* {#t}\nx'), "It's  Twice|x"],
  [front('title: 1984', '1984\n===\nx'), '1984|x'],
  [front('title: C', '# C++'), 'C|# C++'],
  ['# A\n`[x](#a)` [y](b.md#a)', 'A|`[x](#a)` [y](b.md#a)'],
  ['# A\n## A\n[x](#a)', 'A|## A\n[x](#a)'],
  ['# A\n<a name="a"></a>[x](#a)', 'A|<a name="a"></a>[x](#a)'],
  ['Text\n\n# Later', '|Text\n\n# Later'],
  ['## Second level', '|## Second level'],
  ['#hashtag', '|#hashtag'],
  ['    # Code', '|    # Code'],
  ['# Hello {{ name }}', '|# Hello {{ name }}'],
]) {
  test(`${JSON.stringify(source)} gives ${JSON.stringify(expected)}`, async () => {
    const formatters = (content, { title = '' }) => `${title}|${content}`;
    assert.equal(await render(source, { preprocessors: ['yafm', 'title'], formatters }), expected);
  });
}

test('an option that only shares its name with a newer component is checked once a step uses that', () => {
  const options = `title: 'My site', meta: { anything: 1 }, schema: 3`;
  const unused = project({ 'src/a.md': '' }, '', options).grunt();
  assert.ok(unused.status === 0 && !unused.output.includes('warning'), unused.output);
  const used = project({ 'src/a.md': '' }, `preprocessors: 'title'`, options).grunt();
  assert.match(used.output, /Gruntfile\.js:2: error: The option "title" must be an object/);
});

test('links to a heading that became the title work, and a repeated title is shown once', async () => {
  const site = command.project(
    {
      'own.md': '# Intro\n[x](#intro)',
      'given.md': '# Intro {#start}\n[x][1]\n\n[1]: #start',
      'accents.md': '# Café & Co\n[x](#caf%C3%A9--co) [[#Café & Co]]',
      'twins.md': '# Set up\n## Set up\n[x](#set-up) [y](#set-up-1)',
      'twice.md': front('title: Twice', '# Twice\n## More'),
      'from.md':
        '[a](twice.md#twice) [b](twice.md#more) [c](/twice.html#twice) [[twice#Twice]] [d](own.md#intro)',
      'l.html': '<h1>{{ title }}</h1>{{ body }}',
    },
    [
      {
        src: '*.md',
        dest: 'site',
        preprocessors: ['yafm', 'title'],
        formatters: ['markdown', 'toc', 'swig', 'links'],
        layout: 'l',
      },
    ],
    { markdown: { attributes: true, wikiLinks: true }, toc: { ids: 'github' } },
  );
  command.quietly(site, ['jstatic', 'jstatic-check']);
  assert.equal(
    site.read('site/own.html'),
    '<h1>Intro</h1><div id="intro"></div><p><a href="#intro">x</a></p>\n',
  );
  assert.equal(site.read('site/twice.html'), '<h1>Twice</h1><h2 id="more">More</h2>\n');
  const links = () => site.read('site/from.html').match(/(?<=href=")[^"]*/g);
  assert.deepEqual(links(), [
    '/twice.html',
    '/twice.html#more',
    '/twice.html',
    '/twice.html',
    '/own.html#intro',
  ]);

  await site.write({ 'twice.md': front('title: Twice', '# Twice\n## More\n## Twice') }).build();
  assert.equal(links()[0], '/twice.html#twice');
  assert.deepEqual(site.tree(), (await site.clean()).tree);
});
