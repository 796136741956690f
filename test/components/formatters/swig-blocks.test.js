const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { front, render, single } = require('../../helpers/site');

const html = (text, more) => render(front('t: A & B', text), { formatters: 'swig', ...more });

describe('set with endset', () => {
  test('captures what its inside prints, which is not escaped a second time', async () => {
    const text = '{% set a %}<b>{{ t }}</b>{% endset %}{{ a }} {{ a|escape }} {{ t }}';
    assert.equal(await html(text), '<b>A &amp; B</b> &lt;b&gt;A &amp; B&lt;/b&gt; A &amp; B');
  });

  test('nests, and leaves the other forms of set as they are', async () => {
    const text =
      '{% set n %}{% set a %}({% set n = 1 %}{% set b %}{{ n }}{% endset %}{{ b }}{{ b }}){% endset %}{{ a }}';
    assert.equal(await html(text), '(11)');
  });

  test('captures Markdown for the layout', async () => {
    const text = '{% set n = 2 %}\n{% set side %}\n- *{{ n }}*\n{% endset %}\n\nText';
    const page = await html(text, {
      files: { 'page.html': '<nav>{{ side }}</nav>{{ body }}' },
      formatters: ['markdown', { type: 'swig', layout: 'page' }],
    });
    assert.equal(page.replaceAll('\n', ''), '<nav><ul><li><em>2</em></li></ul></nav><p>Text</p>');
  });

  test('an endset with nothing to close is an error at its line', async () => {
    const site = single('{% set a = 1 %}\n{% endset %}', { formatters: 'swig' });
    assert.match(await site.error(), /a\.md:2\b.*has no \{% set name %\} to close/);
  });
});

describe('the filter markdown', () => {
  const withLayout = (layout, options) =>
    single(front('one: \'"a" *b* {{ 1 }} [[a]]\'\ntwo: "a\\n\\nb"'), {
      files: { 'page.html': layout },
      formatters: ['markdown', { type: 'swig', layout: 'page' }],
      options,
    });

  test("converts with the page's settings, and gives one paragraph no <p>", async () => {
    const markdown = { typographer: true, wikiLinks: true };
    const site = withLayout('{{ one|markdown }}|{{ two|markdown }}|{{ none|markdown }}', {
      markdown,
    });
    await site.build();
    assert.equal(
      site.read('site/a.html'),
      '“a” <em>b</em> {{ 1 }} <a href="/a.html">a</a>|<p>a</p>\n<p>b</p>\n|',
    );
  });

  test('works on a page that is not Markdown', async () => {
    assert.equal(await html('{{ "~~a~~"|markdown }}'), '<del>a</del>');
  });

  test("gives way to the user's own", async () => {
    const site = withLayout('{{ two|markdown }}', {
      swig: { filters: { markdown: () => '<own>' } },
    });
    await site.build();
    assert.equal(site.read('site/a.html'), '&lt;own&gt;');
  });

  test('is suggested for markdownify', async () => {
    assert.match(
      await withLayout('{{ two|markdownify }}').error(),
      /Unknown filter[^]*\|markdown\b/,
    );
  });
});
