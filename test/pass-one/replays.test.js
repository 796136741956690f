const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, front, gruntfile, simple, single } = require('../helpers/site');

test('a cacheKey alone does not skip preprocess, so what it gathers is there in finish', () => {
  const gather = `{
    cacheKey: '1',
    preprocess: (text, context, params, site) => void site.once(params, 'all', () => []).push(text),
    finish(pages, params, site) { for (const { context } of pages) context.all = site.once(params, 'all', () => []).length; },
  }`;
  const site = new Site({
    'a.html': '{{ all }}',
    'b.html': '',
    'Gruntfile.js': gruntfile(
      `{ site: { src: '*.html', dest: 'site', preprocessors: ${gather} } }`,
    ),
  });
  site.grunt();
  assert.match(site.grunt().output, / 0 rendered, 0 written/);
  assert.equal(site.read('site/a.html'), '2');
});

/** A step that promises `cachePreprocess`, and counts its calls in `calls.n`. */
const promising = (calls, work) => ({
  cacheKey: '1',
  cachePreprocess: true,
  preprocess: (...args) => (calls.n++, work(...args)),
});

test('with cachePreprocess it is skipped until the source, or a file that it read, changes', async () => {
  const calls = { n: 0 };
  const step = promising(calls, (text, context, _, site) => {
    site.infer(context, 'values', [site.read('n.txt'), new Date(0), undefined, NaN, '\u0001d']);
    site.move(context, 'site/moved.html');
    return text.replace('old', 'new');
  });
  const site = single(
    front(
      't: T',
      '{{ t }} old {{ link }} {{ values.length }} {{ values[0] }} {{ values[1] }} {{ values[3] }} {{ values[4] }}',
    ),
    {
      preprocessors: ['yafm', step],
      files: { 'n.txt': 'one' },
    },
  );
  const page = (n) => ({
    'moved.html': `T new /moved.html 5 ${n} 1970-01-01T00:00:00.000Z NaN \u0001d`,
  });
  await site.build();
  await site.write({ site: null }).build();
  assert.deepEqual([site.tree(), calls.n], [page('one'), 1]);
  await site.write({ 'n.txt': 'two' }).build();
  assert.deepEqual([site.tree(), calls.n], [page('two'), 2]);
});

for (const [name, work] of Object.entries({
  warns: (_, __, ___, site) => site.warn('Careful.'),
  'sets a function': (_, context) => void (context.f = () => 1),
  'derives a field by a function': (_, context, __, site) => site.derive(context, 'x', () => 1),
  'sets the time of the build': (_, context, __, site) => void (context.built = site.now),
  'removes a key': (_, context) => void delete context.ext,
  "reads the site's data": (_, context, __, site) => void (context.n = site.data.n),
  'makes several pages': (content, context) => [
    { content, context },
    { content, context: { basename: 'b' } },
  ],
})) {
  test(`it runs every time if it ${name}`, async () => {
    const calls = { n: 0 };
    const site = single('', { preprocessors: promising(calls, work) });
    await site.build();
    await site.build();
    assert.equal(calls.n, 2);
  });
}

test('a later step that changes a skipped page is noticed', async () => {
  let value = 1;
  const finish = (_, __, site) => site.fileContexts.forEach((context) => (context.value = value));
  const site = simple({ 'src/a.md': '{{ value }}' });
  site.config.site.files.push({ src: [], preprocessors: { finish } });
  await site.build();
  value = 2;
  await site.build();
  assert.equal(site.read('site/a.html'), '2');
});

test('what once made in pass 1 is not used in pass 2, where its reads would not count', async () => {
  const titles = (params, site) =>
    site.once(params, 'titles', () => site.fileContexts.map(({ title }) => title).join());
  const finish = (pages, params, site) => {
    titles(params, site);
    pages[0].context.titles = Object.assign(() => titles(params, site), { cacheKey: '1' });
  };
  const site = simple(
    { 'src/a.md': '{{ titles() }}', 'src/b.md': front('title: One') },
    { preprocessors: ['yafm', { finish }] },
  );
  await site.build();
  await site.write({ 'src/b.md': front('title: Two') }).build();
  assert.equal(site.read('site/a.html'), ',Two');
});

test("front matter that only reorders the entry's values keeps its order", async () => {
  const site = single(front('m: { b: 1, a: 1 }', '{% for k, v in m %}{{ k }}{% endfor %}'), {
    context: { m: { a: 1, b: 1 } },
  });
  await site.build();
  await site.write({ site: null }).build();
  assert.equal(site.read('site/a.html'), 'ba');
});

test('prepare shares once with preprocess and may warn, and a component may have a value named traits', async () => {
  const store = (params, site) => site.once(params, 'store', () => ({}));
  const preprocessors = {
    traits: ['mine'],
    prepare: (sources, params, site) => (
      (store(params, site).n = sources.size),
      site.warn('Early.', { path: 'x' })
    ),
    preprocess: (_, __, params, site) => `${store(params, site).n}`,
  };
  const site = single('', { preprocessors });
  assert.deepEqual(
    [(await site.build()).warnings, site.tree()],
    [['x: warning: Early.'], { 'a.html': '1' }],
  );
});

test('startEarly runs for any step before the sources are read, and shares once with the other hooks', async () => {
  const store = (params, site) => site.once(params, 'store', () => []);
  const step = {
    startEarly(params, site) {
      store(params, site).push('early');
      project.write({ 'src/a.md': 'new' });
    },
    preprocess: (text, _, params, site) => `${text} ${store(params, site)}`,
  };
  const project = single('old', { preprocessors: ['yafm', step], formatters: 'swig' });
  await project.build();
  assert.equal(project.read('site/a.html'), 'new early');
});

test('startEarly learns how many sources prepare will get, and its result is prepared and closed', async () => {
  const seen = [];
  const step = (name) => ({
    startEarly: (_, __, expected) => ({ expected, close: () => seen.push(`${name} closed`) }),
    prepare: (sources, _, site) => void seen.push([sources.size, site.prepared.expected]),
    format: (text, _, __, site) => `${text} ${site.prepared.expected}`,
  });
  const project = single('a', { formatters: [step('first'), step('second')] });
  await project.build();
  assert.equal(project.read('site/a.html'), 'a 1 0');
  assert.deepEqual(seen.splice(0), [[1, 1], 'first closed', 'second closed']);
  await project.build();
  assert.deepEqual(seen[0], [0, 0]);
});

test('a page that once gave a second one, which a later step dropped, is not replayed without it', async () => {
  const calls = { n: 0 };
  const twin = promising(calls, (content, context, _, site) => {
    const other = { ...context, isTwin: true };
    site.move(other, 'site/twin.html');
    return [context, other].map((one) => ({ content, context: one }));
  });
  const drop = promising(calls, (_, { isTwin }, __, site) =>
    isTwin && !site.exists('keep') ? [] : undefined,
  );
  const site = single('', { preprocessors: [twin, drop] });
  await site.build();
  assert.deepEqual(Object.keys(site.tree()), ['a.html']);
  await site.write({ keep: '' }).build();
  assert.deepEqual(Object.keys(site.tree()), ['a.html', 'twin.html']);
});
