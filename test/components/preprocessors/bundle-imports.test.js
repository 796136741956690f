/** The less common things that a bundle's sources import or use. */
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { before, describe, test } = require('node:test');
const vm = require('node:vm');
const { project, quietly } = require('../../helpers/command');

const entryOf = (cwd, dest = 'site') => ({
  cwd,
  src: '*.*',
  dest,
  copy: true,
  preprocessors: 'bundle',
});
const siteOf = (files, bundle = {}) => project(files, [entryOf('assets')], { bundle });

async function built(site) {
  assert.deepEqual((await site.build()).warnings, []);
  return site.tree();
}

/** What scripts leave in `globalThis.got`, when they are loaded in turn. */
function got(...scripts) {
  const globals = vm.createContext({ atob });
  for (const code of scripts) vm.runInContext(code, globals);
  return JSON.parse(JSON.stringify(globals.got));
}

function link(site, folder, name) {
  fs.mkdirSync(site.path(`${name}/..`), { recursive: true });
  fs.symlinkSync(site.path(folder), site.path(name), 'junction');
}

const DECORATED = `const tag = (value, { name }) => void (globalThis.got = [name]);
  @tag class Pear { accessor size = 2 }
  got.push(new Pear().size);`;
const styled = (name) => `import names from './${name}.module.css'; globalThis.got = names;`;

describe('through the real command', () => {
  let site;
  let tree;
  let output;
  before(() => {
    site = project(
      {
        'assets/glob.js': 'export {}; globalThis.load = (x) => import(`./l/${x}.js`);',
        'assets/l/en.js': 'export default "Hello";',
        'assets/decorated.ts': `export {}; ${DECORATED}`,
        'assets/env.ts': 'export {};\n\nfetch(process.env.API_URL);',
        'assets/typed.js': `import svg from './i.svg' with { type: 'text' };
          import css from './parts/a.css' with { type: 'text' };
          import html from './parts/a.html' with { type: 'text' };
          import bytes from './parts/a.png' with { type: 'bytes' };
          import json from './parts/a.webmanifest' with { type: 'json' };
          globalThis.got = [svg, css, html, [...bytes], json];`,
        'assets/i.svg': '<svg/>',
        'assets/parts/a.css': 'a { top: 0 }\r\n',
        'assets/parts/a.html': '---\n<b>',
        'assets/parts/a.png': Buffer.from([0, 255]),
        'assets/parts/a.webmanifest': '{ "n": 1 }',
        'assets/one.js': styled('one'),
        'assets/one.module.css': '.box { top: 1px }',
        'assets/two.js': styled('two'),
        'assets/two.module.css': '.box { top: 2px }',
        'more/three.js': styled('three'),
        'more/three.module.css': '.box { top: 3px }',
        'assets/function.scss': '@use "sub/m";\na { mask: m.image("p") }',
        'assets/sub/_m.scss': '@function image($n) { @return url("../img/#{$n}.png") }',
        'assets/img/p.png': 'meant',
        'img/p.png': 'a namesake, as seen from the caller',
        'assets/font.js': `import url from 'ui'; globalThis.got = url;`,
        '../ui/package.json': '{ "name": "ui", "main": "src/deep/index.js" }',
        '../ui/src/deep/index.js': `export { default } from '../../fonts/ui.woff2';`,
        '../ui/fonts/ui.woff2': 'font',
        'assets/exported.scss': '@use "pkg:lib/colours";',
        'assets/node_modules/lib/package.json':
          '{ "exports": { "./_colours.scss": "./src/_c.scss" } }',
        'assets/node_modules/lib/src/_c.scss': 'a { color: red }',
      },
      [entryOf('assets'), entryOf('more')],
    );
    link(site, '../ui', 'assets/node_modules/ui');
    const run = site.grunt();
    assert.equal(run.status, 0, run.output);
    ({ output } = run);
    tree = site.tree();
  });

  test('a decorator runs where there are none', () => {
    assert.deepEqual(got(tree['decorated.js']), ['Pear', 2]);
  });

  test('process.env is the one warning, at its line', () => {
    assert.deepEqual(output.match(/.*warning:.*/g), [
      'assets/env.ts:3: warning: A browser has no process.env.API_URL, so the script stops here with an error.',
    ]);
  });

  test("an import's type wins over the file's name, and an image is still copied", () => {
    assert.deepEqual(got(tree['typed.js']), [
      '<svg/>',
      'a { top: 0 }\r\n',
      '---\n<b>',
      [0, 255],
      { n: 1 },
    ]);
    assert.equal(tree['i.svg'], '<svg/>');
  });

  test('the CSS modules of each bundle get names of their own, also in another entry', () => {
    const bundles = ['one', 'two', 'three'];
    const names = bundles.map((name) => got(tree[`${name}.js`]).box);
    assert.equal(new Set(names).size, 3);
    assert.deepEqual(
      bundles.map((name) => tree[`${name}.css`]),
      names.map((name, index) => `.${name}{top:${index + 1}px}\n`),
    );
  });

  test("a Sass function's URL is counted from the function's file", () => {
    assert.deepEqual(
      [tree['function.css'], tree['img/p.png']],
      ['a{mask:url(img/p.png)}\n', 'meant'],
    );
  });

  test("a linked package's script gets its font", () => {
    assert.equal(tree[got(tree['font.js']).slice(1)], 'font');
  });

  test('Sass finds a partial that a package exports under its full name', () => {
    assert.equal(tree['exported.css'], 'a{color:red}\n');
  });

  test("a glob's new file gets into the bundle, and so does an edit of a file that is imported as text", () => {
    site.write({
      'assets/l/de.js': 'export default "Hallo";',
      'assets/parts/a.html': '<i>',
      'assets/env.ts': null,
    });
    quietly(site);
    assert.match(site.read('site/glob.js'), /"Hallo"/);
    assert.equal(got(site.read('site/typed.js'))[2], '<i>');
  });
});

describe('globs', () => {
  test('follow folders that come later, deeper ones, and those of a package', async () => {
    const site = siteOf({
      'assets/a.js': `import 'kit'; export const load = (x) => import('../l/' + x + '.js');`,
      'node_modules/kit/index.js': 'globalThis.kit = (x) => require(`./locale/k-${x}.json`);',
      'node_modules/kit/locale/k-en.json': '"kit-en"',
    });
    const after = async (files) => (await built(site.write(files)))['a.js'];
    assert.match(await site.error(), /^assets\/a\.js:1: error: Could not resolve import/);
    assert.match(await after({ 'l/x/en.js': 'f("en")' }), /f\("en"\)[^]*export\{\w+ as load\}/);
    assert.match(await after({ 'l/x/de.js': 'f("de")' }), /f\("de"\)/);
    assert.match(await after({ 'node_modules/kit/locale/k-de.json': '"kit-de"' }), /kit-de/);
  });

  test('make a script a module only if a browser could not follow them', async () => {
    const tree = await built(
      siteOf({
        'assets/browser.js': 'var load = (x) => import(`./l/${x}.js`);',
        'assets/typed.ts': 'globalThis.load = (x) => import(`./l/${x}.ts`);',
        'assets/common.js': 'globalThis.got = ((x) => require(`./l/${x}.js`))("en");',
        'assets/l/en.js': 'module.exports = "js";',
        'assets/l/en.ts': 'export default "from ts";',
      }),
    );
    assert.match(tree['browser.js'], /^var load=.*import\(`/);
    assert.match(tree['typed.js'], /"from ts"/);
    assert.equal(got(tree['common.js']), 'js');
  });
});

describe('a rebuild finds', () => {
  const IMPORTS_KIT = { 'assets/a.js': `import 'kit';` };
  const after = async (site, files) => got((await built(site.write(files)))['a.js']);

  test('the file that a package exports, once it has been built', async () => {
    const site = siteOf({
      ...IMPORTS_KIT,
      'node_modules/kit/package.json': '{ "exports": "./dist/k.js" }',
    });
    // With --force, the cache of a build that fails is saved.
    assert.match((await site.attempt({ force: true })).errors.join(), /Could not resolve "kit"/);
    assert.equal(await after(site, { 'node_modules/kit/dist/k.js': 'globalThis.got = 1;' }), 1);
  });

  test('the file that a manifest prefers, and one that a manifest further up swaps in', async () => {
    const site = siteOf({
      ...IMPORTS_KIT,
      'node_modules/kit/package.json': '{ "browser": "web", "main": "node.js" }',
      'node_modules/kit/node.js': 'globalThis.got = 1;',
    });
    assert.equal(await after(site, {}), 1);
    assert.equal(await after(site, { 'node_modules/kit/web.js': 'globalThis.got = 2;' }), 2);
    assert.equal(
      await after(site, { 'assets/package.json': '{}', 'own.js': 'globalThis.got = 3;' }),
      2,
    );
    assert.equal(await after(site, { 'package.json': '{ "browser": { "kit": "./own.js" } }' }), 3);
  });

  test('an edit in a folder of SASS_PATH', async (t) => {
    const site = siteOf({ 'assets/a.scss': '@use "p";', 'theme/_p.scss': 'a { top: 1px }' });
    process.env.SASS_PATH = site.path('theme');
    t.after(() => delete process.env.SASS_PATH);
    assert.equal((await built(site))['a.css'], 'a{top:1px}\n');
    site.write({ 'theme/_p.scss': 'a { top: 2px }' });
    assert.equal((await built(site))['a.css'], 'a{top:2px}\n');
  });
});

for (const minify of [true, false]) {
  test(`with minify: ${minify}, new syntax in a classic script is lowered, and overwrites no global`, async () => {
    const letters = [...'abcdefghijklmnopqrstuvwxyz'];
    const files = { 'assets/a.js': DECORATED, 'assets/b.js': '{ using none = null; got.push(3) }' };
    const tree = await built(siteOf(files, { minify }));
    const first = letters.map((name) => `const ${name} = 0;`).join('');
    assert.deepEqual(got(first, tree['a.js'], tree['b.js']), ['Pear', 2, 3]);
  });

  test(`with minify: ${minify}, CSS modules of one name differ, in a rebuild as in a clean build`, async () => {
    const css = '.box { animation: spin 1s } @keyframes spin { to { top: 0 } }';
    const files = { 'assets/b.js': styled('b/s'), 'assets/b/s.module.css': css };
    const site = siteOf(files, { minify, sourcemap: true });
    await built(site);
    const tree = await built(
      site.write({ 'assets/a.js': styled('a/s'), 'assets/a/s.module.css': css }),
    );
    const names = ['a.js', 'b.js'].flatMap((name) => Object.values(got(tree[name])));
    assert.equal(new Set(names).size, 4);
    assert.deepEqual(tree, (await site.clean()).tree);
  });
}

test('a target that is given decides what is lowered', async () => {
  const tree = await built(siteOf({ 'assets/a.ts': DECORATED }, { target: 'esnext' }));
  assert.match(tree['a.js'], /@tag class/);
});

test('an import of a type that esbuild does not have is an error at its line', async () => {
  const files = {
    'assets/a.js': `\nimport s from './p/a.css' with { type: 'css' };`,
    'assets/p/a.css': '',
  };
  assert.match(await siteOf(files).error(), /^assets\/a\.js:2: error: .*type attribute of "css"/);
});

test('only an environment variable that a browser would trip over is a warning', async () => {
  const site = siteOf({
    'assets/a.js': `import { used } from './p/shared'; used(process.env.NODE_ENV, 'process.env.TEXT');`,
    'assets/b.js': `import { used } from './p/shared';\nused(import.meta.env.MODE, import.meta.env?.SAFE);`,
    'assets/p/shared.ts':
      'export const unused = () => process.env.UNUSED;\nexport const used = () => process.env.USED;',
    'assets/classic.js':
      '// process.env.COMMENT\nvar mode = process.env.NODE_ENV;\nvar { A } = process.env;',
    'assets/asks.js': `var isNode = typeof process === 'object';\nif (isNode) f(process.env.A);`,
    'assets/blocks.js': `try { f(process.env.A) } catch {}
      if (typeof window === 'object') { g() } else { f(process.env.B) }
      f(process.env.C);`,
    'assets/own.js': 'function f(process) { return process.env.A; }',
    'assets/shim.js': `import './p/shim'; f(process.env.A);`,
    'assets/p/shim.js': 'window.process = { env: {} };',
  });
  const { warnings } = await site.build();
  assert.deepEqual(
    warnings.map((text) => /^(\S+): .* no (\S+),/.exec(text).slice(1).join(' ')).sort(),
    [
      'assets/b.js:2 import.meta.env.MODE',
      'assets/blocks.js:3 process.env.C',
      'assets/classic.js:2 process.env.NODE_ENV',
      'assets/classic.js:3 process.env',
      'assets/p/shared.ts:2 process.env.USED',
    ],
  );
});

test('a URL that Sass hands on is counted from where it is typed, or else from the caller', async () => {
  const tree = await built(
    siteOf({
      'assets/a.scss': `@use "sass:map"; @use "sub/m";
        a { mask: map.get(m.$icons, up) }
        b { mask: m.joined("j") }
        c { mask: m.given("own.png") }
        d { mask: m.for-caller("c") }
        e { mask: m.below-folder("f") }
        f { mask: url("up.png") }`,
      'assets/sub/_m.scss': `$icons: (\n  up: url(up.png),\n);
        $folder: "pics";
        @function joined($n) { @return url("pics/" + $n + ".png") }
        @function given($path) { @return url($path) }
        @function for-caller($n) { @return url("top/#{$n}.png") }
        @function below-folder($n) { @return url("#{$folder}/#{$n}.png") }`,
      ...Object.fromEntries(
        ['up', 'sub/up', 'pics/j', 'sub/pics/j', 'own', 'sub/own', 'top/c', 'sub/pics/f'].map(
          (name) => [`assets/${name}.png`, ''],
        ),
      ),
    }),
  );
  assert.deepEqual(tree['a.css'].match(/(?<=url\()[^.]+/g), [
    'sub/up',
    'sub/pics/j',
    'own',
    'top/c',
    'sub/pics/f',
    'up',
  ]);
});

test("a package's exports give what Sass's own importer gives", async () => {
  const exports = {
    './a.scss': './src/a.scss',
    './deep/_b.scss': { sass: './src/b.scss' },
    './c/_index.scss': './src/c.scss',
    './_index.scss': './src/root.scss',
    './any/*': './src/any/*',
    './ends/*.scss': './src/any/*.scss',
  };
  const names = ['a', 'b', 'c', 'root', 'any/_d', 'any/_e', 'any/f/_index'];
  const imports = ['/a', '/deep/b.scss', '/c', '', '/any/d', '/ends/e', '/any/f'];
  const site = siteOf({
    'node_modules/lib/package.json': JSON.stringify({ exports }),
    ...Object.fromEntries(
      names.map((name, n) => [`node_modules/lib/src/${name}.scss`, `.n${n} { order: ${n} }`]),
    ),
    'assets/a.scss': imports.map((name, n) => `@use "pkg:lib${name}" as n${n};`).join('\n'),
  });
  const sass = require('sass-embedded');
  const { css } = await sass.compileAsync(site.path('assets/a.scss'), {
    importers: [new sass.NodePackageImporter(site.dir)],
    style: 'compressed',
  });
  assert.equal((await built(site))['a.css'], `${css}\n`);
});

test('a file outside the project is published only from a package that is linked in', async () => {
  const site = siteOf({
    'assets/a.js': `import url from 'ui/ui.woff2'; globalThis.got = url;`,
    'assets/b.css': 'a { src: url(ui/ui.woff2) }',
    '../package.json': '{ "name": "all" }',
    '../private.png': 'private',
    '../ui/package.json': '{ "name": "ui" }',
    '../ui/ui.woff2': 'font',
  });
  link(site, '../ui', 'node_modules/ui');
  const tree = await built(site);
  assert.deepEqual(
    [got(tree['a.js']), tree['b.css']],
    ['/bundled/ui.woff2', 'a{src:url(bundled/ui.woff2)}\n'],
  );
  site.write({ 'assets/a.js': `import url from '../../private.png'; f(url);` });
  assert.match(
    await site.error(),
    /^assets\/a\.js: error: "\.\.\/private\.png" is outside the project/,
  );
});
