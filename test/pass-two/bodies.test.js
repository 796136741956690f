/** A page's body and its file share their first steps, whichever of the two is asked for first. */
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Site, front } = require('../helpers/site');

/** The site of a post and a list that shows its body, with the list before or after the post. */
function listed(order, formatters, files) {
  const entries = {
    list: { src: 'list.html', dest: 'site' },
    post: { src: 'post.html', dest: 'site', name: 'posts', formatters },
  };
  entries.post.preprocessors = ['yafm', 'summary'];
  return new Site(
    { 'list.html': '{{ collections.posts[0].body|raw }}', ...files },
    { options: { dataFiles: '*.yaml' }, site: { files: order.map((name) => entries[name]) } },
  );
}

for (const order of [
  ['list', 'post'],
  ['post', 'list'],
]) {
  test(`the first steps run once, and the page depends on what they read (${order})`, async () => {
    let runs = 0;
    const counting = { cacheKey: '1', format: (text) => (runs++, text) };
    const site = listed(order, [counting, { type: 'swig', layout: 'frame.html' }], {
      'post.html': '{{ shop.name }}',
      'frame.html': '<{{ body }}>',
      'shop.yaml': 'name: Jam',
    });
    await site.build();
    assert.deepEqual([site.tree(), runs], [{ 'list.html': 'Jam', 'post.html': '<Jam>' }, 1]);
    await site.write({ 'shop.yaml': 'name: Tea' }).build();
    assert.deepEqual(site.tree(), { 'list.html': 'Tea', 'post.html': '<Tea>' });
  });

  test(`what the content sets reaches the layout, also after an edit of that alone (${order})`, async () => {
    const site = listed(
      order,
      { type: 'swig', layout: 'frame.html' },
      {
        'post.html': '{% set mood = "glad" %}{% set shop.name = "Mine" %}Jam',
        'frame.html': '{{ mood }} {{ body }}',
        'shop.yaml': 'name: Jam',
      },
    );
    await site.build();
    const { rendered } = await site.write({ 'frame.html': '{{ shop.name }} {{ mood }}' }).build();
    assert.deepEqual(rendered, ['site/post.html']);
    assert.deepEqual(site.tree(), { 'list.html': 'Jam', 'post.html': 'Mine glad' });
  });

  test(`steps that are async, warn or have no cacheKey also run once (${order})`, async () => {
    let runs = 0;
    const step = async (text, _, __, site) => (site.warn('Careful.'), `${text} ${++runs}`);
    const site = listed(order, step, { 'post.html': 'Jam' });
    assert.equal((await site.build()).warnings.length, 1);
    assert.deepEqual(site.tree(), { 'list.html': 'Jam 1', 'post.html': 'Jam 1' });
  });

  test(`a second render learns from the layout, but only for the page's own file (${order})`, async () => {
    const seen = new WeakMap();
    const note = (word, site) => seen.set(site.rendering, (seen.get(site.rendering) ?? '') + word);
    const step = {
      cacheKey: '1',
      format(_, __, ___, site) {
        note('content', site);
        site.renderAgain();
        return seen.get(site.lastRendering) ?? 'first';
      },
      wrap: (body, _, __, site) => (note(' and layout', site), body),
    };
    const site = listed(order, step, { 'post.html': '' });
    await site.build();
    assert.deepEqual(site.tree(), { 'list.html': 'content', 'post.html': 'content and layout' });
  });

  test(`shareBody neither sees nor changes the state of the page's own rendering (${order})`, async () => {
    const calls = new WeakMap();
    const counted = (text, { date, tags }, _, { rendering }) => {
      calls.set(rendering, (calls.get(rendering) ?? 0) + 1);
      date.setDate(date.getDate() + 1);
      return `${text} ${calls.get(rendering)}/${date.getDate()}/${tags.length}`;
    };
    const step = { cacheKey: '1', format: counted, shareBody: counted, wrap: counted };
    const files = { 'post.html': front('date: 2024-05-10\ntags: [a]', 'Jam') };
    const site = listed(order, step, files);
    await site.build();
    assert.deepEqual(site.tree(), {
      'list.html': 'Jam 1/11/1 1/11/1',
      'post.html': 'Jam 1/11/1 2/12/1',
    });

    const adding = { cacheKey: '1', format: (text, { tags }) => (tags.push('b'), text) };
    const writing = listed(order, [adding, step], files);
    await writing.build();
    assert.equal(writing.read('site/list.html'), 'Jam 1/11/2 1/11/1');
  });
}
