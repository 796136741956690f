const assert = require('node:assert/strict');
const { test } = require('node:test');
const all = require('highlight.js');
const {
  ALIASES,
  highlighter,
} = require('../../../dist/lib/components/formatters/markdown/highlighter');
const { Site, gruntfile } = require('../../helpers/site');

/** Has what several languages embed: scripts and styles in HTML, HTML in a template, a shell's commands. */
const CODE = `<b id="a">{{ x }}</b><script>let a = html\`<i>\${1}</i>\`</script><style>a { top: 0 }</style>
$ echo "a" # b
<% puts 1 %> <?php echo 2; ?>
GET / HTTP/1.1
Host: a

{ "a": [1, true] } function f(x) { return 'y'; }`;

/** A highlighter on a library of its own, and the names that it has loaded. */
function fresh() {
  const library = all.newInstance();
  const loaded = [];
  const load = (name) => {
    loaded.push(name);
    if (name.includes('/languages/')) return require(name);
    if (name === 'highlight.js')
      for (const one of all.listLanguages())
        library.registerLanguage(one, all.getLanguage(one).rawDefinition);
    return library;
  };
  return [highlighter(load), loaded];
}

test('each language and alias, loaded by itself, highlights as the whole library does', () => {
  for (const language of [...all.listLanguages(), ...Object.keys(ALIASES), 'JS', 'c++', 'svg']) {
    const [highlight] = fresh();
    assert.equal(
      highlight(CODE, language),
      all.highlight(CODE, { language, ignoreIllegals: true }).value,
      language,
    );
  }
});

test('the body of an http block does not depend on the blocks before it', () => {
  const http = 'POST / HTTP/1.1\nHost: a\n\n[1, 2, 3]';
  const site = new Site({
    'a.md': '```js\n1\n```\n```ruby\n1\n```',
    'b.md': `\`\`\`http\n${http}\n\`\`\``,
    'Gruntfile.js': gruntfile(
      `{ site: { src: '*.md', dest: 'site', formatters: { type: 'markdown', highlight: true } } }`,
    ),
  });
  site.grunt();
  const alone = all.highlight(http, { language: 'http' }).value;
  assert.equal(
    site.read('site/b.html'),
    `<pre><code class="hljs language-http">${alone}\n</code></pre>\n`,
  );
});

test('a common language does not load the others, and an unknown one is plain', () => {
  const [highlight, loaded] = fresh();
  highlight(CODE, 'js');
  assert.ok(!loaded.includes('highlight.js'), loaded.join());
  assert.deepEqual([highlight(CODE, 'nope'), highlight(CODE, '../core')], [undefined, undefined]);
});

test('a language that the Gruntfile registers is used on a site large enough for threads', () => {
  const own = `require('highlight.js').registerLanguage('mine', () => ({ keywords: 'jam' }));`;
  const text = `\`\`\`mine\njam\n\`\`\`\n\n${'Some words. '.repeat(200)}`;
  const site = new Site({
    ...Object.fromEntries(Array.from({ length: 800 }, (_, n) => [`src/${n}.md`, `${text}${n}`])),
    'Gruntfile.js': gruntfile(
      `{ site: { src: 'src/*', dest: 'site', formatters: { type: 'markdown', highlight: true } } }`,
      own,
    ),
  });
  site.grunt();
  const pages = Object.values(site.tree());
  assert.equal(
    pages.filter((page) => page.includes('<span class="hljs-keyword">jam</span>')).length,
    800,
  );
});
