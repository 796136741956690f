/** Timing a preview, from a save to the new bytes being served. */
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const net = require('node:net');
const { setTimeout: sleep } = require('node:timers/promises');
const { post } = require('./posts');

const GIVE_UP = 120_000;

async function until(condition, what) {
  for (const end = Date.now() + GIVE_UP; Date.now() < end; await sleep(4)) {
    if (await condition()) return;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

function freePort() {
  return new Promise((resolve) => {
    const server = net.createServer().listen(0, '127.0.0.1', () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

/** Each kind of save: the file, its new text with `mark` in it, and the page that then shows the mark. */
const SAVES = {
  "a post's text": ({ posts }, mark) => [
    `${posts}/post-7.md`,
    `${post(7, true)}\n${mark}\n`,
    'posts/post-7/',
  ],
  'a new post': ({ posts }, mark, round) => [
    `${posts}/new-${round}.md`,
    `${post(round, true).replace(/date: .*/, `date: ${2004 - round}-01-01`)}\n${mark}\n`,
    `posts/new-${round}/`,
  ],
  'the base layout': ({ dir, base }, mark) => [
    base,
    fs.readFileSync(`${dir}/${base}`, 'utf8').replace(/<body.*?>/, `<body id="${mark}">`),
    'posts/post-7/',
  ],
};

/** Starts a site's preview. `save` gives the milliseconds until it was served, once the preview is idle again. */
async function startPreview(site) {
  const port = await freePort();
  const [program, ...args] = site.serve(port);
  const child = spawn(program, args, { cwd: site.dir, stdio: 'ignore' });
  const shows = (path, mark) => () =>
    fetch(`http://127.0.0.1:${port}/${path}`)
      .then(async (response) => (await response.text()).includes(mark))
      // Not up yet, or the page was replaced while it was being sent.
      .catch(() => false);
  // So that no save is timed while either preview is still working on the last one.
  const cpuTime = () =>
    fs.readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(' ').slice(13, 15).join();
  const idle = () =>
    until(async () => {
      const before = cpuTime();
      await sleep(450);
      return cpuTime() === before;
    }, 'the preview to rest');

  const preview = {
    stop: () => child.kill(),
    idle,
    async save(kind, round) {
      const mark = `saved-${Date.now()}`;
      const [file, text, page] = SAVES[kind](site, mark, round);
      const started = performance.now();
      fs.writeFileSync(`${site.dir}/${file}`, text);
      await until(shows(page, mark), `${kind} in ${site.name}`);
      const time = performance.now() - started;
      await idle();
      return time;
    },
  };
  try {
    await until(shows('posts/post-7/', '<h1>'), `the preview of ${site.name}`);
    await idle();
  } catch (error) {
    preview.stop();
    throw error;
  }
  return preview;
}

module.exports = { SAVES, startPreview, until };
