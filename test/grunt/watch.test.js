const { test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { fixture, until } = require('../helpers/site');

for (const flags of [[], ['--same-process']]) {
  test(`under grunt watch, a post, a mistake and a layout each take effect (spawn: ${flags.length === 0})`, async (t) => {
    const site = fixture('original');
    const run = site.start(['default', 'watch', ...flags]);
    t.after(run.stop);
    const page = () =>
      site.has('site/posts/pears.html') ? site.read('site/posts/pears.html') : '';

    // The watcher starts a while after it says so, and ignores saves during a run: save until it reacts.
    const save = (files, hasWorked) =>
      until(
        async () => {
          if (hasWorked()) return true;
          if (/Waiting\.\.\.\s*$/.test(run.output)) site.write(files);
          await sleep(700);
        },
        () => run.output,
      );

    const post = site.read('src/content/posts/pears.md');
    await save({ 'src/content/posts/pears.md': post.replace('hard', 'early') }, () =>
      page().includes('early'),
    );
    await save({ 'src/templates/default.html': '{% if %}' }, () =>
      run.output.includes('src/templates/default.html:1'),
    );
    await save({ 'src/templates/default.html': 'NEW {{ body }}' }, () =>
      page().startsWith('NEW <p>Pick them early.'),
    );
  });
}
