/** Random sites with hidden posts. `SEED` and `RUNS` in the environment widen the search. */
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { posix } = require('node:path');
const { test } = require('node:test');
const { gunzipSync } = require('node:zlib');
const fc = require('fast-check');
const firstStarter = require('../helpers/first-starter');
const { Site, front } = require('../helpers/site');

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 3);

/** The first starter's config, with `change` made to the entry that copies from content/. */
function configWith(change) {
  let config;
  firstStarter({
    loadNpmTasks() {},
    registerTask() {},
    initConfig: (all) => (config = all.jstatic),
  });
  const files = config.site.files.map((one) =>
    one.copy && !one.cwd ? { ...one, ...change } : one,
  );
  return { ...config, site: { ...config.site, files } };
}

const LAYOUT = '<html><head><title>{{ title }}</title></head><body>{{ body }}</body></html>';
const FRAME = {
  ...Object.fromEntries(['post', 'page', 'guide'].map((name) => [`theme/${name}.html`, LAYOUT])),
  'theme/style.css': 'p { margin: 0 }',
  'data/site.yaml': 'a: 1',
  'content/index.html': '{% for p in fileContexts %}{{ p.title }} {{ p.summary }} {% endfor %}',
  'content/posts/2020-01-01-first.md': front('title: First', 'Hello.'),
};

const HIDING = {
  shown: 'date: 2020-01-01',
  draft: 'date: 2020-01-01\ndraft: true',
  unpublished: 'date: 2020-01-01\npublished: no',
  scheduled: 'date: 2999-01-01',
  embargoed: 'date: 2020-01-01\npublishTime: 2999-01-01',
  expired: 'date: 2020-01-01\nexpires: 2021-01-01',
};
const SHAPES = {
  flat: (name) => `${name}.md`,
  namesake: (name) => `${name}/${name}.md`,
  ...Object.fromEntries(
    ['index', '_index', 'README'].map((one) => [one, (name) => `${name}/${one}.md`]),
  ),
};
const REFERENCES = {
  link: (url) => `[a file](<${url}>)`,
  definition: (url, n) => `[a file][${n}]\n\n[${n}]: <${url}>`,
  html: (url) => `<object data="${url}"></object>`,
  srcset: (url) => `<picture><source srcset="${encodeURI(url)} 2x"></picture>`,
};

const file = fc.record({
  place: fc.constantFrom('folder', 'below', 'beside', 'far', 'backup', 'page'),
  ending: fc.constantFrom('.pdf', '.svg', '.tif', ' é.txt'),
  backup: fc.constantFrom('~', '.bak', '.save', '.rej', '.old', '.1'),
  reference: fc.constantFrom('none', ...Object.keys(REFERENCES)),
  isShared: fc.integer({ min: 0, max: 4 }).map((n) => n === 0),
});
const post = fc.record({
  section: fc.constantFrom('posts/', 'posts/2020/', 'guide/', ''),
  shape: fc.constantFrom(...Object.keys(SHAPES)),
  hiding: fc.constantFrom(...Object.keys(HIDING)),
  files: fc.array(file, { minLength: 1, maxLength: 4 }),
});

/** The sources, and for each that is private its marker. What a published page refers to is not private. */
function siteOf(posts) {
  const sources = {};
  const secrets = new Map();
  const linked = [];
  const shared = [];
  posts.forEach(({ section, shape, hiding, files }, p) => {
    const path = `content/${section}${SHAPES[shape](`p${p}`)}`;
    const folder = `content/${section}p${p}`;
    const isHidden = hiding !== 'shown';
    const lines = files.flatMap(({ place, ending, backup, reference, isShared }, f) => {
      const [name, marker] = [`f${p}-${f}${ending}`, `secret${p}x${f}x`];
      const own = {
        folder: `${folder}/${name}`,
        below: `${folder}/large/${name}`,
        beside: `content/${section}${name}`,
        far: `content/files/${name}`,
        backup: path + backup,
        page: `${folder}/more${f}.${f % 2 ? 'html' : 'md'}`,
      }[place];
      sources[own] = place === 'page' ? front('date: 2020-01-01', marker) : marker;
      const isLoose = place === 'beside' || place === 'far';
      if (isHidden && !(isLoose && isShared)) secrets.set(own, marker);
      if (place === 'backup' || place === 'page') return [];
      if (isLoose && isShared) shared.push(REFERENCES.link(posix.relative('content', own)));
      // Nothing ties a file outside its folder to a post that does not refer to it.
      const refer = REFERENCES[reference] ?? (isLoose ? REFERENCES.link : undefined);
      if ((refer && !isHidden) || (isLoose && isShared)) linked.push(marker);
      return refer?.(posix.relative(posix.dirname(path), own), f) ?? [];
    });
    const marker = `secret${p}xpost`;
    const matter = `title: ${marker}\ntags: ${marker}\n${HIDING[hiding]}`;
    sources[path] = front(matter, [marker, ...lines].join('\n\n'));
    if (isHidden) secrets.set(path, marker);
  });
  sources['content/shared.md'] = front('title: Shared', shared.join('\n\n'));
  return { sources, secrets, linked };
}

/** The names and the text of all outputs. Pagefind's files are compressed. */
function published(site) {
  const textOf = (name) => {
    const bytes = fs.readFileSync(site.path(`site/${name}`));
    return bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes;
  };
  return Object.keys(site.tree())
    .map((name) => `${name}\n${textOf(name)}`)
    .join('\n');
}

for (const [name, change] of [
  ['the first starter', {}],
  ['a plain copy', { preprocessors: [] }],
  ["copy: 'linked'", { copy: 'linked' }],
]) {
  test(`with ${name}, nothing of a hidden post is published in silence`, async () => {
    const posts = fc.array(post, { minLength: 1, maxLength: 16, size: 'max' });
    const property = fc.asyncProperty(posts, fc.boolean(), async (drawn, wasPreviewed) => {
      const { sources, secrets, linked } = siteOf(drawn);
      const site = new Site({ ...FRAME, ...sources }, configWith(change));
      if (wasPreviewed) await site.build({ drafts: true });
      const { warnings } = await site.build({ all: true });
      const text = published(site);
      assert.match(text, /pf_fragment\n.*Hello\./);

      const isWarnedOf = (path) =>
        warnings.some((one) => one.startsWith(`${path}: `) || one.includes(`warning: ${path} is`));
      for (const [path, marker] of secrets) {
        // A file has no excuse where only linked ones are copied, and a post never has one.
        const mayLeak = /more\d/.test(path) || (change.copy !== 'linked' && !path.endsWith('.md'));
        const leaks = text.includes(marker);
        assert.ok(!leaks || (mayLeak && isWarnedOf(path)), `${path} is published`);
        assert.ok(leaks || !isWarnedOf(path), `${path} is warned of for nothing`);
      }
      for (const marker of linked) assert.ok(text.includes(marker), `${marker} is missing`);
    });
    await fc.assert(property, { seed: SEED, numRuns: RUNS, endOnFailure: RUNS <= 3 });
  });
}
