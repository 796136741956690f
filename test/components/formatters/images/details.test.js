/** What an author writes around an image, and the images that cannot go out as they are meant. */
const assert = require('node:assert/strict');
const { before, describe, test } = require('node:test');
const { deflateSync } = require('node:zlib');
const sharp = require('sharp');
const { project } = require('../../../helpers/command');
const { SPY, bytesAt, photo, picture, tagsIn, withChunks } = require('../../../helpers/images');
const { front } = require('../../../helpers/site');

const unhashed = (text) => text.replace(/-[\da-f]{8}\./g, '.');

function siteOf(files, images = {}) {
  const formatters = ['markdown', 'swig', 'images', 'links', 'meta'];
  return project(
    files,
    [
      { cwd: 'src', src: '**/*.md', dest: 'site', formatters },
      { cwd: 'static', src: '**', dest: 'site', copy: true },
    ],
    {
      siteUrl: 'https://example.org',
      markdown: { attributes: true },
      images: { widths: [40, 800], ...images },
    },
  );
}

const deep = () => picture(12, 8).toColourspace('rgb16');

async function animation(orientation) {
  const frames = await Promise.all([1, 2].map((seed) => photo(12, 8, seed)));
  return sharp(frames, { join: { animated: true } })
    .withMetadata({ orientation })
    .webp()
    .toBuffer();
}

describe('through the real command, with sharp 0.35.5', () => {
  let site;
  let warnings;
  const page = (name, tag) => tagsIn(unhashed(site.read(`site/${name}.html`)), tag);

  before(async () => {
    const clear = picture(12, 8).ensureAlpha(0.5);
    site = siteOf(
      {
        'src/wide.jpg': await photo(900, 30),
        'src/a.jpg': await photo(),
        'src/c.avif': await picture(12, 8).avif({ lossless: true, effort: 0 }).toBuffer(),
        'src/clear.png': await clear.png().toBuffer(),
        'src/profile.png': await deep().withIccProfile('p3').png().toBuffer(),
        'src/plain.png': await deep().png().toBuffer(),
        'src/beside.svg': '',
        'static/built.svg': '',
        'static/beds.svg': '',
        'src/sizes.md': `![](wide.jpg){width=120} <img src="wide.jpg" height="5"> <img src="wide.jpg" style="top: 0; width: 90px">
![](wide.jpg){width=500} ![](wide.jpg){width=900} <img src="wide.jpg" width="50%"> <img src="wide.jpg" width="9" style="width: 100%">`,
        'src/fragment.md':
          '![](a.jpg?v=1#dark-only) [a](a.jpg#top) <img src="{{ "a.jpg#light-only"|image(30) }}">',
        'src/types.md': `<picture><source type="image/avif" srcset="c.avif"><source type="image/png" srcset="a.jpg">
<source type="image/jpeg" srcset="clear.png 1x"><img src="a.jpg"></picture>`,
        'src/svg.md': `![](beside.svg) ![](built.svg#a) ![](/made.svg) <img src="made.svg" data-images="off">\n\n![](besides.svg)`,
        'src/deep.md': '![](profile.png) ![](plain.png)',
        'src/social.md': front('title: Beds\nimage: beds.svg', '<head></head>'),
      },
      { sizes: '40em' },
    );
    const { status, output } = site.grunt(['jstatic'], { ...SPY, SHARP_VERSION: '0.35.5' });
    assert.equal(status, 0, output);
    warnings = (path) => output.match(new RegExp(`^${path}.*warning: .*(?:\n  .*)*`, 'gm'));
  });

  test('sizes follows a width in pixels that is less than that of the copies', () => {
    assert.deepEqual(
      page('sizes').map(({ sizes }) => sizes),
      ['120px', '148px', '90px', '(min-width: 500px) 500px, 40em', '40em', '40em', '40em'],
    );
  });

  test('a fragment stays, in an image, a link and the filter', () => {
    assert.deepEqual(
      [...page('fragment').map(({ src }) => src), page('fragment', 'a')[0].href],
      [
        '/images/a-120x80.webp#dark-only',
        '/images/a-30x20.webp#light-only',
        '/images/a-120x80.webp#top',
      ],
    );
  });

  test('a <source> gets a file of its type, or else the type of its file', async () => {
    const pairs = tagsIn(site.read('site/types.html'), 'source').map(async ({ type, srcset }) => {
      const { format, compression } = await sharp(bytesAt(site, srcset.split(' ')[0])).metadata();
      return `${type} ${compression ?? format}`;
    });
    assert.deepEqual(await Promise.all(pairs), [
      'image/avif av1',
      'image/png png',
      'image/png png',
    ]);
  });

  test('an SVG file that is neither beside the page nor in the site is a warning at its line', () => {
    assert.equal(warnings('src/svg').length, 1);
    assert.match(
      warnings('src/svg')[0],
      /^src\/svg.md:3: warning: There is no image "besides.svg"[^]*"beside.svg"\?/,
    );
  });

  test('an image that this sharp would discolour is a warning, and no other is', () => {
    assert.match(
      warnings('src/profile').join(),
      /^src\/profile.png: warning: sharp 0.35.5 dulls the colours[^]*sharp@latest$/,
    );
    assert.equal(warnings('src/plain'), null);
  });

  test('an SVG file for social sites is a warning at its key', () => {
    assert.match(
      warnings('src/social').join(),
      /^src\/social.md:3: warning: The image "beds.svg" is an SVG file/,
    );
  });

  test('an animation with an EXIF rotation is an error that says so, unless only a still is wanted', async () => {
    const { exif } = await sharp(await animation(6)).metadata();
    const turned = {
      'quarter.webp': await animation(6),
      'half.webp': await animation(3),
      'moving.png': withChunks(
        await picture(12, 8).png().toBuffer(),
        ['acTL', Buffer.from([0, 0, 0, 1, 0, 0, 0, 0])],
        ['eXIf', exif.subarray(exif.indexOf('II'))],
      ),
    };
    const files = Object.entries(turned).flatMap(([name, bytes]) => [
      [`src/${name}`, bytes],
      [`src/${name}.md`, `\n![](${name})`],
    ]);
    const still = { 'src/still.md': '{{ "quarter.webp"|image(4, 4, "jpeg") }}' };
    const { output } = siteOf({ ...Object.fromEntries(files), ...still }).grunt();
    assert.deepEqual(
      output.match(/.*: error: [^,]*/g).sort(),
      Object.keys(turned)
        .sort()
        .map(
          (name) =>
            `src/${name}.md:2: error: The image src/${name} is an animation with an EXIF rotation`,
        ),
    );
  });
});

test('with the sharp that we ask for, 16 bits and a profile keep their colours', async () => {
  const { icc } = await sharp(await picture(1, 1).withIccProfile('p3').png().toBuffer()).metadata();
  // These numbers in Display P3 are 200, 40 and 40 in sRGB.
  const flat = sharp({
    create: { width: 8, height: 8, channels: 3, background: 'rgb(183,54,50)' },
  });
  const profile = Buffer.concat([Buffer.from('P3\0\0'), deflateSync(icc)]);
  const png = withChunks(await flat.toColourspace('rgb16').png().toBuffer(), ['iCCP', profile]);
  const site = siteOf({ 'src/a.png': png, 'src/a.md': '![](a.png)' }, { formats: ['png'] });
  assert.deepEqual((await site.build()).warnings, []);
  const [red, green] = await sharp(bytesAt(site, tagsIn(site.read('site/a.html'))[0].src))
    .raw()
    .toBuffer();
  assert.ok(Math.abs(red - 200) < 5 && Math.abs(green - 40) < 5, `${red}, ${green}`);
});

test('a sharp that can read no image is an error with the command to run', async (t) => {
  const { versions } = sharp;
  sharp.versions = { sharp: '0.33.5' };
  t.after(() => (sharp.versions = versions));
  const site = siteOf({ 'src/a.jpg': await photo(), 'src/a.md': '![](a.jpg)' });
  assert.match(
    await site.error(),
    /^Gruntfile.js:\d+: error: sharp 0.33.5 is too old.[^]*sharp@latest/,
  );
});

test('the warning about an SVG file ends once it is in the site', async () => {
  const site = siteOf({ 'src/x/a.md': '![](../b.svg)' });
  assert.equal((await site.build()).warnings.length, 1);
  assert.deepEqual((await site.write({ 'static/b.svg': '' }).build()).warnings, []);
});

test('an SVG file that a layout gives every page for social sites is one warning', async () => {
  const text = front('layout: l');
  const site = siteOf({
    'src/a.md': text,
    'src/b.md': text,
    'l.html': '{% set image = "https://example.org/logo.svg?v=1" %}<head></head>',
  });
  const { warnings } = await site.build();
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /^Gruntfile.js:\d+: warning: The image "\S+" is an SVG file/);
});

test('a missing SVG file is one warning, in a layout and in a body that a list shows', async () => {
  const formatters = ['markdown', 'swig', 'images', 'links'];
  const site = project(
    {
      'a.md': '![](gone.svg)',
      'b.md': '',
      'list.html': '{{ collections.posts[0].body|raw }}',
      'l.html': '{{ body }}\n<img src="logo.svg">',
    },
    [
      { name: 'posts', src: '*.md', dest: 'site', formatters, layout: 'l' },
      { src: 'list.html', dest: 'site', formatters: formatters.slice(1) },
    ],
  );
  const { warnings } = await site.build();
  assert.deepEqual(warnings.map((text) => text.split(': ')[0]).sort(), ['a.md:1', 'l.html:2']);
});
