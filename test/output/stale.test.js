const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, gruntfile } = require('../helpers/site');

test('a file outside the site root is never removed, though the list of written files names it', () => {
  const section = `{ site: { src: '*.md', dest: 'site' } }`;
  const site = new Site({ 'Gruntfile.js': gruntfile(section), 'a.md': 'A', 'b.md': 'same' });
  site.grunt();
  for (const [name, list] of Object.entries(site.tree('.grunt/jstatic-written'))) {
    assert.match(list, /site\/b\.html/);
    site.write({ [`.grunt/jstatic-written/${name}`]: list.replace('site/b.html', 'notes/b.html') });
  }
  const { status, output } = site.write({ 'b.md': null, 'notes/b.html': 'same' }).grunt();
  assert.deepEqual([status, site.tree('notes')], [0, { 'b.html': 'same' }], output);
});
