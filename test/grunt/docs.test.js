const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { gunzipSync } = require('node:zlib');
const { marked } = require('marked');
const { makeFilters } = require('../../dist/lib/kit/swig/filters');
const { OPTIONS } = require('../../dist/lib/plan/options');
const { builtIn } = require('../../dist/lib/components/registry');
const { photo } = require('../helpers/images');
const { ROOT, Site, gruntfile } = require('../helpers/site');

const pages = ['README.md', ...fs.readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)]
  .filter((name) => name.endsWith('.md'))
  .map((name) => ({ name, tokens: marked.lexer(fs.readFileSync(`${ROOT}/${name}`, 'utf8')) }));

/** An example shows a whole Gruntfile, the body of its function, or the inside of its section. */
function gruntfileOf({ lang, text }) {
  if (/^(?:module\.exports|export) =/m.test(text)) return { [`Gruntfile.${lang}`]: text };
  const isBody = text.includes('grunt.initConfig');
  return { 'Gruntfile.js': isBody ? gruntfile('{}', text) : gruntfile(`{${text}}`) };
}

function filesOf({ text }) {
  const parts = text.split(/^==> (.+) <==$\n?/m);
  return parts.flatMap((name, at) => (at % 2 ? [[name, `${parts[at + 1].trimEnd()}\n`]] : []));
}

function commitAll({ dir: cwd }) {
  const who = ['-c', 'user.name=Test', '-c', 'user.email=test@example.org'];
  for (const args of [
    ['init'],
    ['add', '.'],
    ['commit', '-m', 'Start', '--date=2021-03-01T12:00Z'],
  ])
    execFileSync('git', [...who, ...args], { cwd, stdio: 'pipe' });
}

/** A build only looks for it and copies it, so two empty files stand in for its many packages. */
function installMermaid(site) {
  site.write({
    'node_modules/mermaid/package.json': '{}',
    'node_modules/mermaid/dist/mermaid.min.js': '',
  });
  fs.symlinkSync(ROOT, site.path('node_modules/jstatic'), 'junction');
}

const squeeze = (text) =>
  text
    .replace(/\s+/g, ' ')
    .replace(/ (?=<)/g, '')
    .trim();

function assertLike(actual, expected) {
  const parts = squeeze(expected).split('…');
  const pattern = parts.map((part) => part.replace(/[^\w ]/g, '\\$&')).join('.*');
  assert.match(squeeze(actual), new RegExp(`^${pattern}$`));
}

for (const { name, tokens } of pages) {
  const blocks = tokens.filter(({ type }) => type === 'code');
  for (const block of blocks.filter(({ lang }) => lang === 'js' || lang === 'ts')) {
    const heading = tokens.slice(0, tokens.indexOf(block)).findLast(({ depth }) => depth);
    test(`${name}: the example under "${heading.text}" gives what it shows`, async () => {
      const files = filesOf(blocks[blocks.indexOf(block) + 1]);
      const outputs = files.filter(([file]) => file.startsWith('site/'));
      const sources = Object.fromEntries(files.filter((file) => !outputs.includes(file)));
      for (const [file, text] of Object.entries(sources)) {
        const size = /^\(a photo of (\d+) by (\d+) pixels\)/.exec(text)?.slice(1).map(Number);
        if (size) sources[file] = await photo(...size);
      }
      const site = new Site({ ...gruntfileOf(block), ...sources });
      if (block.text.includes('diagrams')) installMermaid(site);
      if (block.text.includes('gitDates')) commitAll(site);
      const { status, output } = site.grunt(block.text.includes("'default'") ? [] : ['jstatic']);
      assert.ok(status === 0 && !output.includes('warning'), output);
      assert.notEqual(outputs.length, 0);
      const read = (file) =>
        file.endsWith('.gz')
          ? gunzipSync(fs.readFileSync(site.path(file))).toString()
          : site.read(file);
      for (const [file, expected] of outputs) assertLike(read(file), expected);
    });
  }
}

const headingsOf = ({ tokens }) => tokens.filter(({ depth }) => depth);

test('every param of every component is in its table', () => {
  const elsewhere = { yafm: 'Front matter', swig: 'Params' };
  for (const [type, load] of Object.entries(builtIn)) {
    const [table] = pages.flatMap((page) =>
      headingsOf(page)
        .filter(({ text }) => text === (elsewhere[type] ?? type))
        .map((heading) => page.tokens.slice(page.tokens.indexOf(heading)))
        .map((rest) => rest.find((token) => token.header?.[0].text === 'Param')),
    );
    const listed = table?.rows.flatMap(([cell]) => cell.text.match(/\w+/g)) ?? [];
    const missing = Object.keys(load().params).filter((param) => !listed.includes(param));
    assert.deepEqual(missing, [], type);
  }
});

test('the index has every option, component and filter', () => {
  const filters = makeFilters(
    {},
    () => 0,
    { options: { timezone: 'UTC' }, once: (_, __, make) => make() },
    {},
  );
  const index = fs.readFileSync(`${ROOT}/docs/reference.md`, 'utf8');
  const names = [...Object.keys(OPTIONS), ...Object.keys(builtIn), ...Object.keys(filters)];
  assert.ok(names.includes('siteUrl') && names.includes('upper') && names.includes('having'));
  assert.deepEqual(
    names.filter((name) => !new RegExp(`^\\| [^|]*\`${name}[\`(]`, 'm').test(index)),
    [],
  );
});

test('every link between the pages of the manual leads somewhere', () => {
  const anchorOf = ({ text }) =>
    text
      .toLowerCase()
      .replaceAll(' ', '-')
      .replace(/[^\w-]/g, '');
  for (const { name, tokens } of pages) {
    marked.walkTokens(tokens, ({ href }) => {
      if (href === undefined || /^https?:/.test(href)) return;
      const [file, anchor] = href.split('#');
      const target = file ? path.posix.join(name, '..', file) : name;
      assert.ok(fs.existsSync(`${ROOT}/${target}`), `${name}: ${href}`);
      const page = pages.find((one) => one.name === target);
      if (anchor) assert.ok(headingsOf(page).map(anchorOf).includes(anchor), `${name}: ${href}`);
    });
  }
});
