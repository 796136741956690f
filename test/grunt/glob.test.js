const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const fc = require('fast-check');
const grunt = require('grunt');
const { withListings } = require('../../dist/tasks/glob');
const { runs } = require('../helpers/runs');
const { Site, gruntfile } = require('../helpers/site');

const oneOf = (...values) => fc.constantFrom(...values);
const joined = (part, maxLength, glue) =>
  fc.array(part, { minLength: 1, maxLength }).map((all) => all.join(glue));

const name = fc.oneof(
  { weight: 3, arbitrary: oneOf('a', 'b', 'a.md', 'b.MD', '.a', '_d', '10', '9') },
  joined(oneOf(...'aAz09 -_.é春#[', 'e\u0301', '.md'), 3, '').filter((one) => /[^.]/.test(one)),
);
/** A path is a file, a folder, or a link to something beside it, above it or nowhere. */
const tree = fc.array(
  fc.tuple(joined(name, 3, '/'), oneOf('file', 'file', 'file', 'folder', 'a', '../b', '../a.md')),
  { minLength: 8, maxLength: 25 },
);
const step = fc.oneof(
  { weight: 8, arbitrary: oneOf('*', '**', '**', '*.md', 'a', 'b') },
  {
    weight: 3,
    arbitrary: oneOf('.*', '?', '[a-b]*', '{a,b}', '{,.a/}**', '*.{md,MD}', '!(a)', 'a.md'),
  },
  oneOf('.', '..', ''),
);
const pattern = fc
  .tuple(oneOf('', '', '', '', '!', './', '../project/'), joined(step, 3, '/'))
  .map((parts) => parts.join(''))
  // None may climb out of the test's own folder.
  .filter((text) => /^!?[^/!]/.test(text) && !/\.\.\/(?!project)|\.\.$/.test(text));
const SWITCHES = 'dot nocase nodir matchBase nobrace noext mark nosort nonull'.split(' ');
const options = fc
  .tuple(
    fc.subarray(SWITCHES, { maxLength: 2 }),
    oneOf({}, {}, { cwd: 'a' }, { cwd: 'a.md' }, { filter: 'isFile' }),
    oneOf({}, {}, { ignore: '**/_d/**' }, { ignore: ['a/**', '*.md'] }),
  )
  .map(([on, ...more]) => Object.assign(Object.fromEntries(on.map((key) => [key, true])), ...more));

function plant(items) {
  process.chdir(new Site({}).dir);
  for (const [path, kind] of items) {
    try {
      fs.mkdirSync(kind === 'folder' ? path : path.replace(/[^/]*$/, '.'), { recursive: true });
      if (kind === 'file') fs.writeFileSync(path, '', { flag: 'wx' });
      else if (kind !== 'folder' && (kind === 'a' || path.includes('/')))
        fs.symlinkSync(kind, path);
    } catch {
      // An earlier item has its place.
    }
  }
}

function outcome(work) {
  try {
    return work();
  } catch (error) {
    return error.code;
  }
}

test("one walk gives what Grunt's glob gives, in its order", () => {
  const searches = fc.array(fc.tuple(options, fc.array(pattern, { minLength: 1, maxLength: 3 })), {
    minLength: 20,
    maxLength: 20,
  });
  const settings = runs(400, 15);
  let found = 0;
  fc.assert(
    fc.property(tree, searches, (items, all) => {
      plant(items);
      const listings = new Map();
      for (const [given, patterns] of all) {
        const expand = () => outcome(() => grunt.file.expand({ ...given }, patterns));
        const expected = expand();
        assert.deepEqual(withListings(grunt.file, listings, expand), expected);
        if (Array.isArray(expected) && expected.length > 1) found++;
      }
    }),
    settings,
  );
  assert.ok(found > settings.numRuns * 3, `only ${found} searches found several paths`);
});

// By itself, since among random links that lead in circles `follow` runs out of memory.
test('** goes on through a linked folder only with follow', () => {
  plant([
    ['b/c/d.md', 'file'],
    ['a/link', '../b'],
  ]);
  for (const [follow, expected] of [
    [false, []],
    [true, ['a/link/c/d.md']],
  ]) {
    const expand = () => grunt.file.expand({ follow }, ['a/**/*.md']);
    assert.deepEqual([withListings(grunt.file, new Map(), expand), expand()], [expected, expected]);
  }
});

test('a build reads each folder of its sources once, however many patterns pass through it', () => {
  const spy = `const fs = require('fs'), { readdirSync } = fs;
    fs.readdirSync = (path, ...rest) => (/src/.test(path) && console.log('Read', path), readdirSync(path, ...rest));`;
  const entries = ['**/*.md', ['**', '!**/*.{md,html}'], '*/*.html'].map((src) => ({ src }));
  const section = { site: { cwd: 'src', dest: 'site', ignore: '**/_*/**', files: entries } };
  const site = new Site({
    'Gruntfile.js': gruntfile(JSON.stringify(section), spy),
    ...{ 'src/a.md': '', 'src/b/c.html': '', 'src/b/d.txt': '', 'src/_e/f.md': '' },
  });
  assert.deepEqual(site.grunt().output.match(/(?<=Read .*)src.*/g), ['src', 'src/b']);
  assert.deepEqual(Object.keys(site.tree()), ['a.html', 'b/c.html', 'b/d.html']);
});
