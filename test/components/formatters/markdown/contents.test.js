const assert = require('node:assert/strict');
const { test } = require('node:test');
const { testCases } = require('../../../helpers/markdown');
const { front, render } = require('../../../helpers/site');

const list = (id, text) => `<nav><ol class="toc"><li><a href="#${id}">${text}</a></li></ol></nav>`;
const both = `${list('a', 'A')}<h2 id="a">A</h2>`;

testCases(
  {
    'a marker on a line of its own shows the contents': [
      ['[TOC]\n## A', both],
      ['b\n[[toc]]\n## A', `<p>b</p>${both}`],
      ['* Anything\n{:toc}\n\n## A', both],
      ['> [toc]\n\n## A', `<blockquote>${list('a', 'A')}</blockquote><h2 id="a">A</h2>`],
      ['[TOC]\n\nb', '<p>b</p>'],
    ],
    'the contents have what tags print, and run nothing themselves': [
      ['[TOC]\n## {{ x }}', `${list('x', 'X')}<h2 id="x">X</h2>`],
      ['[TOC]\n## `{{ x }}`', `${list('x', '{{ x }}')}<h2 id="x"><code>{{ x }}</code></h2>`],
    ],
    'in code or in a sentence, a marker is text': [
      ['```\n[TOC]\n```\nSee [TOC]', '<pre><code>[TOC]</code></pre><p>See [TOC]</p>'],
    ],
  },
  {
    options: { markdown: { attributes: true, wikiLinks: true }, toc: { marker: true } },
    entry: { formatters: ['markdown', 'toc', 'swig'] },
  },
);

test('a marker is text without the param, and nothing on a page with toc: false', async () => {
  const formatters = ['markdown', 'toc'];
  assert.equal(await render('[TOC]', { formatters }), '<p>[TOC]</p>\n');
  const options = { toc: { marker: true } };
  assert.equal(
    await render(front('toc: false', '[TOC]\n## A'), { formatters, options }),
    '<h2>A</h2>\n',
  );
});
