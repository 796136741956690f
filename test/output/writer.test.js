const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const { test } = require('node:test');
const { Site } = require('../helpers/site');
const { SLOT_BYTES, SLOTS, Writer } = require('../../dist/lib/output/writer');

test('while its thread is behind, the writer refuses files, and writes over none that it has taken', async (t) => {
  const site = new Site({});
  // The thread cannot open this until somebody reads it, and so cannot finish its first batch.
  execFileSync('mkfifo', [site.path('pipe')]);
  // The writer starts its thread only where there is a second core.
  t.mock.method(os, 'availableParallelism', () => 2);
  const writer = new Writer(1000);
  t.after(() => writer.close());
  while (!writer.take(site.path('pipe'), Buffer.from('first')));

  const bytesOf = (n) => Buffer.alloc(SLOT_BYTES, n);
  const offered = Array.from({ length: SLOTS * 2 }, (_, n) => n);
  const taken = offered.filter((n) => writer.take(site.path(`${n}`), bytesOf(n)));
  const [first] = await Promise.all([fs.promises.readFile(site.path('pipe')), writer.results()]);

  assert.equal(`${first}`, 'first');
  const wrong = taken.filter((n) => !bytesOf(n).equals(fs.readFileSync(site.path(`${n}`))));
  assert.deepEqual([taken, wrong], [offered.slice(0, SLOTS - 1), []]);
});
