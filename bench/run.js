/** `npm run bench [case ...]`. The method is in docs/performance.md. */
const assert = require('node:assert/strict');
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const { cold, race, spread, time } = require('./measure');
const { post } = require('./posts');
const { saveToServed } = require('./preview');
const { makeSite } = require('./sites');

const ROUNDS = Number(process.env.ROUNDS ?? 7);
const temp = fs.mkdtempSync(`${os.tmpdir()}/jstatic-bench-`);
const made = new Map();
function site(name, size) {
  if (!made.has(name + size)) made.set(name + size, makeSite(name, size, temp));
  return made.get(name + size);
}

function show(label, { median, least, most }, unit = '', digits = 2) {
  const [mid, low, high] = [median, least, most].map((value) => value.toFixed(digits));
  console.log(`  ${label.padEnd(34)} ${mid}${unit}  (${low} to ${high})`);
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
    show(
      `${name}, time`,
      of((r) => r[name].seconds),
      ' s',
    );
    show(
      `${name}, peak memory`,
      of((r) => r[name].megabytes),
      ' MB',
      0,
    );
  }
}

const colds = (size, ...names) =>
  Object.fromEntries(names.map((name) => [name, () => cold(site(name, size))]));

const CASES = {
  /** Cold, 4,000 posts. */
  cold() {
    if (!fs.existsSync(`${__dirname}/node_modules`)) execSync('npm ci', { cwd: __dirname });
    against('hugo', race(ROUNDS, colds(4000, 'jstatic', 'hugo', 'eleventy')), [
      'jstatic',
      'eleventy',
    ]);
  },

  /** Cold, 40,000 posts. */
  large() {
    against('hugo', race(Math.min(ROUNDS, 3), colds(40_000, 'jstatic', 'hugo')), ['jstatic']);
  },

  /** One of 4,000 posts edited, in a new process, against Hugo's full build. */
  edit() {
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

  /** From saving one of 4,000 posts to its new bytes being served, against Hugo's full build. */
  async preview() {
    const times = await saveToServed(site('jstatic', 4000), ROUNDS * 3);
    const hugo = race(3, colds(4000, 'hugo'))((r) => r.hugo.seconds * 1000).median;
    show('jstatic, time / hugo', spread(times.map((time) => time / hugo)), '', 3);
    show('jstatic, time', spread(times), ' ms', 0);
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
