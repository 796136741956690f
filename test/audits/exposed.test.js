const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, front, gruntfile } = require('../helpers/site');

const draft = (content) => front('draft: true', content);
const section = (entries) => ({
  options: { siteUrl: 'https://example.org/sub', indexNames: ['index', '_index', 'README'] },
  site: {
    cwd: 'src',
    dest: 'site',
    files: [
      ...(entries ?? [{ src: '**/*.{md,html}', formatters: ['markdown', 'swig', 'links'] }]),
      { src: ['**', '!**/*.{md,html}'], copy: true },
    ],
  },
});
const siteOf = (files, entries) => {
  const config = section(entries);
  const sources = Object.entries(files).map(([name, text]) => [`src/${name}`, text]);
  const Gruntfile = gruntfile(JSON.stringify(config));
  return new Site({ ...Object.fromEntries(sources), 'Gruntfile.js': Gruntfile }, config);
};
const headlines = (text) => (text.match(/^.*warning: .*/gm) ?? []).sort();
const warningsOf = async (site) => headlines((await site.build()).warnings.join('\n'));

test("what is published from a hidden post's folder, or for it alone, is warned of in every build", () => {
  const site = siteOf({
    'f/index.md': draft(),
    'f/appendix.md': '',
    'f/chart.html': '',
    'f/plan.pdf': '',
    'g.md': draft('![](i.tif)\n\n![](both.svg)'),
    'g.docx': '',
    'i.tif': '',
    'both.svg': '',
    'open.md': '![](both.svg)',
  });
  const inFolder =
    'This page is published, though it is in the folder of src/f/index.md, which is hidden.';
  const belongs = (owner) =>
    `This file is published, though it seems to belong to src/${owner}, which is hidden.`;
  for (const { output } of [site.grunt(), site.grunt()]) {
    assert.deepEqual(headlines(output), [
      `src/f/appendix.md: warning: ${inFolder}`,
      `src/f/chart.html: warning: ${inFolder}`,
      `src/f/plan.pdf: warning: ${belongs('f/index.md')}`,
      `src/g.docx: warning: ${belongs('g.md')}`,
      'src/g.md:4: warning: src/i.tif is published, though only a hidden page refers to it.',
    ]);
  }
});

test('a file is found however the hidden page names it', async () => {
  const ways = {
    'img/a b.svg': '![](<img/a b.svg> "A title")',
    'img/é.svg': '![](img/%C3%A9.svg#top)',
    'img/c(1).svg': "[c](img/c(1).svg 'A title')",
    'img/d.pdf': '[d]: /img/d.pdf',
    'img/e.pdf': '<a href=https://example.org/sub/img/e.pdf>',
    'img/f.tif': '<img srcset="x.tif 1x, img/f.tif 2x">',
    'img/g.tif': '![[g.tif|200]]',
    'img/h.zip': '{{ "h.zip"|link }}',
    'img/i.svg': '<p style="background: url(/sub/img/i.svg)">',
    'img/j&k.pdf': '<a href="../img/j&amp;k.pdf?download">',
  };
  const inMatter = ['img/l.svg', 'img/m.svg', 'img/n.svg'];
  const names = [...inMatter, ...Object.keys(ways)];
  const matter = 'draft: true\nimage: img/l.svg\nmore: [img/m.svg]\nlist:\n  - "img/n.svg"';
  const site = siteOf({
    ...Object.fromEntries(names.map((name) => [name, ''])),
    'a.md': front(matter, Object.values(ways).join('\n')),
  });
  const lines = [3, 4, 6, ...Object.keys(ways).map((_, index) => index + 8)];
  const expected = names.map(
    (name, at) =>
      `src/a.md:${lines[at]}: warning: src/${name} is published, though only a hidden page refers to it.`,
  );
  assert.deepEqual(await warningsOf(site), expected.sort());
});

test('a name that several files have is warned of for each that the site does not use', () => {
  const site = siteOf({
    'a.md': draft('![[map.tif]]'),
    'open.md': '![](used/map.tif) [[map.tif]]',
    'used/map.tif': '',
    'x/map.tif': '',
    'y/map.tif': '',
  });
  assert.deepEqual(
    headlines(site.grunt().output),
    ['x', 'y'].map(
      (folder) =>
        `src/a.md:4: warning: src/${folder}/map.tif is published, though only a hidden page seems to refer to it.`,
    ),
  );
});

test("a hidden page is its folder's page in any letter case", () => {
  const site = siteOf({
    'f/readme.md': draft(),
    'f/a.pdf': '',
    'g/Index.md': draft(),
    'g/a.pdf': '',
  });
  assert.deepEqual(
    headlines(site.grunt().output).map((line) => line.split(':')[0]),
    ['src/f/a.pdf', 'src/g/a.pdf'],
  );
});

test('a site that gives nothing away gets no warning', async () => {
  const site = siteOf(
    {
      'a.md': draft(
        'I edited robots.txt.\n\n`[x](code.txt)`\n\n![](logo.svg) ![](bg.svg) [x](https://else.example/robots.txt)',
      ),
      'robots.txt': '',
      'code.txt': '',
      'logo.svg': '',
      'bg.svg': '',
      'style.css': 'p { background: url(bg.svg) }',
      'open.md': '<link rel="stylesheet" href="style.css">\n\n![](logo.svg) [t](trip/map.svg)',
      'trip/index.md': draft(),
      'trip/map.svg': '',
      'trip/open.md': front('draft: false'),
      'two/_index.md': '',
      'two/index.de.md': draft(),
      'two/more.md': '',
      'posts/index.md': draft(),
      'posts/one.md': '',
      'index.md': draft(),
    },
    [
      { src: 'posts/**/*.md' },
      { src: ['**/*.md', '!posts/**'], formatters: ['markdown', 'links'] },
    ],
  );
  assert.deepEqual(await warningsOf(site), []);
});

test('a file that a published page shows under another address is not private', async () => {
  const site = siteOf({ 'a.md': draft('![](p.tif)'), 'b.md': '![](p.tif)', 'p.tif': '' }, [
    { src: '*.md', formatters: (text) => text.replace('p.tif', 'p-small.webp') },
  ]);
  assert.deepEqual(await warningsOf(site), []);
});

test("a README beside a hidden index page is not the folder's page", async () => {
  const site = siteOf({ 'f/index.md': draft(), 'f/README.md': '', 'f/sub/index.md': '' });
  assert.deepEqual(
    (await warningsOf(site)).map((line) => line.split(':')[0]),
    ['src/f/README.md', 'src/f/sub/index.md'],
  );
});

test("what a hidden page's own stylesheet loads is warned of too", async () => {
  const site = siteOf({
    'a.md': draft('<link rel="stylesheet" href="plan.css">'),
    'plan.css': 'p { background: url(map.png) }',
    'map.png': '',
  });
  assert.deepEqual(await warningsOf(site), [
    'src/a.md:4: warning: src/plan.css is published, though only a hidden page refers to it.',
    "src/map.png: warning: This file is published, though only a hidden page's files refer to it.",
  ]);
});
