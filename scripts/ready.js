// Makes a fresh clone runnable: installs what is missing, then compiles what is out of date.
const { execSync } = require('node:child_process');
const fs = require('node:fs');

process.chdir(`${__dirname}/..`);

const { dependencies, devDependencies } = require('../package.json');
const isMissing = (name) => !fs.existsSync(`node_modules/${name}/package.json`);

if (Object.keys({ ...dependencies, ...devDependencies }).some(isMissing)) {
  execSync('npm ci --include=dev', { stdio: 'inherit' });
}
require('./compile');
