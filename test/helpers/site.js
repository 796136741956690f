/** Small sites in temporary folders, built in this process or by the real grunt command. */
const assert = require('node:assert/strict');
const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const grunt = require('grunt');
const { Builder } = require('../../dist/lib/builder');
const { printProblems } = require('../../dist/lib/report/print');
const { requestFor, targetsOf } = require('../../dist/tasks/request');
const { runInReusedProcess } = require('./reused-grunt');
const { IS_LONG } = require('./runs');

const ROOT = path.resolve(__dirname, '../..');
const GRUNT = require.resolve('grunt/bin/grunt');
const TEMP = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'jstatic-test-')));
const running = new Set();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
  process.chdir(ROOT);
  fs.rmSync(TEMP, { recursive: true, force: true, maxRetries: 5 });
});

// Every site finds jstatic and the packages that this repository has installed, as if they were its own.
fs.mkdirSync(`${TEMP}/node_modules`);
fs.symlinkSync(ROOT, `${TEMP}/node_modules/jstatic`, 'junction');
for (const name of fs.readdirSync(`${ROOT}/node_modules`).filter((name) => !name.startsWith('.'))) {
  fs.symlinkSync(`${ROOT}/node_modules/${name}`, `${TEMP}/node_modules/${name}`, 'junction');
}

/** Every file below a folder, with its text. */
function treeOf(folder) {
  if (!fs.existsSync(folder)) return {};
  const names = fs.readdirSync(folder, { recursive: true }).sort();
  const files = names.filter((name) => fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(
    files.map((name) => [
      name.replaceAll(path.sep, '/'),
      fs.readFileSync(path.join(folder, name), 'utf8'),
    ]),
  );
}

/** A Gruntfile around the text of a `jstatic` section, which starts on its second line. */
function gruntfile(section, more = '') {
  return `module.exports = (grunt) => { grunt.loadNpmTasks('jstatic'); grunt.initConfig({ jstatic:\n${section} });\n${more}\n};\n`;
}

/** Code for a Gruntfile: the paths of all the modules that have been loaded. */
const LOADED = 'Object.keys(require.cache)';
/** Code for a Gruntfile: has our modules loaded one by one and not from the bundle, so that `LOADED` lists them. */
const UNBUNDLED = `require(${JSON.stringify(`${ROOT}/dist/tasks/load`)}).tasks = require(${JSON.stringify(`${ROOT}/dist/tasks/bundled`)}).tasks;`;

/** In a Gruntfile: comments, and modules that it cannot change for a later run. */
const HARMLESS =
  /^\/\*\*.*|require\('(?:jstatic\/[\w/.]+|zod|valibot|node:(?:path|util|zlib))'\)/gm;

class Site {
  /** `config` is the `jstatic` section for `build()`; the real command reads the site's Gruntfile. */
  constructor(files, config) {
    this.dir = path.join(fs.mkdtempSync(`${TEMP}/site-`), 'project');
    fs.mkdirSync(this.dir);
    this.config = config;
    this.write(files);
  }

  path(name) {
    return path.join(this.dir, name);
  }

  /** Writes files; `null` removes one. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      if (content === null) fs.rmSync(this.path(name), { recursive: true, force: true });
      else {
        fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
        fs.writeFileSync(this.path(name), content);
      }
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  tree(folder = 'site') {
    return treeOf(this.path(folder));
  }

  /** Builds in this process, and tells how it went. `flags` are Grunt's, such as `{ force: true }`. */
  async attempt({ target, builder, ...flags } = {}) {
    process.chdir(this.dir);
    grunt.option.init(flags);
    grunt.config.init({ jstatic: this.config });
    const request = requestFor(grunt, 'jstatic', target ?? targetsOf(grunt, 'jstatic')[0]);
    const result = await (builder ?? new Builder(request.target)).build(request);
    return {
      errors: printProblems(result.problems.errors, 'error', flags),
      warnings: printProblems(result.problems.warnings, 'warning', flags),
      notices: [...result.problems.notices],
      rendered: result.rendered.map(({ dest }) => dest).sort(),
      reasons: Object.fromEntries(result.rendered.map(({ dest, reason }) => [dest, reason])),
      written: result.committed?.written.toSorted() ?? [],
      removed: result.committed?.removed.toSorted() ?? [],
    };
  }

  /** A build that must succeed. */
  async build(flags) {
    const result = await this.attempt({ stack: true, ...flags });
    assert.deepEqual(result.errors, []);
    return result;
  }

  /** A build that must fail with one error and leave the site alone. Returns the error. */
  async error(flags) {
    const before = this.tree();
    const { errors } = await this.attempt(flags);
    assert.equal(errors.length, 1, `expected one error, got: ${errors.join('\n')}`);
    assert.deepEqual(this.tree(), before);
    return errors[0];
  }

  /** The site that the same sources give in a new folder, with no cache. */
  async clean(flags) {
    const twin = new Site({}, this.config);
    const isSource = (from) =>
      !['site', '.grunt', 'node_modules'].includes(path.relative(this.dir, from));
    fs.cpSync(this.dir, twin.dir, { recursive: true, filter: isSource });
    const result = await twin.attempt({ ...flags, cache: false });
    return { ...result, tree: twin.tree() };
  }

  /** Grunt looks for tasks only in the site's own node_modules. */
  install() {
    if (!this.has('node_modules'))
      fs.symlinkSync(`${TEMP}/node_modules`, this.path('node_modules'), 'junction');
    return this.dir;
  }

  /** Whether a run could tell that its process has been used before, or could change it for the next. */
  needsOwnProcess() {
    if (!this.has('Gruntfile.js') || this.has('package.json')) return true;
    if (!fs.lstatSync(this.path('node_modules')).isSymbolicLink()) return true;
    const code = this.read('Gruntfile.js').replace(HARMLESS, '');
    return /\b(?:require|import|process|registerGenerator)\b/.test(code);
  }

  /** Runs the grunt command to its end. With `env`, and always in the long suite, it gets a process of its own. */
  grunt(args = ['jstatic'], env = undefined) {
    const cwd = this.install();
    if (!IS_LONG && !env && !args.includes('--stack') && !this.needsOwnProcess())
      return runInReusedProcess(cwd, [GRUNT, '--no-color', ...args]);
    const { status, stdout, stderr } = spawnSync(process.execPath, [GRUNT, '--no-color', ...args], {
      cwd,
      env: { ...process.env, ...env },
      encoding: 'utf8',
    });
    return { status, output: stdout + stderr };
  }

  /** Starts the real grunt command. `output` grows as it runs. */
  start(args, env = {}) {
    const child = spawn(process.execPath, [GRUNT, '--no-color', ...args], {
      cwd: this.install(),
      env: { ...process.env, ...env },
    });
    running.add(child);
    const run = { child, output: '', ended: new Promise((resolve) => child.on('close', resolve)) };
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (data) => (run.output += data));
    run.stop = () => (child.kill('SIGKILL'), run.ended);
    return run;
  }
}

/**
 * Makes the sources a minute old. If new files' times happen to be round, the watcher takes the disk's
 * clock to be coarse and the files as just saved, and the preview makes one build more than a test counts.
 */
function age(folder) {
  const time = new Date(Date.now() - 60_000);
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    if (['site', '.grunt', '.git', 'node_modules'].includes(entry.name)) continue;
    if (entry.isDirectory()) age(path.join(folder, entry.name));
    else if (entry.isFile()) fs.utimesSync(path.join(folder, entry.name), time, time);
  }
  fs.utimesSync(folder, time, time);
}

/** Starts the preview on a free port for the length of a test. Gives the run, with the site's `url`. */
async function serve(t, site, args = [], env = {}) {
  age(site.dir);
  const run = site.start(['jstatic-serve', '--port=0', ...args], env);
  t.after(run.stop);
  [, run.url] = await until(
    () => /Serving (\S+)/.exec(run.output),
    () => run.output,
  );
  return run;
}

/** Waits for a condition, which a loaded machine may take long to meet. */
async function until(condition, explain = () => String(condition)) {
  for (const end = Date.now() + 180_000; Date.now() < end; await sleep(25)) {
    const value = await condition();
    if (value) return value;
  }
  assert.fail(`Gave up waiting: ${explain()}`);
}

/** A site of one entry over `src/`. `entry.options` become the options. */
function simple(files, { options, ...entry } = {}) {
  return new Site(files, {
    options,
    site: { files: [{ cwd: 'src', src: '**/*.{md,html}', dest: 'site', ...entry }] },
  });
}

/** A site of the one source `src/a.md`, and whatever else is in `entry.files`. */
function single(source, { files, ...entry } = {}) {
  return simple({ 'src/a.md': source, ...files }, { src: 'a.md', ...entry });
}

/** The page that one source gives. */
async function render(source, entry) {
  const site = single(source, entry);
  await site.build();
  return site.read('site/a.html');
}

/** Like `simple`, for the real command. `entry` and `options` are JavaScript. */
function project(files, entry, options = '') {
  const section = `{ options: { ${options} },\nsite: { cwd: 'src', src: '**/*.{md,html}', dest: 'site', ${entry} } }`;
  return new Site({ ...files, 'Gruntfile.js': gruntfile(section) });
}

/** A copy of a site in test-fixtures/. */
function fixture(name) {
  const site = new Site({});
  fs.cpSync(`${ROOT}/test-fixtures/${name}`, site.dir, { recursive: true });
  return site;
}

/** A copy of example/, without what an earlier build left there. */
function starter() {
  const site = new Site({});
  const filter = (from) => !/example.(site|\.grunt|node_modules)$/.test(from);
  fs.cpSync(`${ROOT}/example`, site.dir, { recursive: true, filter });
  return site;
}

/** A source with front matter. */
function front(matter, content = '') {
  return `---\n${matter}\n---\n${content}`;
}

module.exports = {
  serve,
  front,
  fixture,
  GRUNT,
  LOADED,
  UNBUNDLED,
  ROOT,
  Site,
  gruntfile,
  project,
  render,
  simple,
  single,
  starter,
  treeOf,
  until,
};
