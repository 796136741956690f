/** Loaded before the grunt command. `NO_SHARP` hides sharp, `SHARP_VERSION` is what it claims to be, and `KILL_AT` kills the build at that image. */
const Module = require('node:module');

const { _load: load, _resolveFilename: resolve } = Module;
let isLoaded = false;
let encoded = 0;

Module._resolveFilename = function (name, ...rest) {
  if (name === 'sharp' && process.env.NO_SHARP) throw new Error('sharp is not installed');
  return resolve.call(this, name, ...rest);
};

Module._load = function (name, ...rest) {
  const loaded = load.call(this, name, ...rest);
  if (isLoaded || !/sharp.dist.index\.cjs$/.test(name)) return loaded;
  isLoaded = true;
  console.log('Loaded sharp');
  loaded.versions.sharp = process.env.SHARP_VERSION ?? loaded.versions.sharp;
  const { toBuffer } = loaded.prototype;
  loaded.prototype.toBuffer = async function () {
    const bytes = await toBuffer.call(this);
    if (++encoded === Number(process.env.KILL_AT)) process.kill(process.pid, 'SIGKILL');
    console.log('Encoded');
    return bytes;
  };
  return loaded;
};

if (process.env.TERMINAL) {
  process.stderr.isTTY = true;
  // Each look at the clock finds it later, so that the bar is drawn at every chance.
  let now = 0;
  performance.now = () => (now += 1000);
}
