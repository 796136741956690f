// Compiles lib/ and tasks/ into dist/, unless dist/ was made from these very sources.
const { execFileSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const fs = require('node:fs');

process.chdir(`${__dirname}/..`);

// The cache is stamped with this too: two installs from git may share a version number.
const STAMP = 'dist/source-hash.txt';

const sources = ['lib', 'tasks']
  .flatMap((folder) => fs.readdirSync(folder, { recursive: true }).map((n) => `${folder}/${n}`))
  .filter((path) => path.endsWith('.ts'))
  .sort();
const digest = createHash('sha1');
for (const path of [...sources, 'tsconfig.json', 'scripts/bundle.js'])
  digest.update(path).update(fs.readFileSync(path));
const stamp = digest.digest('hex');

if (!fs.existsSync(STAMP) || fs.readFileSync(STAMP, 'utf8') !== stamp) {
  fs.rmSync('dist', { recursive: true, force: true });
  const tsc = require.resolve('typescript/bin/tsc');
  try {
    execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
  } catch {
    process.exit(1);
  }
  require('./bundle')().then(() => fs.writeFileSync(STAMP, stamp));
}
