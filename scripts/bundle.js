// Bundles the code of the main thread into dist/bundle.js, which tasks/load.ts runs.
const { createHash } = require('node:crypto');
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');

const ROOT = path.resolve(__dirname, '..');

/** Threads and the unit tests load the modules that tsc has put in dist/. The bundle's modules take those to be their place. */
const besideTheModules = {
  name: 'beside the modules',
  setup(build) {
    build.onResolve({ filter: /\/outside-code$/ }, () => ({
      path: './lib/util/outside-code.js',
      external: true,
    }));
    build.onLoad({ filter: /\.ts$/ }, (file) => {
      const folder = JSON.stringify(path.sep + path.relative(ROOT, path.dirname(file.path)));
      const source = fs.readFileSync(file.path, 'utf8');
      return { contents: source.replaceAll('__dirname', `(__dirname + ${folder})`), loader: 'ts' };
    });
  },
};

module.exports = async function bundle() {
  const outfile = path.join(ROOT, 'dist/bundle.js');
  await esbuild.build({
    entryPoints: [path.join(ROOT, 'tasks/bundled.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    target: 'node20',
    sourcemap: 'external',
    sourcesContent: false,
    plugins: [besideTheModules],
    banner: { js: '(function (require, module, __dirname) {' },
    footer: { js: '})' },
  });
  // In ASCII, which is read in half the time. The last line tells one bundle from another.
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const text = fs.readFileSync(outfile, 'utf8').replace(/[\u0080-\uffff]/g, escaped);
  fs.writeFileSync(outfile, `${text}// ${createHash('sha1').update(text).digest('hex')}`);
};
