// Runs the test files whose path holds one of the arguments, or else all but those that need more than Node.
// Node 20's runner takes no globs, and given a folder it would run the helpers too.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const { resolve } = require('node:path');

const isLong = process.argv.includes('--long');
const wanted = process.argv.slice(2).filter((arg) => arg !== '--long');
const leftOut = isLong ? /^test.(?:browser|windows)/ : /^test.(?:browser|windows|install)/;
const files = fs
  .readdirSync('test', { recursive: true })
  .map((name) => `test/${name}`)
  .filter((path) => path.endsWith('.test.js'))
  .filter((path) =>
    wanted.length === 0 ? !leftOut.test(path) : wanted.some((part) => path.includes(part)),
  )
  .sort();
if (files.length === 0) throw new Error(`No test file matches ${wanted.join(', ')}`);

const env = { ...process.env, ...(isLong && { LONG: '1' }) };
// With this set, Node 20 parses all certificates at every start. Only installs need them.
if (!files.some((path) => /^test.(?:windows|install)/.test(path))) delete env.NODE_EXTRA_CA_CERTS;

/**
 * The runner starts a process for each file, and to load Grunt and warm up would take a third of the time.
 * So the quick suite deals its files out to a few that require them.
 */
function shards(count) {
  fs.mkdirSync('.grunt/test-shards', { recursive: true });
  return Array.from({ length: count }, (_, shard) => {
    const own = files.filter((path, at) => at % count === shard);
    const lines = own.map((path) => `require(${JSON.stringify(resolve(path))});\n`);
    fs.writeFileSync(`.grunt/test-shards/${shard}.js`, lines.join(''));
    return `.grunt/test-shards/${shard}.js`;
  });
}
const toRun = isLong || wanted.length > 0 ? files : shards(16);

// One more than there are cores, since the preview's tests mostly wait.
const concurrency = `--test-concurrency=${os.availableParallelism() + 1}`;
const flags = ['--test', '--test-reporter=spec', concurrency];
process.exit(
  spawnSync(process.execPath, [...flags, ...toRun], { stdio: 'inherit', env }).status ?? 1,
);
