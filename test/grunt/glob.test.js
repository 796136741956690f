const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const grunt = require('grunt');
const { expand } = require('../../dist/tasks/glob');
const { Site } = require('../helpers/site');

test("the short cut for folder/*.ext gives what Grunt's glob gives, in its order", () => {
  const name = fc
    .array(fc.constantFrom(...'aAbZ019 -_.é春#[', '.md', '.MD'), { minLength: 1, maxLength: 5 })
    .map((parts) => parts.join(''));
  const listing = fc.uniqueArray(name, { maxLength: 12 });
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
    { seed: 1, numRuns: 60 },
  );
});
