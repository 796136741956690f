const assert = require('node:assert/strict');
const { test } = require('node:test');
const lists = require('../../dist/lib/pages/lists');
const { Site, front } = require('../helpers/site');

test('entries that move their own pages do not each list the whole site', async (t) => {
  const listsOf = t.mock.method(lists, 'listsOf');
  const listings = async (size) => {
    const names = Array.from({ length: size }, (_, n) => `p${n}.md`);
    const preprocessors = ['yafm', { type: 'permalink', unique: true }, 'redirects'];
    const site = new Site(
      Object.fromEntries(names.map((name, n) => [name, front(`aliases: /old${n}/`)])),
      { site: { files: names.map((src) => ({ src, dest: 'site', preprocessors })) } },
    );
    listsOf.mock.resetCalls();
    assert.equal((await site.build()).written.length, size * 2);
    return listsOf.mock.callCount();
  };
  assert.equal(await listings(30), await listings(3));
});
