// How the time for one page grows with its length, for Markdown that could make it quadratic.
// Run `node bench/markdown-growth.js` after a compile. Four times the text should take about four times as long.
const { WRITING } = require('../test/helpers/markdown');
const { single } = require('../test/helpers/site');

/** Each is repeated, with its number in the place of `N`. */
const PIECES = [
  '{{< a\n',
  '{{< a "',
  '{{</* a\n\n',
  '{{< box >}}\n',
  '{{< box >}}\na {{ 1 }}\n{{< /box >}}\n',
  'a {{< box >}}b{{< /box >}} ',
  ':::\n',
  '::: tabs\n',
  '::: tab a\n\nb\n\n',
  '<div markdown>\n',
  '<div markdown>\n\na\n\n',
  '<div markdown>\na\n</div>\n',
  '==a ',
  '好**「a ',
  'a[^N]\n\n[^N]: b\n\n',
];

async function cpuTime(piece, copies) {
  const text = Array.from({ length: copies }, (_, n) => piece.replaceAll('N', n)).join('');
  const site = single(text, {
    files: { 'codes/box.html': '<div>{% if body %}{{ body }}{% endif %}</div>' },
    formatters: ['markdown', 'swig'],
    options: { markdown: { ...WRITING, shortcodes: 'codes' } },
  });
  const start = process.cpuUsage();
  await site.build();
  return Math.round(process.cpuUsage(start).user / 1000);
}

async function main() {
  console.log('ms for 2,000\t8,000\tcopies of');
  for (const piece of PIECES)
    console.log(
      `${await cpuTime(piece, 2000)}\t\t${await cpuTime(piece, 8000)}\t${JSON.stringify(piece)}`,
    );
}

main();
