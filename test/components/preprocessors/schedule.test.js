const assert = require('node:assert/strict');
const { test } = require('node:test');
const { front, project } = require('../../helpers/site');

const at = (date) => ({ SOURCE_DATE_EPOCH: `${Date.parse(date) / 1000}` });
const blog = (files) =>
  project(
    { 'src/index.html': '{% for p in fileContexts %}{{ p.slug }} {% endfor %}', ...files },
    `preprocessors: ['yafm', 'filename', 'schedule']`,
    `timezone: 'Asia/Tokyo'`,
  );

test('a page waits for its date and leaves when it expires, with no file changed', () => {
  const site = blog({
    'src/2030-01-02-a.md': '',
    'src/b.md': front('date: 2030-02-01 09:30\nexpires: March 1, 2030\ndraft: false'),
    'src/c.md': front('date: 2030-01-01\ndraft: true'),
  });
  const build = (date, ...flags) => [
    site.grunt(['jstatic', ...flags], at(date)).output,
    site.read('site/index.html'),
  ];
  const waits =
    /^2 pages scheduled for later\. The next, src\/2030-01-02-a\.md, is due 2030-01-02 00:00 \(Asia\/Tokyo\)\.$/m;

  for (const [output, list] of [build('2029-06-01'), build('2030-01-01T14:59Z')]) {
    assert.match(output, waits);
    assert.equal(list, 'index ');
  }
  const [output, list] = build('2030-01-01T15:00Z');
  assert.match(
    output,
    /^1 page scheduled for later\. The next, src\/b\.md, is due 2030-02-01 09:30/m,
  );
  assert.equal(list, 'a index ');
  const [quiet, both] = build('2030-02-15');
  assert.deepEqual([both, quiet.includes('scheduled')], ['a b index ', false]);
  assert.equal(build('2030-03-01')[1], 'a index ');
  assert.ok(!site.has('site/b.html'));
  assert.equal(build('2029-06-01')[1], 'index ');
  assert.equal(build('2029-06-01', '--drafts')[1], 'a b c index ');
});

test('a page of years ago waits again if the clock is set back to just before its date', () => {
  const site = blog({ 'src/2010-05-06-a.md': '' });
  const listAt = (date) => (site.grunt(['jstatic'], at(date)), site.read('site/index.html'));
  assert.deepEqual(['2030-01-01', '2010-05-05T14:59Z'].map(listAt), ['a index ', 'index ']);
});

test('a date that cannot be read is an error, so that nothing goes out by mistake', () => {
  const site = blog({ 'src/a.md': front('title: A\nexpires: 03/04/2030') });
  assert.match(
    site.grunt().output,
    /src\/a\.md:3: error: .*"expires".* is ambiguous[^]*year-month-day/,
  );
  assert.deepEqual(site.tree(), {});
});

test('a page with both a date and a publishTime waits for the later', () => {
  const site = blog({
    'src/a.md': front('date: 2026-01-06\npublishTime: 2099-01-01'),
    'src/b.md': front('date: 2099-02-01\npublishTime: 2026-01-06'),
    'src/c.md': front('date: 2026-01-06\npublishTime: 2026-01-07'),
  });
  assert.match(site.grunt(['jstatic'], at('2030-01-01')).output, /src\/a\.md, is due 2099-01-01/);
  assert.equal(site.read('site/index.html'), 'c index ');
});
