/** How many pages the commonest edits render, on sites with what real sites have. */
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const blog = require('../../bench/full-blog');
const { post } = require('../../bench/posts');
const { IS_LONG } = require('../helpers/runs');
const { Site, front, gruntfile, starter } = require('../helpers/site');

/** Makes each edit in turn, builds with the real command, and compares with a clean build: in the quick suite, only after the last. */
function testEdits(makeSite, edits) {
  let site;
  for (const [name, edit] of Object.entries(edits)) {
    test(`${name} renders at most 2% of the site beyond the pages that change`, () => {
      if (!site) assert.equal((site = makeSite()).grunt().status, 0);
      const before = site.tree();
      const { status, output } = site.write(edit(site)).grunt(['jstatic', '--explain']);
      assert.equal(status, 0, output);

      const after = site.tree();
      const rendered = [...output.matchAll(/^Rendered site\/(\S+): /gm)].map(([, path]) => path);
      const needless = rendered.filter((path) => before[path] === after[path]);
      assert.ok(needless.length <= Object.keys(after).length * 0.02, output);
      if (IS_LONG || name === Object.keys(edits).at(-1))
        assert.match(site.grunt(['jstatic', '--no-cache', '--no-write']).output, / 0 to write\./);
    });
  }
}

const replacing = (path, from, to) => (site) => {
  assert.match(site.read(path), from);
  return { [path]: site.read(path).replace(from, to) };
};

const editsTo = (folder, image, data) => ({
  'a new post': () => ({
    [`${folder}/new.md`]: post(1000, true).replace(/date: .*/, 'date: 2004-01-01'),
  }),
  'a removed post': () => ({ [`${folder}/post-3.md`]: null }),
  'a renamed post': (site) => ({
    [`${folder}/post-4.md`]: null,
    [`${folder}/four.md`]: site.read(`${folder}/post-4.md`),
  }),
  'a title': replacing(`${folder}/post-5.md`, /title: /, '$&New '),
  'a date, by half an hour': replacing(`${folder}/post-6.md`, /:00:00Z/, ':30:00Z'),
  'a tag': replacing(`${folder}/post-7.md`, /topic-7\b/, 'topic-50'),
  'a new tag': replacing(`${folder}/post-8.md`, /topic-8\b/, 'aardvarks'),
  'a new image': () => ({ [image]: 'png' }),
  'a data key that no page reads': replacing(data, /$/, 'unread: 1\n'),
});

const fullBlog = (size) =>
  new Site(
    {
      ...blog.jstatic,
      ...blog.postsIn('posts', size),
      'Gruntfile.js': gruntfile(JSON.stringify(blog.config('site'))),
    },
    blog.config('site'),
  );

describe('the full blog', () => {
  testEdits(() => fullBlog(150), editsTo('posts', 'static/new.png', 'data/site.yaml'));
});

describe('the starter', () => {
  testEdits(
    () => starter().write(blog.postsIn('content/posts', IS_LONG ? 150 : 60)),
    editsTo('content/posts', 'content/posts/new.png', 'data/site.yaml'),
  );
});

describe('a site that uses nav', () => {
  const pages = Array.from({ length: 200 }, (_, n) => [
    `src/part-${n % 20}/${n < 20 ? 'index' : n}.html`,
    front(`title: Page ${n}`),
  ]);
  const site = () =>
    new Site({
      ...Object.fromEntries(pages),
      'page.html': `{% for place in nav.breadcrumbs %}{{ place.title }}{% endfor %}
        {% for part in nav.root.children|reverse %}<a href="{{ part.href }}">{{ part.title }}</a>
        {% if part.hasActiveDescendant %}{% for place in part.children|sortBy("title") %}{{ place.title }}{% endfor %}{% endif %}
        {% endfor %}`,
      'Gruntfile.js': gruntfile(
        `{ site: { cwd: 'src', src: '**/*.html', dest: 'site', preprocessors: ['yafm', 'nav'], layout: 'page' } }`,
      ),
    });
  testEdits(site, {
    'a title': replacing('src/part-5/45.html', /Page/, 'New'),
    'a new page': () => ({ 'src/part-5/new.html': '' }),
  });
});

describe('--explain', () => {
  const reasonAfter = async (edit, page = 'site/about/index.html') => {
    const site = fullBlog(12);
    await site.build();
    return (await site.write(edit(site)).build()).reasons[page];
  };

  test('names the list that has other pages', async () => {
    assert.equal(
      await reasonAfter(replacing('posts/post-0.md', /date: .*/, 'date: 2030-01-01')),
      'reads collections.posts|sortBy("date", true)|head(5), which changed',
    );
  });

  test('names the link that leads elsewhere', async () => {
    assert.equal(
      await reasonAfter(() => ({ 'theme/style.css': 'a {}' })),
      'reads the link of "style.css", which changed',
    );
  });

  test('names the key of the data', async () => {
    assert.equal(
      await reasonAfter(() => ({ 'data/site.yaml': 'name: Other' })),
      "reads site.name of the site's data, which changed",
    );
  });

  test('names the page whose summary changed', async () => {
    assert.equal(
      await reasonAfter(
        replacing('posts/post-0.md', /\n\n/, '\n\nNew. '),
        'site/tags/topic-0/index.html',
      ),
      'reads summary of posts/post-0.md, which changed',
    );
  });
});

test('no unchanged source is read, whatever built-in steps it goes through', async (t) => {
  const steps =
    'yafm filename defaults data sections languages summary permalink redirects sequence related nav';
  const site = new Site(
    {
      'src/defaults.yaml': '"*": { lang: en }',
      'src/2021-01-01-a.md': front('tags: [x]', 'Start\n\n<!--more-->\n\nRest'),
      'src/b.de.md': '<<aside\nside\naside;\nText',
      'list.html':
        '{% for p in fileContexts %}{{ p.summary }}{{ p.date }}{{ p.lang }}{{ p.link }}{% endfor %}',
    },
    {
      site: {
        files: [
          {
            src: 'src/*.md',
            dest: 'site',
            preprocessors: steps.split(' '),
            formatters: 'markdown',
          },
          { src: 'list.html', dest: 'site' },
        ],
      },
    },
  );
  // A file that was saved this very moment is always read again.
  await new Promise((done) => setTimeout(done, 50));
  await site.build();
  const { mock } = t.mock.method(fs, 'openSync');
  const { rendered } = await site.write({ 'list.html': `${site.read('list.html')}!` }).build();
  const opened = mock.calls
    .map((call) => call.arguments[0])
    .filter((path) => /\.md$|^list/.test(path));
  assert.deepEqual([rendered, opened], [['site/list.html'], ['list.html']]);
  assert.deepEqual(site.tree(), (await site.clean()).tree);
});
