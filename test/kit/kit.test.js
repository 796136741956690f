const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { test } = require('node:test');
const { fixture, front } = require('../helpers/site');

test('a component on jstatic/kit does what links does: the same pages, warnings and rebuilds', () => {
  const [own, builtIn] = [fixture('own-links'), fixture('own-links')];
  builtIn.write({ 'Gruntfile.js': builtIn.read('Gruntfile.js').replace("'ownLinks'", "'links'") });
  const [ours, theirs] = [own, builtIn].map((site) => {
    site.write({ 'src/lost.md': 'Text\n\n[Gone](gone.md)' }).grunt();
    site.write({ 'src/about.md': front('permalink: /who/') });
    const { output } = site.grunt(['jstatic', '--explain']);
    return { tree: site.tree(), output: output.replace(/ in [\d.]+ s/, '') };
  });
  assert.deepEqual(ours, theirs);
  assert.match(ours.tree['guide/pears/index.html'], /href="\/garden\/who\/"/);
  assert.match(ours.output, /src\/lost\.md:3: warning: "gone\.md" is no page[^]* 2 rendered/);
});

test('the kit has the names that its page lists, and no others', () => {
  const page = readFileSync(`${__dirname}/../../docs/kit.md`, 'utf8');
  const listed = page.match(/(?<=^\| `)\w+/gm);
  for (const kit of ['../../dist/lib/kit', '../../dist/tasks/kit'])
    assert.deepEqual(Object.keys(require(kit)).sort(), listed.sort());
});
