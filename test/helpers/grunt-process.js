/**
 * A process that runs Grunt's command line again and again. Each run gets a new Grunt and a new Gruntfile,
 * but not new libraries: to load those takes several times as long as a small build.
 */
const path = require('node:path');

const ROOT = path.resolve(__dirname, '../..');
const isReused = (file) =>
  file.startsWith(ROOT + path.sep) || /node_modules/.test(file)
    ? !/node_modules[\\/]grunt(?:-contrib-[^\\/]+)?[\\/](?:lib|tasks)/.test(file)
    : false;

function run({ cwd, argv }) {
  for (const file of Object.keys(require.cache)) if (!isReused(file)) delete require.cache[file];
  process.chdir(cwd);
  process.argv = [process.execPath, ...argv];
  const grunt = require('grunt');

  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    process[name].write = (text) => ((printed[name] += text), true);
  grunt.util.exit = (status) => {
    grunt.util.exit = () => undefined;
    grunt.task.clearQueue();
    process.removeAllListeners('uncaughtException');
    const result = { status, output: printed.stdout + printed.stderr };
    setImmediate(() => (process.channel.ref(), process.send(result)));
  };
  // So that a build with nothing left to wait for ends, as it would in a process of its own.
  process.channel.unref();
  grunt.cli();
}

process.on('message', run);
