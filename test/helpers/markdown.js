/** What the tests of Markdown share. */
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, gruntfile, simple } = require('./site');

/** Runs the real command over `src/`. `entry` is the text of further keys of the entry. */
function command(files, entry) {
  const site = new Site({
    'Gruntfile.js': gruntfile(`{ site: { cwd: 'src', src: '*', dest: 'site',\n${entry} } }`),
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`src/${name}`, text])),
  });
  return { site, ...site.grunt() };
}

/** The page that the real command makes of each text, in a build with no message. */
function commandPages(texts, entry) {
  const { site, status, output } = command(
    Object.fromEntries(texts.map((text, n) => [`${n}.md`, text])),
    entry,
  );
  assert.equal(status, 0, output);
  assert.doesNotMatch(output, /warning/);
  return texts.map((_, n) => site.read(`site/${n}.html`));
}

/** Likewise in this process. */
async function pages(texts, entry) {
  const site = simple(Object.fromEntries(texts.map((text, n) => [`src/${n}.md`, text])), entry);
  await site.build();
  return texts.map((_, n) => site.read(`site/${n}.html`));
}

function assertBalanced(html, source) {
  const open = [];
  const message = `unbalanced:\n${html}\nfrom:\n${source}`;
  for (const [, slash, name] of html.matchAll(/<(\/?)(?!hr|br|img)(\w+)/g)) {
    if (slash) assert.equal(open.pop(), name, message);
    else open.push(name);
  }
  assert.deepEqual(open, [], message);
}

/** Every param that adds syntax, but for the typographer, which would change the quotes of each case. */
const WRITING = Object.fromEntries(
  `alerts attributes cjk codeTitles definitionLists emoji figures folding footnotes inHtml lineNumbers marks
  shortcodes tabs wikiLinks`
    .split(/\s+/)
    .map((name) => [name, true]),
);

const squeeze = (html) => html.replace(/(?<=>)\n+|\n+(?=<)|\n+$/g, '');

/**
 * Makes a test of each group of cases, which one run of the real command builds as pages in `src/`. A case
 * is its Markdown, its HTML, and for a warning the pattern of its line and message.
 */
function testCases(groups, { files, options, entry }) {
  const cases = Object.values(groups).flat();
  const formatters = ['markdown', 'swig'];
  const config = { options, site: { cwd: 'src', src: '*.md', dest: 'site', formatters, ...entry } };
  const site = new Site({
    'Gruntfile.js': gruntfile(JSON.stringify(config)),
    ...Object.fromEntries(cases.map(([text], n) => [`src/${n}.md`, `---\nx: X\n---\n${text}`])),
    ...files,
  });
  let run;
  for (const [name, group] of Object.entries(groups)) {
    test(name, () => {
      const { status, output } = (run ??= site.grunt());
      assert.equal(status, 0, output);
      for (const one of group) {
        const [text, html, warning] = one;
        const n = cases.indexOf(one);
        const actual = squeeze(site.read(`site/${n}.html`));
        if (html instanceof RegExp) assert.match(actual, html);
        else assert.equal(actual, squeeze(html), `${text}\n--- gave ---\n${actual}`);
        const warnings = output.match(new RegExp(`(?<=\\b${n}\\.md:).*`, 'g')) ?? [];
        assert.equal(warnings.length, warning ? 1 : 0, `${text}\n${warnings.join('\n')}`);
        // Counted without the front matter.
        if (warning)
          assert.match(
            warnings[0].replace(/\d+/, (line) => line - 3),
            warning,
          );
      }
    });
  }
}

module.exports = { assertBalanced, command, commandPages, pages, squeeze, testCases, WRITING };
