const assert = require('node:assert/strict');
const { test } = require('node:test');
const { front, project, simple, single } = require('../../helpers/site');

const numbered = (texts) => Object.fromEntries(texts.map((text, n) => [`src/${n}.md`, text]));
const placesIn = (output, kind) =>
  (output.match(new RegExp(`^\\S+(?=: ${kind}:)`, 'gm')) ?? []).sort();

test('a fence may name its language', async () => {
  const site = simple(
    numbered([
      '---json\n{ "title": "A" }\n---\n{{ title }}',
      '\n--- YAML\ntitle: A\n---\n{{ title }}',
      '---toml\ntitle = "A"\n---\n{{ title }}',
      '---json\n{ "draft": true }\n---\n',
    ]),
  );
  assert.deepEqual((await site.build()).warnings, []);
  assert.deepEqual(site.tree(), { '0.html': 'A', '1.html': 'A', '2.html': 'A' });
  assert.match(
    await single('---json\n{\n"a": 1,\n}\n---\n').error(),
    /^src\/a.md:3: error: Invalid JSON/,
  );
  assert.match(await single('---json\n[]\n---\n').error(), /^src\/a.md:2: .*must hold keys/);
  assert.match(await single('---json\n{}\nText').error(), /^src\/a.md:1: .*never closed/);
});

test('front matter that cannot be read is an error, and not a page that shows it', () => {
  const texts = [
    '---js\n{ draft: true }\n---\nText',
    '---javascript\nconst draft = true;\n---\nText',
    '{\n  "title": "A",\n  "draft": true\n}\nText',
    '{"published":false}',
    '{ "date": "2999-01-01" }\nText',
  ];
  const site = project(numbered(texts), '');
  const { status, output } = site.grunt();
  assert.notEqual(status, 0);
  assert.deepEqual(
    placesIn(output, 'error'),
    texts.map((_, n) => `src/${n}.md:1`),
  );
  assert.deepEqual(site.tree(), {});
});

test('a value or a line that is meant to hide a page, but does not, is warned of at its line', () => {
  const texts = [
    ...[
      'publishDate: 2999-01-01',
      'pub_date: March 1, 2999',
      'published: 2999-01-01',
      'expiryDate: 2001-01-01',
      'Expires: 2001-01-01',
      'drafts: true',
      'isDraft: yes',
      'publish: false',
      'status: draft',
      'private: true',
      'draft: ture',
      'draft: true,',
      'published: flase',
    ].map((line) => front(`title: A\n${line}`)),
    front('draft: false\npublishDate: 2999-01-01'),
    '+++\n[extra]\ndraft = true\n+++\n',
    'title: A\ndate: 2020-01-01\ndraft: true\n---\n',
    '<!-- A note -->\n---\ndraft: true\n---\n',
    '——\ntitle: A\ndraft: true\n——\n',
    ';;;\n"title": "A",\n"draft": true\n;;;\n',
    '---\n---\ndraft: true\n',
    '---\n---\ndate: 2999-01-01\n---\n',
    '```markdown\n---\ndraft: true\n---\n```',
    '\n```json\n{"title": "A", "draft": true}\n```',
  ];
  const site = project(numbered(texts), `preprocessors: ['yafm', 'schedule']`);
  const expected = texts.map((_, n) => `src/${n}.md:3`).sort();
  for (const { output } of [1, 2].map(() => site.grunt(['jstatic', '--verbose'])))
    assert.deepEqual(placesIn(output, 'warning'), expected);
});

test('such values get no warning where they hide nothing, or the page is hidden anyway', async () => {
  const texts = [
    front('publishDate: 2001-01-01\nexpiryDate: 2999-01-01\npublished: 2001-01-01\ndrafts: 3'),
    front('status: draft\ndraft: false'),
    front('draft: true\npublishDate: 2999-01-01'),
    front('private: true'),
    front('published: Oxford, 1999'),
    front('title: A', 'To hide a page, write this:\n\ndraft: true\n'),
    'Write:\n\n```\n---\ndraft: true\n---\n```\n',
    'Write:\n\n    draft: true\n',
    front('title: A fair', 'Date: 2999-01-01\n\nCome.'),
  ];
  const ownKey = (_, context) => void (context.draft ??= context.private);
  const site = simple(numbered(texts), { preprocessors: ['yafm', ownKey] });
  assert.deepEqual((await site.build()).warnings, []);
  const data = simple({ 'src/a.json': '{\n"draft": true\n}' }, { src: '*', outExt: '.json' });
  assert.deepEqual((await data.build()).warnings, []);
});
