const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { Site, front, gruntfile, project, serve, until } = require('../../helpers/site');

const TEXT = (name) => `${name} `.repeat(50).replaceAll(' ', '\n');
const ENTRY = `preprocessors: ['yafm', 'gitDates'], formatters: { type: 'swig', layout: 'l' }`;
const LAYOUT = {
  'l.html': '{{ created|date("Y") }}-{{ updated|date("Y") }}',
  '.gitignore': 'site\n.grunt\nnode_modules',
};
const NO_CONFIG = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };

function git(cwd, year, ...args) {
  const date = `${year}-06-01T12:00:00Z`;
  const who = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org'];
  const env = { ...process.env, ...NO_CONFIG, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
  execFileSync('git', [...who, ...args], { cwd, env, stdio: 'pipe' });
}

function commit(site, year, files, cwd = site.dir) {
  site.write(files);
  git(cwd, year, 'add', '-A');
  git(cwd, year, 'commit', '-m', 'Change');
}

/** a is made in 2001 and edited in 2003; b is made in 2002, and is renamed in 2004. */
function repository(top = '.') {
  const site = project(LAYOUT, ENTRY);
  const cwd = site.path(top);
  git(cwd, 2000, 'init', '-b', 'main');
  commit(site, 2001, { 'src/a.md': TEXT('a'), 'src/gone.md': TEXT('old') }, cwd);
  commit(site, 2002, { 'src/first name.md': TEXT('b'), 'src/gone.md': null }, cwd);
  commit(site, 2003, { 'src/a.md': `${TEXT('a')}more` }, cwd);
  commit(site, 2004, { 'src/first name.md': null, 'src/bé.md': TEXT('b') }, cwd);
  return site;
}
const DATES = { 'a.html': '2001-2003', 'bé.html': '2002-2002' };

test('dates come from the history, through renames; front matter wins, and an uncommitted file has none', () => {
  const site = repository();
  commit(site, 2005, {
    'src/own.md': front('updated: 1999-01-01'),
    'src/first name.md': TEXT('another'),
  });
  const { output } = site.write({ 'src/new.md': '', 'src/gone.md': '' }).grunt();
  assert.doesNotMatch(output, /warning/);
  assert.deepEqual(site.tree(), {
    ...DATES,
    'own.html': '2005-1999',
    'first name.html': '2005-2005',
    'new.html': '-',
    'gone.html': '-',
  });
});

test('git runs once, and not again until there is a new commit', () => {
  const site = repository();
  const runs = () => {
    site.write({ trace: '' }).grunt(['jstatic'], { GIT_TRACE: site.path('trace') });
    return site.read('trace').match(/built-in: git/g)?.length ?? 0;
  };
  assert.equal(runs(), 1);
  site.write({ 'src/a.md': `${TEXT('a')}edited` });
  assert.deepEqual([runs(), site.tree()], [0, DATES]);
  commit(site, 2010, {});
  assert.deepEqual([runs(), site.tree()], [1, { ...DATES, 'a.html': '2001-2010' }]);
  git(site.dir, 2010, 'pack-refs', '--all');
  git(site.dir, 2010, 'checkout', '-f', 'HEAD~1');
  assert.deepEqual([runs(), site.tree()], [1, DATES]);
});

test('the project may be a folder of the repository, or a worktree', () => {
  const inner = repository('..');
  inner.grunt();
  assert.deepEqual(inner.tree(), DATES);

  const tree = new Site({});
  git(repository().dir, 2005, 'worktree', 'add', tree.dir);
  tree.grunt();
  assert.deepEqual(tree.tree(), DATES);
  commit(tree, 2006, { 'src/a.md': `${TEXT('a')}less` });
  tree.grunt();
  assert.equal(tree.read('site/a.html'), '2001-2006');
});

test('an edit on a merged branch counts', () => {
  const site = repository();
  git(site.dir, 2005, 'checkout', '-b', 'side');
  commit(site, 2005, { 'src/a.md': `${TEXT('a')}side` });
  git(site.dir, 2005, 'checkout', 'main');
  commit(site, 2006, { 'src/c.md': TEXT('c') });
  git(site.dir, 2007, 'merge', 'side', '-m', 'Merge');
  site.grunt();
  assert.deepEqual(site.tree(), { ...DATES, 'a.html': '2001-2005', 'c.html': '2006-2006' });
});

test('a shallow clone is a warning, every time, and gives only the dates that it knows', () => {
  const clone = new Site({});
  git(clone.dir, 2005, 'clone', '--depth=3', `file://${repository().dir}`, '.');
  for (const { output } of [clone.grunt(), clone.grunt()])
    assert.equal(output.match(/Gruntfile\.js:3: warning: This is a shallow clone/g).length, 1);
  assert.deepEqual(clone.tree(), { 'a.html': '-2003', 'bé.html': '-' });
  git(clone.dir, 2005, 'fetch', '--unshallow');
  assert.doesNotMatch(clone.grunt().output, /warning/);
  assert.deepEqual(clone.tree(), DATES);
});

test('no repository is a warning, one with no commit is not, and no git is an error', () => {
  const site = project({ ...LAYOUT, 'src/a.md': '' }, ENTRY);
  assert.match(site.grunt().output, /warning: The project is in no git repository/);
  git(site.dir, 2000, 'init');
  fs.mkdirSync(site.path('empty'));
  assert.match(
    site.grunt(['jstatic'], { PATH: site.path('empty') }).output,
    /Gruntfile\.js:3: error: .*git: it is not installed/,
  );
  const { status, output } = site.grunt();
  assert.ok(status === 0 && !output.includes('warning'), output);
});

/** Puts a `git` of these lines first on the path. Gives the environment for that. */
function fakeGit(site, lines) {
  site.write({ 'bin/git': `#!/bin/sh\nPATH='${process.env.PATH}'\n${lines}\n` });
  fs.chmodSync(site.path('bin/git'), 0o755);
  return { PATH: `${site.path('bin')}:${process.env.PATH}` };
}

test('a git that fails without a word is an error that gives its exit code', () => {
  const site = repository();
  assert.match(
    site.grunt(['jstatic'], fakeGit(site, 'exit 3')).output,
    /cannot run git: it ended with the code 3\.$/m,
  );
});

test('saves in the preview wait for the git that is running, and start no other until a new commit', async (t) => {
  const site = repository();
  const env = fakeGit(
    site,
    'printf x >> runs\nwhile [ -e slow ]; do sleep 0.05; done\nexec git "$@"',
  );
  await serve(t, site, [], env);
  const runs = () => site.read('runs').length;
  commit(site.write({ slow: '', '.gitignore': '*\n!/src/\n!/src/*' }), 2010, { 'src/a.md': 'one' });
  site.write({ 'src/a.md': 'two' });
  await until(() => runs() >= 2);
  for (const text of ['three', 'four']) {
    site.write({ 'src/a.md': text });
    await sleep(600);
  }
  assert.equal(runs(), 2);
  commit(site, 2011, {});
  site.write({ 'src/a.md': 'five' });
  await until(() => runs() >= 3);
  site.write({ slow: null });
  await until(() => site.read('site/a.html') === '2001-2011');
});

/** Starts a merge of `branch`, lets `files` change its result, and commits it. */
function merge(site, year, branch, files = {}) {
  try {
    git(site.dir, year, 'merge', '--no-commit', '--no-ff', branch);
  } catch (error) {
    assert.match(String(error.stdout), /CONFLICT/);
  }
  commit(site, year, files);
}

test('a file is followed through merges, and a merge counts only if it was edited', () => {
  const names = ['moved', 'both', 'evil', 'one-side', 'conflict', 'kept', 'dropped'];
  const site = project(LAYOUT, ENTRY);
  const write = (year, texts) =>
    commit(
      site,
      year,
      Object.fromEntries(Object.entries(texts).map(([name, text]) => [`src/${name}.md`, text])),
    );
  git(site.dir, 2000, 'init', '-b', 'main');
  write(2020, Object.fromEntries(names.map((name) => [name, TEXT(name)])));
  git(site.dir, 2021, 'checkout', '-b', 'side');
  const longer = (...some) => Object.fromEntries(some.map((name) => [name, `${TEXT(name)}side`]));
  write(2021, {
    moved: null,
    renamed: TEXT('moved'),
    ...longer(...names.slice(1).filter((name) => name !== 'evil')),
  });
  git(site.dir, 2022, 'checkout', 'main');
  write(2022, {
    moved: `${TEXT('moved')}main`,
    both: `main\n${TEXT('both')}`,
    conflict: `${TEXT('conflict')}main`,
    kept: null,
  });
  merge(site, 2023, 'side', {
    'src/added.md': TEXT('added'),
    'src/evil.md': `${TEXT('evil')}merge`,
    'src/one-side.md': `${TEXT('one-side')}merge`,
    'src/conflict.md': `${TEXT('conflict')}merge`,
    'src/dropped.md': TEXT('dropped'),
  });

  // Its src/both.md has nothing to do with ours.
  const other = new Site({});
  git(other.dir, 2010, 'init', '-b', 'main');
  commit(other, 2010, { 'a.md': TEXT('sub'), 'src/both.md': TEXT('other') });
  commit(other, 2024, { 'a.md': `${TEXT('sub')}more`, 'src/both.md': `${TEXT('other')}more` });
  git(site.dir, 2025, 'fetch', other.dir, 'main:other');
  git(site.dir, 2025, 'merge', '-s', 'ours', '--no-commit', '--allow-unrelated-histories', 'other');
  git(site.dir, 2025, 'read-tree', '--prefix=src/sub/', '-u', 'other');
  commit(site, 2025, {});

  assert.doesNotMatch(site.grunt().output, /warning/);
  assert.deepEqual(site.tree(), {
    'renamed.html': '2020-2022',
    'both.html': '2020-2022',
    'added.html': '2023-2023',
    'evil.html': '2020-2023',
    'one-side.html': '2020-2023',
    'conflict.html': '2020-2023',
    'kept.html': '2020-2021',
    'dropped.html': '2020-2020',
    'sub/a.html': '2010-2024',
    'sub/src/both.html': '2010-2024',
  });
});

test("a link has its file's dates, an update is never before the date, and git's config has no effect", () => {
  const site = repository();
  const entry = (cwd, dest) =>
    `{ cwd: '${cwd}', src: '*.md', dest: '${dest}', ${ENTRY.replace("'gitDates'", "$&, 'filename'")} }`;
  fs.symlinkSync('a.md', site.path('src/link.md'));
  fs.symlinkSync('src', site.path('linked'));
  commit(site, 2005, {
    'Gruntfile.js': gruntfile(
      `{ site: { files: [${entry('src', 'site')}, ${entry('linked', 'site/l')}] } }`,
    ),
    'src/early.md': front('date: 2007-01-01'),
    'src/timed.md': front('date: 2007-01-01\npublishTime: 2009-01-01'),
    'src/2008-01-01-named.md': 'named',
    'src/own.md': front('date: 2007-01-01\nupdated: 2006-01-01'),
  });
  git(site.dir, 2005, 'config', 'i18n.logOutputEncoding', 'UTF-16');
  git(site.dir, 2005, 'config', 'diff.orderFile', 'missing');
  const expected = {
    ...DATES,
    'link.html': '2001-2003',
    'early.html': '2005-2007',
    'timed.html': '2005-2009',
    '2008-01-01-named.html': '2005-2008',
    'own.html': '2005-2006',
  };
  site.grunt();
  assert.deepEqual(site.tree('site/l'), expected);
  assert.equal(site.read('site/link.html'), '2001-2003');

  fs.rmSync(site.path('src/link.md'));
  fs.symlinkSync('bé.md', site.path('src/link.md'));
  site.grunt();
  assert.deepEqual(site.tree('site/l'), { ...expected, 'link.html': '2002-2002' });
});

test('a blobless clone fetches once, and without its remote gives the dates that it can know', () => {
  const origin = repository();
  commit(origin, 2005, { 'src/c.md': TEXT('c'), 'src/d.md': TEXT('d') });
  commit(origin, 2006, { 'src/c.md': null, 'src/c2.md': `${TEXT('c')}more` });
  commit(origin, 2007, { 'src/d.md': null, 'src/d2.md': `${TEXT('d')}more` });
  git(origin.dir, 2007, 'config', 'uploadpack.allowFilter', 'true');
  const clone = new Site({});
  git(clone.dir, 2008, 'clone', '--filter=blob:none', `file://${origin.dir}`, '.');

  fs.renameSync(origin.dir, `${origin.dir}-away`);
  const { status, output } = clone.grunt();
  assert.equal(status, 0, output);
  assert.equal(output.match(/Gruntfile\.js:3: warning: This is a partial clone/g).length, 1);
  assert.match(output, /clone without --filter/);
  // The commit that adds bé.md deletes another page.
  assert.deepEqual(clone.tree(), {
    ...DATES,
    'bé.html': '-2002',
    'c2.html': '-2006',
    'd2.html': '-2007',
  });

  fs.renameSync(`${origin.dir}-away`, origin.dir);
  assert.doesNotMatch(
    clone.grunt(['jstatic'], { GIT_TRACE: clone.path('trace') }).output,
    /warning/,
  );
  assert.equal(clone.read('trace').match(/built-in: git fetch/g).length, 1);
  assert.deepEqual(clone.tree(), { ...DATES, 'c2.html': '2005-2006', 'd2.html': '2005-2007' });
});

test("a repository of another user is an error with git's own advice", () => {
  const { output } = repository().grunt(['jstatic'], {
    ...NO_CONFIG,
    GIT_TEST_ASSUME_DIFFERENT_OWNER: '1',
  });
  assert.match(output, /error: .*dubious ownership[^]*git config --global --add safe\.directory /);
});
