/** Timing the preview, from a save to the new bytes being served. */
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { post } = require('./posts');
const { GRUNT } = require('./sites');

/** Longer than a person takes between two saves would only slow the benchmark. */
const PAUSE = 500;
const GIVE_UP = 60_000;

async function until(condition, what) {
  for (const end = Date.now() + GIVE_UP; Date.now() < end; await sleep(4)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** The milliseconds that each of `saves` edits to one post took to be served. */
async function saveToServed({ dir }, saves) {
  const [node, ...grunt] = GRUNT;
  const child = spawn(node, [...grunt, 'jstatic-serve', '--port=0'], { cwd: dir });
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  try {
    const [, url] = await until(() => /Serving (\S+)/.exec(output), 'the preview');
    const times = [];
    for (let save = 0; save < saves; save++) {
      await sleep(PAUSE);
      const started = performance.now();
      fs.writeFileSync(`${dir}/posts/post-7.md`, `${post(7)}\nSave ${save}.\n`);
      const page = async () => (await fetch(`${url}posts/post-7.html`)).text();
      await until(async () => (await page()).includes(`Save ${save}.`), 'the edit');
      times.push(performance.now() - started);
    }
    return times;
  } finally {
    child.kill();
  }
}

module.exports = { saveToServed };
