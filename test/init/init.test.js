const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { test } = require('node:test');
const { ROOT, Site, starter } = require('../helpers/site');

function jstatic(site, ...args) {
  const env = { ...process.env, npm_config_user_agent: '' };
  const options = { cwd: site.dir, env, encoding: 'utf8' };
  const run = spawnSync(process.execPath, [`${ROOT}/bin/jstatic.js`, ...args], options);
  return { status: run.status, output: run.stdout + run.stderr };
}

test('init copies the starter with a .gitignore, and prints one install and the preview', () => {
  const site = new Site({});
  const { status, output } = jstatic(site, 'init');
  assert.equal(status, 0, output);
  const { '.gitignore': ignored, 'package.json': manifest, ...rest } = site.tree('.');
  assert.deepEqual(rest, starter().tree('.'));
  assert.equal(ignored, 'node_modules/\n.grunt/\n/site/\n');
  assert.equal(JSON.parse(manifest).private, true);
  assert.deepEqual(output.match(/^ {2}.*/gm), [
    `  npm install --save-dev grunt esbuild highlight.js pagefind sass-embedded@1 sharp "${ROOT}"`,
    '  npx grunt jstatic-serve',
  ]);
  assert.match(jstatic(site, 'init').output, /^Wrote 0 files of the starter\.\n\nNext/);
});

test('init overwrites nothing, and says what it kept and what that leaves to do', () => {
  const own = {
    'package.json':
      '\uFEFF{ "devDependencies": { "jstatic": "x", "grunt": "1", "sass-embedded": "1" } }',
    '.gitignore': '/node_modules\r\n',
    'Gruntfile.ts': 'mine',
    'content/about.md': 'mine',
  };
  const site = new Site(own);
  const { status, output } = jstatic(site, 'init');
  assert.equal(status, 0, output);
  for (const [name, text] of Object.entries(own)) assert.equal(site.read(name), text);
  assert.deepEqual([site.has('Gruntfile.js'), site.has('theme/base.html')], [false, true]);
  assert.match(output, /stay as they are: \.gitignore, Gruntfile\.ts, content\/about\.md\n/);
  assert.match(output, /Gruntfile\.js into your Gruntfile\.ts/);
  assert.match(output, /your \.gitignore: \.grunt\/ \/site\/\n/);
  assert.match(output, /npm install --save-dev esbuild highlight\.js pagefind sharp\n/);
});

test('in a project of ES modules, the Gruntfile is a .cjs file', () => {
  const site = new Site({ 'package.json': '{ "type": "module" }' });
  jstatic(site, 'init');
  assert.deepEqual([site.has('Gruntfile.js'), site.has('Gruntfile.cjs')], [false, true]);
});

test('a file or a dead link in the way is an error that names it, and is not written through', () => {
  const site = new Site({ data: 'mine' });
  fs.symlinkSync('elsewhere', site.path('.gitignore'));
  const { status, output } = jstatic(site, 'init');
  assert.equal(status, 1);
  assert.match(
    output,
    /^\.gitignore: error: .*\ndata\/site\.yaml: error: .*something else has its name/m,
  );
  assert.deepEqual([site.read('data'), site.has('elsewhere')], ['mine', false]);
});

test('any other command writes nothing, and points to Grunt', () => {
  const site = new Site({});
  for (const [args, expected] of [
    [['build'], 1],
    [['init', 'blog'], 1],
    [['init', '--help'], 0],
    [[], 0],
  ]) {
    const { status, output } = jstatic(site, ...args);
    assert.deepEqual([status, output.includes('npx grunt jstatic')], [expected, true]);
  }
  assert.deepEqual(site.tree('.'), {});
});

test("the commands are those of the project's package manager", () => {
  const commands = (files, agent = 'npm/11.0.0') => {
    const { stdout } = spawnSync(process.execPath, [`${ROOT}/bin/jstatic.js`, 'init'], {
      cwd: new Site(files).dir,
      env: { ...process.env, npm_config_user_agent: agent },
      encoding: 'utf8',
    });
    return stdout.match(/(?<=^ {2}).*/gm).map((line) => line.replace(/grunt .* sharp/, '…'));
  };
  const pnpm = [`pnpm add --save-dev … "${ROOT}"`, 'pnpm exec grunt jstatic-serve'];
  const yarn = [`yarn add --dev … "jstatic@${ROOT}"`, 'yarn grunt jstatic-serve'];
  assert.deepEqual(commands({ 'pnpm-lock.yaml': '' }), pnpm);
  assert.deepEqual(commands({ 'package.json': '{ "packageManager": "yarn@4.9.0" }' }), yarn);
  assert.deepEqual(
    commands({ '../package.json': '{ "workspaces": [] }', '../yarn.lock': '' }),
    yarn,
  );
  assert.deepEqual(commands({ '../yarn.lock': '' }, 'pnpm/10.0.0 npm/? node/v22.12.0'), pnpm);
});
