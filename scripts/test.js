// Runs every test/**/*.test.js that needs no browser or Wine, or those whose path holds one of the arguments.
// Node 20's runner takes no globs, and given a folder it would run the helpers too.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');

const wanted = process.argv.slice(2);
const files = fs
  .readdirSync('test', { recursive: true })
  .map((name) => `test/${name}`)
  .filter((path) => path.endsWith('.test.js'))
  .filter((path) =>
    wanted.length === 0
      ? !/^test.(?:browser|windows)/.test(path)
      : wanted.some((part) => path.includes(part)),
  )
  .sort();
if (files.length === 0) throw new Error(`No test file matches ${wanted.join(', ')}`);

const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${os.availableParallelism()}`];
process.exit(spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit' }).status ?? 1);
