/** Work that a formatter starts for a page, and that goes on after the formatter has returned. */
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { simple } = require('../helpers/site');

const later = async (work) => (await nextTurn(), await nextTurn(), work());
const siteWith = (hooks, files) =>
  simple({ 'src/a.md': '', ...files }, { src: 'a.md', formatters: { cacheKey: '1', ...hooks } });

for (const [how, make] of Object.entries({
  'a promise': (site) => later(() => site.read('n.txt')),
  once: (site, params) => site.once(params, 'n', () => later(() => site.read('n.txt'))),
  remember: (site) => site.remember('n', () => later(() => site.read('n.txt'))),
})) {
  test(`an output that ${how} makes follows what that reads`, async () => {
    const format = (_, __, params, site) => site.addOutput('site/n.txt', make(site, params));
    const site = siteWith({ format }, { 'n.txt': 'one' });
    await site.build();
    await site.write({ 'n.txt': 'two' }).build();
    assert.equal(site.read('site/n.txt'), 'two');
  });
}

test('what format starts and wrap awaits is followed, and its warning is given', async () => {
  const format = (text, page, _, site) => {
    page.job = later(() => (site.warn('Late.'), site.read('n.txt')));
    return text;
  };
  const site = siteWith({ format, wrap: (_, { job }) => job }, { 'n.txt': 'one' });
  assert.deepEqual((await site.build()).warnings, ['src/a.md: warning: Late.']);
  await site.write({ 'n.txt': 'two' }).build();
  assert.equal(site.read('site/a.html'), 'two');
});

for (const hook of ['format', 'wrap']) {
  test(`an output that ${hook} makes of a body which is not ready gets the whole body`, async () => {
    const bodyOf = (site) => later(() => `[${site.collections.slow[0].body}]`);
    const site = siteWith(
      { [hook]: (_, __, ___, site) => site.addOutput('site/b.txt', bodyOf(site)) },
      { 'b.md': 'B', 'list.html': '{{ fileContexts[0].body }}' },
    );
    site.config.site.files.push(
      { name: 'slow', src: 'b.md', formatters: (text) => later(() => text) },
      { src: 'list.html', dest: 'site' },
    );
    await site.build();
    assert.equal(site.read('site/b.txt'), '[B]');
  });
}

test('a second render that is asked for is made even if the first one throws', async () => {
  const format = (_, __, ___, site) => {
    if (site.lastRendering) return 'second';
    site.renderAgain();
    throw new Error('Not yet.');
  };
  const site = siteWith({ format });
  await site.build();
  assert.equal(site.read('site/a.html'), 'second');
});
