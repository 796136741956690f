/** Things that a user's component may well do, and after which a rebuild must still equal a clean build. */
const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { Site, front, gruntfile, project, simple } = require('../helpers/site');

/** Runs the real command, and gives the site. */
function built(site, ...flags) {
  const { status, output } = site.grunt(['jstatic', ...flags]);
  assert.equal(status, 0, output);
  return site.tree();
}

describe('a derived field', () => {
  const walks = Object.fromEntries(
    Array.from({ length: 1000 }, (_, n) => [`src/${1000 + n}.md`, front('km: 2', '{{ total }}')]),
  );

  test('may build on that of the page before, through 1,000 pages', () => {
    const total = `{ cacheKey: '1', preprocess: (_, context, __, site) =>
      site.derive(context, 'total', (page) => (page.prev?.total ?? 0) + page.km) }`;
    const site = project(walks, `preprocessors: ['yafm', 'sequence', ${total}]`);
    assert.equal(built(site)['1999.html'], '2000');
    site.write({ 'src/1999.md': front('km: 2', '{{ total }} km') });
    assert.equal(built(site)['1999.html'], '2000 km');
  });

  test('or on that of the page after, as text that the cache keeps', async () => {
    const total = {
      cacheKey: '1',
      queries: { total: { answer: ({ next, km }) => `${Number(next?.total ?? 0) + km}` } },
      preprocess: (_, context, __, site) => site.derive(context, 'total', 'total'),
    };
    const site = simple(walks, { preprocessors: ['yafm', 'sequence', total] });
    await site.build();
    assert.equal(site.read('site/1000.html'), '2000');
    assert.deepEqual((await site.build()).rendered, []);
    await site.write({ 'src/1999.md': front('km: 3', '{{ total }}') }).build();
    assert.deepEqual([site.read('site/1000.html'), site.read('site/1999.html')], ['2001', '3']);
  });

  test('follows a file that was read before its function was made', () => {
    const note = `{ cacheKey: '1', preprocess(_, context, __, site) {
      const text = site.read('note.txt');
      site.derive(context, 'note', () => text);
    } }`;
    const site = project({ 'src/a.md': '{{ note }}', 'note.txt': 'old' }, `preprocessors: ${note}`);
    assert.deepEqual(built(site), { 'a.html': 'old' });
    assert.deepEqual(built(site.write({ 'note.txt': 'new' })), { 'a.html': 'new' });
  });

  for (const [what, hooks] of Object.entries({
    "the site's data": {
      preprocess(_, context, __, site) {
        const { n } = site.data.shop;
        site.derive(context, 'it', () => `${n}`);
      },
    },
    'a value inside its context': {
      preprocess(_, context, __, site) {
        const n = context.shop?.n;
        site.derive(context, 'it', () => `${n}`);
      },
    },
    'the value that it replaces': {
      preprocess(_, context, __, site) {
        const n = context.shop?.n;
        site.derive(context, 'shop', () => `${n}`);
        site.derive(context, 'it', (page) => page.shop);
      },
    },
    'a page that its context leads to': {
      preprocess(_, context, __, site) {
        const n = context.other?.n;
        site.derive(context, 'it', () => `${n}`);
      },
    },
    'another page': {
      finish([a, b], _, site) {
        const { n } = b.context;
        site.derive(a.context, 'it', () => `${n}`);
      },
    },
  })) {
    test(`follows ${what}, which its function holds from pass 1`, async () => {
      const files = (n) => ({ 'shop.yaml': `n: ${n}`, 'src/b.md': front(`n: ${n}`) });
      const first = {
        cacheKey: '1',
        collect(pages, _, site) {
          pages[0].context.shop = site.readData('shop.yaml');
          pages[0].context.other = pages[1].context;
          return pages;
        },
      };
      const site = simple(
        { 'src/a.md': '{{ it }}', ...files(1) },
        {
          options: { dataFiles: 'shop.yaml' },
          preprocessors: ['yafm', first, { cacheKey: '1', ...hooks }],
        },
      );
      await site.build();
      await site.write(files(2)).build();
      assert.equal(site.read('site/a.html'), '2');
    });
  }

  test('may catch the error for a cycle, in a rebuild too', async () => {
    const answer = (page, _, site) => {
      try {
        return site.fileContexts.find((other) => other !== page).it;
      } catch {
        return 'cycle';
      }
    };
    const preprocess = (_, context, __, site) => site.derive(context, 'it', 'it');
    const site = simple(
      { 'src/a.md': '{{ it }}', 'src/b.md': '{{ it }}' },
      { preprocessors: { cacheKey: '1', queries: { it: { answer } }, preprocess } },
    );
    await site.build();
    await site.build();
    assert.deepEqual(site.tree(), { 'a.html': 'cycle', 'b.html': 'cycle' });
  });

  test('whose function holds nothing that has changed is not computed again', async () => {
    let runs = 0;
    const preprocess = (_, context, __, site) => site.derive(context, 'it', () => `${++runs}`);
    const site = simple(
      { 'src/a.md': '{{ it }}' },
      { preprocessors: { cacheKey: '1', preprocess } },
    );
    await site.build();
    await site.write({ site: null }).build();
    assert.deepEqual([site.tree(), runs], [{ 'a.html': '1' }, 1]);
  });
});

describe('a page that adds to its own tags', () => {
  const tagging = (query) => `{
    cacheKey: '1',
    queries: {
      kept: { keep: true, answer: (_, __, site) => site.fileContexts.flatMap((page) => page.tags).join() },
      outer: { answer: (_, __, site) => site.ask('kept') },
    },
    format(text, { tags }, _, site) {
      if (text) tags.push(text);
      return site.ask('${query}');
    },
  }`;
  for (const [query, how] of [
    ['kept', 'with keep'],
    ['outer', 'that asks one with keep'],
  ]) {
    test(`sees them in a query ${how}, in a rebuild as in a clean build`, () => {
      const files = { 'src/a.md': front('tags: [a]', 'z'), 'src/b.md': front('tags: [b]') };
      const site = project(files, `formatters: ${tagging(query)}`);
      const expected = { 'a.html': 'a,z,b', 'b.html': 'a,b' };
      assert.deepEqual(built(site), expected);
      assert.deepEqual(built(site.write({ site: null })), expected);
    });
  }
});

test('remember gives each entry its own result, though the input is the same', () => {
  const section = `{
    options: { components: { where: { cacheKey: '1',
      format: (_, __, ___, site) => site.remember('same', () => site.entry.name) } } },
    site: { dest: 'site', formatters: 'where', files: [{ name: 'one', src: 'a.md' }, { name: 'two', src: 'b.md' }] },
  }`;
  const site = new Site({ 'Gruntfile.js': gruntfile(section), 'a.md': '', 'b.md': '' });
  assert.deepEqual(built(site), { 'a.html': 'one', 'b.html': 'two' });
  assert.deepEqual(built(site.write({ site: null })), { 'a.html': 'one', 'b.html': 'two' });
});

test('traitsOf follows a page that moves to another entry', () => {
  const section = `{ site: { dest: 'site', files: [
    { src: 'ask.md', formatters: { cacheKey: '1', format: (_, __, ___, site) =>
      String('readsMarkdown' in site.traitsOf(site.fileContexts[1])) } },
    { src: 'plain/*', formatters: 'swig' },
    { src: 'marked/*', formatters: 'markdown' },
  ] } }`;
  const site = new Site({ 'Gruntfile.js': gruntfile(section), 'ask.md': '', 'plain/a.md': '' });
  assert.equal(built(site)['ask.html'], 'false');
  assert.equal(built(site.write({ 'plain/a.md': null, 'marked/a.md': '' }))['ask.html'], 'true');
});

test('a page may freeze shared data, and the other pages can still read and change theirs', () => {
  const format = `(text, { shop, fileContexts }) => {
    if (text === 'freeze') {
      for (const value of [shop, shop.stock, fileContexts[1]]) Object.freeze(value);
      return [Object.isFrozen(shop), JSON.stringify(shop), fileContexts[1].basename].join(' ');
    }
    shop.stock.push(text);
    shop.open = true;
    return JSON.stringify(shop) + Object.keys(fileContexts[1]).includes('link');
  }`;
  const files = { 'src/a.md': 'freeze', 'src/b.md': 'tea', 'shop.yaml': 'stock: [jam]' };
  const site = project(
    files,
    `formatters: { cacheKey: '1', format: ${format} }`,
    `dataFiles: '*.yaml'`,
  );
  assert.deepEqual(built(site), {
    'a.html': 'true {"stock":["jam"]} b',
    'b.html': '{"stock":["jam","tea"],"open":true}true',
  });
  site.write({ 'shop.yaml': 'stock: [fig]' });
  assert.equal(built(site)['a.html'], 'true {"stock":["fig"]} b');
});

describe('once', () => {
  test('runs once for startEarly, format and a query, and all its users follow what it read', () => {
    const step = `(() => {
      let runs = 0;
      const it = (params, site) => site.once(params, 'it', async () => {
        runs++;
        await new Promise(setImmediate);
        return site.read('it.txt');
      });
      return {
        cacheKey: '1',
        queries: { it: { answer: (_, params, site) => it(params, site) } },
        startEarly: (params, site) => void it(params, site),
        format: async (text, _, params, site) =>
          [await (text === 'ask' ? site.ask('it') : it(params, site)), runs].join(' '),
      };
    })()`;
    const files = { 'src/a.md': '', 'src/b.md': 'ask', 'it.txt': 'old' };
    const site = project(files, `formatters: ${step}`);
    assert.deepEqual(built(site), { 'a.html': 'old 1', 'b.html': 'old 1' });
    site.write({ 'it.txt': 'new' });
    assert.deepEqual(built(site), { 'a.html': 'new 1', 'b.html': 'new 1' });
  });

  test('gives a promise to every page if it is async, and any other result as it is', async () => {
    const thenable = { text: '!', then: (resolve) => resolve('no') };
    const format = (_, __, params, site) =>
      site
        .once(site.fileContexts, 'it', async () => 'yes')
        .then((text) => text + site.once(params, 'it', () => thenable).text);
    const files = Array.from({ length: 20 }, (_, n) => [`src/${n}.md`, '']);
    const site = simple(Object.fromEntries(files), { formatters: { cacheKey: '1', format } });
    await site.build();
    assert.deepEqual([...new Set(Object.values(site.tree()))], ['yes!']);
  });

  test('runs again in pass 2 if it holds data of pass 1, which is then tracked and protected', async () => {
    const owner = Object.freeze({});
    const both = (site) => {
      const { data } = site;
      const name = site.once(owner, 'name', () => data.shop.name);
      return name + site.once(owner, 'list', () => site.readData('list.json')).reverse();
    };
    const site = simple(
      { 'src/a.md': '', 'src/b.md': '', 'shop.yaml': 'name: Jam', 'list.json': '[1, 2]' },
      {
        options: { dataFiles: 'shop.yaml' },
        preprocessors: (_, __, ___, site) => void both(site),
        formatters: { cacheKey: '1', format: (_, __, ___, site) => both(site) },
      },
    );
    await site.build();
    await site.write({ 'shop.yaml': 'name: Tea' }).build();
    assert.deepEqual(site.tree(), { 'a.html': 'Tea2,1', 'b.html': 'Tea2,1' });
  });

  test('runs again in pass 2 if it has read the pages while they were still changing', async () => {
    const owner = Object.freeze({});
    const links = (site) =>
      site.once(owner, 'links', () => site.outputs.map(({ link }) => link).join());
    const site = simple(
      { 'src/a.md': '' },
      {
        preprocessors: [{ collect: (pages, _, site) => (links(site), pages) }, 'permalink'],
        formatters: { cacheKey: '1', format: (_, __, ___, site) => links(site) },
      },
    );
    await site.build();
    assert.deepEqual(site.tree(), { 'a/index.html': '/a/' });
    assert.deepEqual((await site.build()).rendered, []);
  });
});
