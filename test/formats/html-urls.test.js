const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { cssUrls } = require('../../dist/lib/formats/css');
const { applyEdits, parseHtml } = require('../../dist/lib/formats/html');
const { hrefsIn, mapUrls, rewriteUrls } = require('../../dist/lib/formats/html-urls');

const oneOf = (...values) => fc.constantFrom(...values);
const names =
  `href SRC poster action formaction xlink:href data cite background data-src data-lazy-src
  data-poster srcset imagesrcset data-srcset data-lazy-srcset style content title`.split(/\s+/);
const values = oneOf(
  '/good',
  '/good',
  '/bad',
  ' /bad ',
  '/b&#97;d',
  '/good 1x, /bad 2x',
  'a:url(/bad)',
  '0; url=/bad',
  'a > b',
  'x href=',
  '',
);
const written = (name, value) =>
  fc
    .tuple(name, oneOf('=', '=', '=', ' = '), oneOf('"', '"', '"', "'", ''), value)
    .map(([key, equals, quote, text]) => key + equals + quote + text + quote);
const tagOf = (name, ...attributes) =>
  fc
    .tuple(
      name,
      fc.tuple(...attributes),
      fc.boolean(),
      oneOf(' ', ' ', '\n', '/', ''),
      oneOf('>', ' />', '/>'),
    )
    .map(
      ([tag, all, turn, gap, end]) => `<${tag} ${(turn ? all.toReversed() : all).join(gap)}${end}`,
    );
const piece = fc.oneof(
  tagOf(
    oneOf('a', 'img', 'object', 'q'),
    written(oneOf(...names), values),
    written(oneOf('title', 'src'), values),
  ),
  tagOf(
    oneOf('meta', 'META'),
    written(
      oneOf('property', 'name', 'HTTP-EQUIV'),
      oneOf(
        'og:image',
        'OG:URL',
        'og&#58;image',
        'twitter:image',
        'msapplication-TileImage',
        'refresh',
        'viewport',
      ),
    ),
    written(oneOf('content', 'CONTENT'), values),
  ),
  oneOf('<style>a { b: url(/bad) }</style>', 'src="', '<!--', '-->', '<meta ', '"', 'text'),
);

test('the scanner has the same URLs rewritten as the parser', () => {
  let changed = 0;
  const mend = (url) => url.replace('bad', 'mended');
  fc.assert(
    fc.property(fc.array(piece, { minLength: 1, maxLength: 3 }), (pieces) => {
      const html = pieces.join('');
      const rewritten = rewriteUrls(html, mend);
      if (rewritten !== html) changed++;
      assert.equal(rewritten, applyEdits(html, mapUrls(parseHtml(html), mend)));
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: 20_000 },
  );
  assert.ok(changed > 1000, `${changed}`);
});

test('of a usual head, only the image is a URL', () => {
  const head = `<meta charset=utf-8><meta name="viewport" content="width=device-width">
    <meta property="og:title" content="R&amp;D"><meta property="og:image" content="/good" />`;
  assert.equal(
    rewriteUrls(head, () => '/new'),
    head.replace('/good', '/new'),
  );
});

test('the links that are found without parsing are those that the parser finds', () => {
  const part = oneOf(
    ...['<a href="/a">', '<A HREF="/b" title="t">', '<area href="/c"/>', '<a href="/d&amp;e">'],
    ...['<a name="n">', '<a class="c" href="/f">', '<a href=/g>', '<abbr href="/h">', '</a>', 'a'],
    ...['<!--', '-->', '<script>', '</script>', '<textarea>', '<title>', '<svg>', '<p>', '<?'],
    ...['<!doctype html>', '<!doctype ', '</title>', '<title>a</title>', "it's"],
    `<b title='<a href="/i">'>`,
    ...['<a class="x href=" id="j">', '<a class="c" href="/k" href="/l">'],
  );
  fc.assert(
    fc.property(fc.array(part, { maxLength: 5 }), (parts) => {
      const html = parts.join('');
      const links = parseHtml(html).elements.filter(({ name }) => /^a(rea)?$/.test(name));
      assert.deepEqual(
        hrefsIn(html),
        links.flatMap(({ attributes }) => attributes.get('href')?.value ?? []),
      );
    }),
    { seed: Number(process.env.SEED ?? 1), numRuns: 5000 },
  );
});

test('a URL in CSS is read whole, in any letter case and with any escape', () => {
  assert.deepEqual(
    cssUrls('a { b: URL(img/a.png); c: url(a\\28 1\\).png) }').map(({ url }) => url),
    ['img/a.png', 'a(1).png'],
  );
});
