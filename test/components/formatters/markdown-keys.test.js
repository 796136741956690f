const assert = require('node:assert/strict');
const { test } = require('node:test');
const { quietly } = require('../../helpers/command');
const { Site, front, gruntfile } = require('../../helpers/site');

test('in the values that "keys" names, "render" is told its place, and tags run with tagsInKeys', () => {
  const entry = (src, params) => `{ src: '${src}', dest: 'site', preprocessors: ['yafm', 'data'],
    formatters: [{ type: 'markdown', keys: 'data.*', ${params} }, { type: 'swig', layout: 'page' }] }`;
  const render = "render: (text, { path, key = 'content' }) => `${path} ${key};`";
  const page = front('title: A & B\ndata: { footer: footer.md }', 'Text');
  const site = new Site({
    'Gruntfile.js': gruntfile(`{ site: { files: [
      ${entry('{a,b}.md', render)}, ${entry('on.md', 'tagsInKeys: true')}, ${entry('off.md', '')} ] } }`),
    ...Object.fromEntries(['a', 'b', 'on', 'off'].map((name) => [`${name}.md`, page])),
    'footer.md': '*{{ title }}*',
    'page.html': '{{ body }}{{ data.footer|raw }}',
  });
  assert.deepEqual(quietly(site).tree(), {
    'a.html': 'a.md content;a.md data.footer;',
    'b.html': 'b.md content;b.md data.footer;',
    'on.html': '<p>Text</p>\n<p><em>A &amp; B</em></p>\n',
    'off.html': '<p>Text</p>\n<p><em>{{ title }}</em></p>\n',
  });
});
