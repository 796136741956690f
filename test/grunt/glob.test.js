const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const grunt = require('grunt');
const { expand } = require('../../dist/tasks/glob');
const { Site } = require('../helpers/site');

test("the short cut for folder/*.ext gives what Grunt's glob gives, in its order", () => {
  const listingOf = (...parts) =>
    fc.uniqueArray(
      fc
        .array(fc.constantFrom(...parts), { minLength: 1, maxLength: 5 })
        .map((all) => all.join('')),
      { maxLength: 12 },
    );
  const listing = fc.oneof(
    listingOf(...'aAbZ019 -_.é春#[', '.md', '.MD'),
    listingOf(...'az019-.'),
    listingOf(...'az019-._'),
  );
  fc.assert(
    fc.property(listing, (names) => {
      const files = names.map((one) => [`my posts/${one}.md`, '']);
      const others = { 'my posts/folder.md/inner.md': '', 'my posts/x.MD': '', 'my posts/xmd': '' };
      process.chdir(new Site({ ...Object.fromEntries(files), ...others }).dir);
      for (const [options, pattern] of [
        [{}, 'my posts/*.md'],
        [{ cwd: 'my posts' }, '*.md'],
        [{}, 'missing/*.md'],
      ]) {
        assert.deepEqual(
          expand(grunt.file, options, [pattern]),
          grunt.file.expand(options, [pattern]),
        );
      }
    }),
    { seed: 1, numRuns: 120 },
  );
});
