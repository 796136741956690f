const assert = require('node:assert/strict');
const { test } = require('node:test');
const { project, quietly } = require('../../helpers/command');
const { commandPages } = require('../../helpers/markdown');
const { front } = require('../../helpers/site');

test('the contents show a formula as its TeX, and an image as its alt text', () => {
  const [html] = commandPages(
    ['{{ toc|raw }}\n\n## Half is $\\frac{1}{2}$\n## ![Logo](a.png)\n## $\\frac{{a}}{b}$'],
    "formatters: [{ type: 'markdown', math: true }, 'toc', 'swig']",
  );
  assert.deepEqual(html.match(/<a href.*?<\/a>/g), [
    '<a href="#half-is-12">Half is \\frac{1}{2}</a>',
    '<a href="#logo">Logo</a>',
    '<a href="#ab">\\frac{{a}}{b}</a>',
  ]);
});

test('ids and contents follow what the tags print, in the content, the layout and other pages', async () => {
  const loop = '{% for n in list %}\n## {{ n }}\n### Notes\n{% endfor %}';
  const site = project(
    {
      'list.json': '["Tea & Jam", "{{ x }}"]',
      'p/loop.md': loop,
      'p/own.md': `<nav>{{ toc|raw }}</nav>\n\n${loop}`,
      'p/if.md': '{% if false %}\n## A\n{% endif %}\n\n## A\n\n{% include "part.html" %}',
      'p/title.md': front('title: Hi', '## {{ title }}\n## `{{ title }}`'),
      'part.html': '<h2>Part</h2>',
      'l.html': '{{ body }}¶{% for item in toc.items %}{{ item.anchor }} {% endfor %}',
      'all.html': '{% for page in collections.p %}{{ page.body|raw }}¶{% endfor %}',
    },
    [
      { src: 'all.html', dest: 'site' },
      { name: 'p', src: 'p/*', dest: 'site', formatters: ['markdown', 'toc', 'swig'], layout: 'l' },
    ],
    { dataFiles: 'list.json' },
  );
  quietly(site);
  const [hidden, looped, own, titled] = ['if', 'loop', 'own', 'title'].map((name) =>
    site.read(`site/${name}.html`).replaceAll('\n', ''),
  );
  const headings =
    '<h2 id="tea-jam">Tea &amp; Jam</h2><h3 id="notes">Notes</h3>' +
    '<h2 id="x">{{ x }}</h2><h3 id="notes-1">Notes</h3>';
  assert.equal(looped, `${headings}¶tea-jam x `);
  assert.equal(hidden, '<h2 id="a">A</h2><h2>Part</h2>¶a ');
  assert.equal(titled, '<h2 id="hi">Hi</h2><h2 id="title"><code>{{ title }}</code></h2>¶hi title ');
  assert.deepEqual(own.match(/(?<=href="#)[^"]*/g), ['tea-jam', 'notes', 'x', 'notes-1']);
  assert.equal(site.read('site/all.html').replaceAll('\n', '').split('¶')[2], own.split('¶')[0]);

  await site.write({ 'list.json': '["Figs"]' }).build();
  assert.match(site.read('site/own.html'), /<a href="#figs">Figs/);
  assert.deepEqual(site.tree(), (await site.clean()).tree);
});

test('an item has a parent that JSON leaves out, and anchor sees an <a name> beside the heading', () => {
  const [parents, names] = commandPages(
    [
      '## A\n#### B\n{{ toc.items[0].items[0].parent.text }}{{ toc.items[0].parent }} {{ toc|jsonStringify }}',
      '{% for item in toc.items %}{{ item.anchor }} {% endfor %}\n\n' +
        '<a name="x.y"></a>\n\n## A\n## B <a id="z" name="z"></a>\n<a name="far"></a> text\n\n## C',
    ],
    "formatters: ['markdown', { type: 'toc', anchor: ({ name, text }) => name ?? text }, 'swig']",
  );
  const below = { text: 'B', anchor: 'B', level: 4, items: [] };
  const json = JSON.stringify({ items: [{ text: 'A', anchor: 'A', level: 2, items: [below] }] });
  assert.equal(parents.split('\n')[2], `<p>A ${json}</p>`);
  assert.match(names, /x\.y z C /);
  assert.deepEqual(names.match(/<h2[^>]*>/g), ['<h2>', '<h2>', '<h2 id="C">']);
});
