const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { splitFrontMatter } = require('../../dist/lib/formats/front-matter');
const { yamlBatches } = require('../../dist/lib/formats/yaml');

const SETTINGS = { seed: 20130401, numRuns: 2000 };
const lines = (line) =>
  fc.array(line, { maxLength: 6 }).map((all) => all.map((one) => `${one}\n`).join(''));
const notFence = fc.constantFrom(
  'a: 1',
  'b: x --- y',
  '  ---',
  '--',
  '--- x',
  '# c',
  '',
  '....',
  'text',
  '+++',
  '- item',
);
const anyLine = fc.oneof(notFence, fc.constantFrom('---', '...', '-----', '--- '));
const fence = fc
  .tuple(fc.integer({ min: 3, max: 6 }), fc.constantFrom('', ' ', '\t '))
  .map(([n, gap]) => '-'.repeat(n) + gap);

test('a block gives back the matter, the line and the content that it was made from', () => {
  const blank = lines(fc.constantFrom('', ' '));
  const closing = fc.oneof(fence, fc.constant('...'));
  fc.assert(
    fc.property(
      blank,
      fence,
      lines(notFence),
      closing,
      lines(anyLine),
      (before, open, matter, close, content) => {
        const line = before.split('\n').length + 1;
        assert.deepEqual(splitFrontMatter(`${before}${open}\n${matter}${close}\n${content}`), [
          { language: 'yaml', matter, line, content },
        ]);
      },
    ),
    SETTINGS,
  );
});

test('a source that starts with anything else has no front matter', () => {
  fc.assert(
    fc.property(
      fc.constantFrom('text', '--', ' ---', '--- x', 'a: 1'),
      lines(anyLine),
      (first, rest) => {
        assert.deepEqual(splitFrontMatter(`${first}\n${rest}`, true), []);
      },
    ),
    SETTINGS,
  );
});

test('with multi, only fences are lost, and each block knows its line', () => {
  const withoutFences = (text) =>
    text.split('\n').filter((line) => !/^(-{3,}|\.\.\.)\s*$/.test(line));
  fc.assert(
    fc.property(lines(notFence), fc.array(lines(anyLine), { maxLength: 4 }), (matter, rest) => {
      const source = `---\n${matter}---\n${rest.join('')}`;
      const blocks = splitFrontMatter(source, true);
      assert.deepEqual(
        withoutFences(blocks.map((block) => block.matter + block.content).join('')),
        withoutFences(source),
      );
      for (const block of blocks) {
        assert.ok(
          source
            .split('\n')
            .slice(block.line - 1)
            .join('\n')
            .startsWith(block.matter),
        );
      }
    }),
    SETTINGS,
  );
});

test('texts that are parsed in batches give their own values, in whatever order they are asked for', () => {
  const texts = Array.from({ length: 300 }, (_, n) => (n === 40 ? 'n: [\n' : `n: ${n}\n`));
  const take = yamlBatches(texts, () => 0);
  assert.deepEqual(
    [take(texts[299]), take(texts[0]), take(texts[96])],
    [{ n: 299 }, { n: 0 }, { n: 96 }],
  );
  // One that was given, one that is unknown, and one beside a mistake are all to be parsed alone.
  assert.deepEqual([texts[0], 'm: 1\n', texts[41]].map(take), [undefined, undefined, undefined]);
});
