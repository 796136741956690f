/** `npm run bench [case ...]`. The method is in docs/performance.md. */
const assert = require('node:assert/strict');
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const { assertSamePages, cold, race, show, showCost, spread, time } = require('./measure');
const { photos } = require('./photos');
const markup = require('./markup');
const { post } = require('./posts');
const { SAVES, startPreview } = require('./preview');
const search = require('./search');
const { makeSite } = require('./sites');

const ROUNDS = Number(process.env.ROUNDS ?? 7);
const temp = fs.mkdtempSync(`${os.tmpdir()}/jstatic-bench-`);
const made = new Map();
function site(name, size) {
  if (!made.has(name + size)) made.set(name + size, makeSite(name, size, temp));
  return made.get(name + size);
}

function against(peer, of, names) {
  for (const name of [...names, peer]) {
    if (name !== peer)
      show(
        `${name}, time / ${peer}`,
        of((r) => r[name].seconds / r[peer].seconds),
      );
    if (name !== peer)
      show(
        `${name}, memory / ${peer}`,
        of((r) => r[name].megabytes / r[peer].megabytes),
      );
    showCost(name, of);
  }
}

const colds = (size, ...names) =>
  Object.fromEntries(names.map((name) => [name, () => cold(site(name, size))]));

/** Each kind of edit to the full blog: the post's file, and its new text in this round. */
const EDITS = {
  text: (round) => ['post-7', `${post(7, true)}\nEdit ${round}.\n`],
  title: (round) => ['post-8', post(8, true).replace('title: ', `$&${round} `)],
  date: (round) => ['post-9', post(9, true).replace(':00:00Z', `:${30 + round}:00Z`)],
  tag: (round) => ['post-10', post(10, true).replace('topic-10', `new-${round}`)],
  'new post': (round) => [
    `new-${round}`,
    post(round, true).replace(/date: .*/, `date: ${2004 - round}-01-01`),
  ],
};

/** A run in a new process after an edit. A new post is taken away again. */
const edited = (blog, edit) => (round) => {
  const [name, text] = edit(round);
  fs.writeFileSync(`${blog.dir}/posts/${name}.md`, text);
  const result = time(blog);
  assert.match(result.output, / [1-9]\d* rendered, [1-9]\d* written/);
  if (name.startsWith('new')) fs.rmSync(`${blog.dir}/posts/${name}.md`);
  return result;
};

/** The full blog against Hugo's build of it: cold, and then in a new process after each kind of edit. */
function full(size, rounds) {
  const [ours, hugo] = [site('full', size), site('hugo-full', size)];
  const of = race(rounds, {
    hugo: () => cold(hugo),
    cold(round) {
      const result = cold(ours);
      if (round === 0) assertSamePages(ours, hugo);
      return result;
    },
    ...Object.fromEntries(Object.entries(EDITS).map(([name, edit]) => [name, edited(ours, edit)])),
    ...colds(0, 'grunt'),
  });
  against('hugo', of, ['cold', ...Object.keys(EDITS), 'grunt']);
}

const CASES = {
  full: () => full(4000, ROUNDS),
  'full-small': () => full(500, ROUNDS * 2),
  'full-large': () => full(40_000, Math.min(ROUNDS, 3)),

  /** From a save in the full blog to its new bytes being served, against `hugo server`. */
  async preview() {
    const previews = [];
    try {
      for (const name of ['full', 'hugo-full'])
        previews.push(await startPreview(makeSite(name, 4000, `${temp}/preview`)));
      for (const kind of Object.keys(SAVES)) {
        const pairs = [];
        for (let round = 0; round < ROUNDS; round++)
          pairs.push([await previews[0].save(kind, round), await previews[1].save(kind, round)]);
        show(`${kind}, time / hugo server`, spread(pairs.map(([ours, hugo]) => ours / hugo)));
        show(`${kind}, time`, spread(pairs.map(([ours]) => ours)), ' ms', 0);
        show(`${kind}, hugo server`, spread(pairs.map(([, hugo]) => hugo)), ' ms', 0);
      }
    } finally {
      for (const preview of previews) preview.stop();
    }
  },

  /** The full blog with every Markdown param and page data component, against itself without. */
  writing() {
    const names = ['full', 'syntax', 'unshown', 'writing', 'links', 'linked'];
    const edits = names.map((name) => [`${name} edit`, edited(site(name, 4000), EDITS.text)]);
    const of = race(ROUNDS, { ...colds(4000, ...names), ...Object.fromEntries(edits) });
    for (const [name, off, label] of [
      ['syntax', 'full', 'Markdown params on / off'],
      ['unshown', 'full', 'all on / off'],
      ['writing', 'full', 'all shown / off'],
      ['links', 'full', 'links / none'],
      ['linked', 'links', 'links, all shown / off'],
    ]) {
      show(
        `cold, ${label}`,
        of((r) => r[name].seconds / r[off].seconds),
      );
      show(
        `after an edit, ${label}`,
        of((r) => r[`${name} edit`].seconds / r[`${off} edit`].seconds),
      );
    }
  },

  photos: () => photos({ rounds: Math.min(ROUNDS, 3), temp }),
  search: () => search.builds({ rounds: Math.min(ROUNDS, 3), temp }),
  'search-preview': () => search.preview({ rounds: ROUNDS, temp }),

  /** Cold, with `backlinks` and `gitDates` among the rest: ten times the posts, links and commits. */
  linked() {
    const [few, many] = [2000, 20_000].map((size) => () => cold(site('linked', size)));
    against('2000', race(Math.min(ROUNDS, 3), { 2000: few, 20000: many }), ['20000']);
  },

  /** Eight times as much of some unclosed markup in one page. About 64 would mean quadratic time. */
  markup() {
    const page = site('markup', 1);
    for (const [name, write] of markup.writers(page)) {
      const sized = (count) => () => (write(count), cold(page));
      const of = race(Math.min(ROUNDS, 3), { few: sized(4000), many: sized(32_000) });
      show(
        name,
        of((r) => r.many.seconds / r.few.seconds),
      );
    }
  },

  /** The plain blog, cold, 4,000 posts. */
  plain() {
    if (!fs.existsSync(`${__dirname}/node_modules`)) execSync('npm ci', { cwd: __dirname });
    against('hugo', race(ROUNDS, colds(4000, 'jstatic', 'hugo', 'eleventy')), [
      'jstatic',
      'eleventy',
    ]);
  },

  /** One of the plain blog's 4,000 posts edited, in a new process, against Hugo's full build. */
  'plain-edit'() {
    const blog = site('jstatic', 4000);
    cold(blog);
    const jstatic = (round) => {
      fs.writeFileSync(`${blog.dir}/posts/post-7.md`, `${post(7)}\nEdit ${round}.\n`);
      const result = time(blog);
      assert.match(result.output, / 1 rendered, 1 written/);
      return result;
    };
    against('hugo', race(ROUNDS, { jstatic, ...colds(4000, 'hugo'), ...colds(0, 'grunt') }), [
      'jstatic',
      'grunt',
    ]);
  },

  /** Cold, 10 posts, against Grunt running an empty task. */
  small() {
    const of = race(ROUNDS * 3, { ...colds(10, 'jstatic'), ...colds(0, 'grunt') });
    show(
      'jstatic, time over grunt',
      of((r) => r.jstatic.seconds - r.grunt.seconds),
      ' s',
    );
    show(
      'grunt, time',
      of((r) => r.grunt.seconds),
      ' s',
    );
  },

  /** Cold, with every site structure component on: ten times the posts. */
  structured() {
    const [few, many] = [4000, 40_000].map((size) => () => cold(site('structured', size)));
    const of = race(Math.min(ROUNDS, 3), { 4000: few, 40000: many });
    against('4000', of, ['40000']);
  },

  /** Cold, 100,000 posts, on Node's default heap. */
  huge() {
    const { seconds, megabytes } = cold(site('jstatic', 100_000));
    console.log(`  ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
  },
};

async function main(names) {
  const unknown = names.find((name) => !Object.hasOwn(CASES, name));
  if (unknown)
    throw new Error(`No case "${unknown}". There are: ${Object.keys(CASES).join(', ')}.`);
  console.log(`Node ${process.version}, ${os.availableParallelism()} cores, ${os.cpus()[0].model}`);
  console.log(execSync('hugo version', { encoding: 'utf8' }).split(' BuildDate')[0].trim());
  for (const name of names) {
    console.log(`\n${name}`);
    await CASES[name]();
  }
}

main(process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES)).finally(() =>
  fs.rmSync(temp, { recursive: true, force: true }),
);
