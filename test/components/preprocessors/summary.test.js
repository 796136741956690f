const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, gruntfile } = require('../../helpers/site');

/** What `template` prints of each post, which is `post` there. */
function shown(posts, template) {
  const site = new Site({
    'Gruntfile.js': gruntfile(`{ site: { files: [
      { name: 'posts', src: '*.md', dest: 'site', preprocessors: ['yafm', 'summary'],
        formatters: [{ type: 'markdown', math: true, footnotes: true, alerts: true }, 'swig'] },
      { src: 'index.html', dest: 'site' } ] } }`),
    'index.html': `{% for post in collections.posts %}${template}¶{% endfor %}`,
    ...Object.fromEntries(posts.map((text, n) => [`${100 + n}.md`, text])),
  });
  const { status, output } = site.grunt();
  assert.equal(status, 0, output);
  return site
    .read('site/index.html')
    .replace(/\n|<sup>.*?<\/sup>/g, '')
    .split('¶')
    .slice(0, -1);
}

test('a summary is the first block that a reader sees, or all before the marker', () => {
  const cases = {
    '- a[^1]\n- b\n\n[^1]: note': '<ul><li>a</li><li>b</li></ul>',
    '<details><summary>More</summary>\n\nHidden\n\n</details>\n\nSeen': '<p>Seen</p>',
    '<details><summary>More</summary>\n\nHidden\n\n</details>': '<p>More</p>',
    '<details open>\n\nOpen\n\n</details>\n\nNext': '<p>Open</p>',
    '<div hidden>\n\nHidden\n\n</div>\n\nSeen': '<p>Seen</p>',
    '> [!NOTE]\n> Old.': '<p>Old.</p>',
    '> [!NOTE]\n> Old.\n\nText': '<p>Text</p>',
    ':::tip Read this\n- a\n:::': '<ul><li>a</li></ul>',
    '# Title\n\n![Photo](a.png)\n\n- a\n\nText': '<p>Text</p>',
    '-   a\n\n    b\n\n    <!--more-->\n\n    c': '<ul><li><p>a</p><p>b</p></li></ul>',
    'a\n\n    <!--more-->\n\nb\n\n<!--more-->\n\nc':
      '<p>a</p><pre><code>&lt;!--more--&gt;</code></pre><p>b</p>',
  };
  assert.deepEqual(shown(Object.keys(cases), '{{ post.summary|raw }}'), Object.values(cases));
});

test('summaryText has the TeX of a formula and the alt text of an image, and nothing hidden', () => {
  const cases = {
    'Half is $\\frac{1}{2}$, $a<b$.': 'Half is \\frac{1}{2}, a<b.',
    '> [!NOTE]\n> Old.\n\nText\n\n<!--more-->': 'Old. Text',
    '## ![Logo](a.png)\n\nText\n\n<!--more-->': 'Logo Text',
    '<details><summary>More</summary>\n\nHidden\n\n</details>\n\nSeen\n<!--more-->': 'More Seen',
  };
  assert.deepEqual(shown(Object.keys(cases), '{{ post.summaryText|raw }}'), Object.values(cases));
});
