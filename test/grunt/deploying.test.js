/** The advice of docs/deploying.md, tried on fresh copies of a project by the real command. */
const assert = require('node:assert/strict');
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const { before, test } = require('node:test');
const { pathToFileURL } = require('node:url');
const yaml = require('js-yaml');
const { marked } = require('marked');
const toml = require('smol-toml');
const { SPY, photo } = require('../helpers/images');
const { LOADED, ROOT, Site, gruntfile, project } = require('../helpers/site');

const manual = fs.readFileSync(`${ROOT}/docs/deploying.md`, 'utf8');
const blocks = marked.lexer(manual).filter(({ type }) => type === 'code');
const blockWith = (word) => blocks.find(({ text }) => text.includes(word)).text;

const entry = `formatters: ['markdown', 'images']`;
let sources, first;

before(async () => {
  sources = { 'src/a.md': '![](a.jpg)', 'src/a.jpg': await photo(), 'src/b.md': 'Old.' };
  first = project({ ...sources, 'src/deleted.md': '' }, entry);
  assert.equal(first.grunt().status, 0);
});

/** The next build on a server, after one of three pages was edited and one deleted. */
function buildWith(folders) {
  const site = project({ ...sources, 'src/b.md': 'New.' }, entry);
  for (const name of folders) fs.cpSync(first.path(name), site.path(name), { recursive: true });
  const { status, output } = site.grunt(['jstatic'], SPY);
  assert.equal(status, 0, output);
  assert.equal(site.read('site/b.html'), '<p>New.</p>\n');
  return {
    rendered: Number(/(\d+) rendered/.exec(output)[1]),
    encodes: output.includes('Encoded'),
    deletedStays: site.has('site/deleted.html'),
  };
}

test("the folders that each host's config keeps spare all but the edited page", () => {
  const { steps } = yaml.load(blockWith('actions/cache')).jobs.deploy;
  const cache = steps.findIndex(({ uses }) => uses?.startsWith('actions/cache@'));
  assert.ok(cache < steps.findIndex(({ run }) => run === 'npx grunt'));
  const folders = steps[cache].with.path.trim().split('\n');
  assert.deepEqual(yaml.load(blockWith('GIT_DEPTH')).deploy.cache.paths, folders);
  assert.deepEqual(toml.parse(blockWith('[[plugins]]')).plugins[0].inputs.paths, folders);
  assert.deepEqual(buildWith(folders), { rendered: 1, encodes: false, deletedStays: false });
});

test('with only .grunt/, every page is rendered, but no image is encoded', () => {
  assert.deepEqual(buildWith(['.grunt']), { rendered: 2, encodes: false, deletedStays: false });
});

test('with only site/, nothing is spared, and a deleted page stays', () => {
  assert.deepEqual(buildWith(['site']), { rendered: 2, encodes: true, deletedStays: true });
});

test('the command that fetches the whole history works in a shallow clone and in a full one', () => {
  const [, fetch] = /`(git fetch [^`]*) && npx grunt`/.exec(manual);
  const { dir } = new Site({});
  const sh = (command) => execSync(command, { cwd: dir, encoding: 'utf8', stdio: 'pipe' });
  const commit = `git -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit --allow-empty -m A`;
  sh(`git init origin && cd origin && ${commit} && ${commit}`);
  for (const [name, flags] of Object.entries({ shallow: '--depth=1', full: '' })) {
    sh(`git clone ${flags} "${pathToFileURL(dir)}/origin" ${name}`);
    assert.match(sh(`cd ${name} && ${fetch} && git rev-list --count HEAD`), /^2$/m);
  }
});

test("a build with Swig loads none of the packages that Swig's command needs, such as minimist", () => {
  const site = new Site({
    'a.html': '{% for n in [1, 2] %}{{ n|json }}{% endfor %}',
    'Gruntfile.js': gruntfile(
      `{ site: { src: 'a.html', dest: 'site' } }`,
      `grunt.registerTask('loaded', () => console.log(${LOADED}.join('\\n')));`,
    ),
  });
  const { output } = site.grunt(['jstatic', 'loaded']);
  assert.equal(site.read('site/a.html'), '12');
  assert.match(output, /swig-templates.lib.parser/);
  assert.doesNotMatch(output, /node_modules.(?:minimist|optimist|uglify-js)\b|swig-templates.bin/);

  // The override in the manual must follow the way by which the old version comes in.
  const { packages } = require('../../package-lock.json');
  const [[parent, override]] = Object.entries(JSON.parse(blockWith('overrides')).overrides);
  assert.ok(parent in packages['node_modules/swig-templates'].dependencies);
  assert.deepEqual(Object.keys(override), ['minimist']);
  assert.ok('minimist' in packages[`node_modules/${parent}`].dependencies);
});
