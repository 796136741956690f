const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, gruntfile } = require('../helpers/site');

function siteOf(html, { options, ...entry } = {}) {
  const files = [
    { src: 'page.html', dest: 'site/deep' },
    { cwd: 'assets', src: '*', dest: 'site', copy: true, ...entry },
  ];
  const config = { options, site: { files } };
  const sources = {
    'page.html': html,
    'assets/my style.scss': 'a { b { top: 0 } }',
    'assets/main.ts': 'let a: 1;',
  };
  return new Site({ ...sources, 'Gruntfile.js': gruntfile(JSON.stringify(config)) }, config);
}

const warnedOf = async (site, flags) =>
  (await site.build(flags)).warnings.map((text) => /warning: (.*) is published/.exec(text)[1]);

const BOTH =
  '<link rel="stylesheet" href="{{ "my style.scss"|link }}"><script src="{{ "main.ts"|link }}"></script>';

test('Sass that a page loads raw is a warning that names bundle', () => {
  const { status, output } = siteOf(BOTH).grunt();
  assert.equal(status, 0);
  assert.match(
    output,
    /page\.html:1: warning: assets\/my style\.scss .* site\/deep\/page\.html loads it as a stylesheet\.\n.*\n.*"bundle"/,
  );
  assert.match(output, /page\.html:1: warning: assets\/main\.ts .* as a script\./);
});

test('it is at the line of the link in a layout, or at the file if a value holds the link', async () => {
  const site = siteOf('{% extends "l.html" %}{# main.ts and my style.scss #}').write({
    'l.html': `<script src="/domain.ts"></script>{% set code = "/main.ts" %}<script src="{{ code }}"></script>
<link rel="stylesheet"
  href="/my%20style.scss">`,
  });
  for (let build = 0; build < 2; build++) {
    const places = (await site.build()).warnings.map((text) => text.split(': warning')[0]);
    assert.deepEqual(places.sort(), ['assets/main.ts', 'l.html:3']);
  }
});

test('it is given in every build, until the page no longer loads the file', async () => {
  const site = siteOf(BOTH, { preprocessors: 'fingerprint' });
  const both = ['assets/my style.scss', 'assets/main.ts'];
  assert.deepEqual([await warnedOf(site), await warnedOf(site)], [both, both]);
  assert.deepEqual(await warnedOf(site.write({ 'page.html': '' })), []);
});

test('it is given however the link is spelt', async () => {
  const options = { linkPrefix: '/blog/', siteUrl: 'https://example.org' };
  for (const html of [
    '<script type=module src=../main.ts?v=1></script>',
    '<SCRIPT type="text/javascript" SRC="/blog/main.ts"></SCRIPT>',
    '<script src="https://example.org/blog/main.ts"></script>',
    '<base href="/blog/"><script src="main.ts"></script>',
  ])
    assert.deepEqual(await warnedOf(siteOf(html, { options })), ['assets/main.ts'], html);
});

test('a site that is right gets none', async () => {
  const html = `<a href="/main.ts">Download</a> <video src="/main.ts"></video>
    <code>&lt;script src="/main.ts"></code> <!-- <script src="/main.ts"></script> -->
    <script type="text/babel" src="/main.ts"></script> <script src="https://example.com/main.ts"></script>
    <link rel="stylesheet" type="text/scss" href="/my%20style.scss"> <link rel="alternate" href="/my%20style.scss">`;
  assert.deepEqual(await warnedOf(siteOf(html)), []);
  assert.deepEqual(await warnedOf(siteOf(BOTH, { preprocessors: 'bundle' })), []);
  assert.deepEqual(await warnedOf(siteOf(BOTH, { preprocessors: () => '/* compiled */' })), []);
});

test('no page is read for it in a site without such files, and none twice in a site with them', async (t) => {
  const spy = t.mock.method(require('../../dist/lib/pages/content'), 'textIn');
  const scans = async (site) => {
    spy.mock.resetCalls();
    await site.build();
    return spy.mock.callCount();
  };
  assert.equal(await scans(siteOf('Text').write({ assets: null, 'assets/a.css': '' })), 0);
  const site = siteOf('Text');
  assert.deepEqual([await scans(site), await scans(site)], [1, 0]);
});
