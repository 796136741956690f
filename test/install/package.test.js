const assert = require('node:assert/strict');
const { execFileSync, execSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const { after, before, test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { pathToFileURL } = require('node:url');
const { ROOT, Site, gruntfile, until } = require('../helpers/site');

// Not among the other test sites, which can see this repository's node_modules.
const temp = fs.mkdtempSync(`${os.tmpdir()}/jstatic-package-`);
const repository = `${temp}/repository`;
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
  ),
);
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

before(() => {
  const files = run(
    ROOT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ).split('\0');
  for (const name of files.filter((name) => name && fs.existsSync(`${ROOT}/${name}`))) {
    fs.cpSync(`${ROOT}/${name}`, `${repository}/${name}`);
  }
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(
    repository,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.org',
    '-c',
    'commit.gpgsign=false',
    'commit',
    '-m',
    'All',
  );
});
after(() => fs.rmSync(temp, { recursive: true, force: true }));

function installAndBuild(name, spec) {
  const folder = `${temp}/${name}`;
  fs.mkdirSync(folder);
  fs.writeFileSync(`${folder}/package.json`, '{}');
  fs.writeFileSync(`${folder}/a.md`, '---\nname: world\n---\n# Hello {{ name }}');
  fs.writeFileSync(
    `${folder}/Gruntfile.js`,
    gruntfile(`{ site: { src: '*.md', dest: 'site', formatters: ['markdown', 'swig'] } }`),
  );
  run(folder, 'npm', 'install', '--prefer-offline', '--save-dev', 'grunt', spec);
  run(folder, 'npx', 'grunt', 'jstatic');
  assert.equal(fs.readFileSync(`${folder}/site/a.html`, 'utf8'), '<h1>Hello world</h1>\n');
  return folder;
}

test('npm start, alone on a fresh clone, builds the example', () => {
  run(repository, 'npm', 'start');
  assert.match(fs.readFileSync(`${repository}/example/site/index.html`, 'utf8'), /<html/);
});

test('grunt watch, in that clone, rebuilds the example', async (t) => {
  const watch = Object.assign(new Site({}), { dir: repository }).start(['watch']);
  t.after(watch.stop);
  const page = () => fs.readFileSync(`${repository}/example/site/about/index.html`, 'utf8');
  // "Waiting" is printed before the files are watched, so the save is repeated until it is seen.
  await until(
    async () => {
      fs.appendFileSync(`${repository}/example/content/about.md`, '\nWatched.\n');
      await sleep(1000);
      return page().includes('Watched.');
    },
    () => watch.output,
  );
});

test('the tarball, installed in an empty folder, builds a site', () => {
  if (!fs.existsSync(`${repository}/node_modules`)) run(repository, 'npm', 'ci');
  const tarball = run(repository, 'npm', 'pack', '--silent').trim().split('\n').at(-1);
  const folder = installAndBuild('from-tarball', `${repository}/${tarball}`);
  const starter = fs.readdirSync(`${folder}/node_modules/jstatic/example`);
  assert.deepEqual(starter, ['Gruntfile.js', 'content', 'data', 'theme']);
});

test('its Node API and its kit work with require and with import, with no Gruntfile', () => {
  const folder = `${temp}/from-tarball`;
  fs.rmSync(`${folder}/Gruntfile.js`);
  const body = `build({ site: { src: 'a.md', dest: 'site', formatters: (text) => escapeHtml(text + MARK) } })
    .then((result) => console.log(JSON.stringify(result)));`;
  const starts = {
    'api.cjs': `const { build } = require('jstatic'), { escapeHtml } = require('jstatic/kit'), MARK = '<';`,
    'api.mjs': `import { build } from 'jstatic'; import { escapeHtml } from 'jstatic/kit'; const MARK = '>';`,
  };
  for (const [script, ending] of [
    ['api.cjs', '&lt;'],
    ['api.mjs', '&gt;'],
  ]) {
    fs.writeFileSync(`${folder}/${script}`, starts[script] + body);
    const result = JSON.parse(run(folder, process.execPath, script));
    assert.deepEqual(result, { errors: [], warnings: [], written: ['site/a.html'], removed: [] });
    assert.equal(fs.readFileSync(`${folder}/site/a.html`, 'utf8'), `# Hello {{ name }}${ending}`);
  }
});

for (const [name, isInProject] of [
  ['in the project', true],
  ['elsewhere', false],
]) {
  test(`init, installed ${name}, starts a site that builds after the one install that it prints`, () => {
    const tarball = fs.readdirSync(repository).find((file) => file.endsWith('.tgz'));
    const [folder, other] = ['site', 'tool'].map((one) => fs.mkdtempSync(`${temp}/${one}-`));
    const home = isInProject ? folder : other;
    run(home, 'npm', 'init', '-y');
    run(home, 'npm', 'install', '--prefer-offline', '--save-dev', `${repository}/${tarball}`);
    const printed = isInProject
      ? run(folder, 'npx', 'jstatic', 'init')
      : run(folder, `${other}/node_modules/.bin/jstatic`, 'init');
    const [install] = /npm install .*/.exec(printed);
    assert.equal(install.includes(`"${repository}/${tarball}"`), !isInProject, install);
    execSync(`${install} --prefer-offline`, { cwd: folder, env, stdio: 'pipe' });
    assert.match(run(folder, 'npx', 'grunt'), /Checked \d+ references/);
  });
}

test('a git URL, installed in an empty folder, builds a site', () => {
  installAndBuild('from-git', `git+${pathToFileURL(repository)}`);
});

test('the types accept a right Gruntfile.ts, and catch each misspelling', () => {
  const wrong = [
    `{ options: { linkPrefx: '/' } }`,
    `{ options: { swig: { layuot: 'a' } } }`,
    `{ site: { options: { drafts: 'yes' } } }`,
    `{ site: { files: [{ src: 'a', formaters: 'swig' }] } }`,
    `{ site: { files: [{ src: 'a', formatters: 'markdwn' }] } }`,
    `{ site: { files: [{ src: 'a', formatters: { type: 'swig', layuot: 'a' } }] } }`,
    `{ site: { files: [{ src: 'a', preprocessors: { type: 'yafm', multi: 1 } }] } }`,
  ];
  const right = `
    const shout: Component<{ times: number }> = { format: (text, _, { times }) => text.repeat(times) };
    export const lines = build({ site: { src: 'a' } }, { drafts: true }).then(({ errors }) => errors[0]?.line?.toFixed());
    export const linking: Component = { queries: linkQueries, format: (html) => rewriteUrls(html, (url, tag) => url + tag.name) };
    const base: Component = { format: (text) => text };
    export const loud: Formatter = async (...args) => (await base.format?.(...args))?.toUpperCase() ?? '';
    const packed: Component<Record<string, unknown>, Content> = {
      queries: { bytes: { answer: (text: string) => Buffer.from(text) } },
      format: (text, _, __, site) => site.ask('bytes', text) as Buffer,
    };
    export const binary: Config = { site: { src: 'a', formatters: [packed, () => ({ file: 'a' })] } };
    export const gruntish: Config = {
      options: { drafts: '<%= drafts %>' },
      a: { src: [['a', ['b']]], nodir: true, dest: null },
      b: { files: '<%= f %>', options: '<%= o %>' },
      c: { dest: 'site', files: ['*.md', [{ src: 'a', formatters: '<%= steps %>' }]] },
      d: { files: { src: 'a', dest: 'site', copy: true } },
    };
    export const right: Config<{ shout: { times: number } }> = {
      options: { components: { shout }, shout: { times: 2 }, swig: { filters: { up: (text: string) => text.trim() } } },
      site: { files: [
        { src: ['a'], dest: 'b', preprocessors: ['yafm', (_, context) => { context.n = 1; }],
          formatters: ['markdown', { type: 'shout', times: 3 }, async (text) => text.trim()] },
        { 'site/a.html': 'a.md' },
      ] },
      'site/b.html': 'b.md',
    };`;
  const source = [
    `import { build, type Component, type Config, type Content, type Formatter } from 'jstatic'; import { linkQueries, rewriteUrls } from 'jstatic/kit';`,
    ...wrong.map((text, n) => `export const c${n}: Config = ${text};`),
    right,
  ];
  const site = new Site({ 'Gruntfile.ts': source.join('\n') });
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', 'Gruntfile.ts'];
  const { stdout } = spawnSync(
    process.execPath,
    [require.resolve('typescript/bin/tsc'), ...flags],
    { cwd: site.dir, encoding: 'utf8' },
  );
  const lines = [...stdout.matchAll(/^(\S+)\((\d+),\d+\): error/gm)].map(
    ([, file, line]) => `${file}:${line}`,
  );
  assert.deepEqual(
    lines,
    wrong.map((_, n) => `Gruntfile.ts:${n + 2}`),
    stdout,
  );
});
