/** Runs Grunt in the process of grunt-process.js, and waits for it as `spawnSync` would. A thread does the waiting. */
const { fork } = require('node:child_process');
const threads = require('node:worker_threads');

let relay;

function runInReusedProcess(cwd, argv) {
  relay ??= startRelay();
  const { port, isDone } = relay;
  Atomics.store(isDone, 0, 0);
  port.postMessage({ cwd, argv });
  Atomics.wait(isDone, 0, 0);
  return threads.receiveMessageOnPort(port).message;
}

function startRelay() {
  const { port1, port2: port } = new threads.MessageChannel();
  const isDone = new Int32Array(new SharedArrayBuffer(4));
  const options = { workerData: { port, isDone }, transferList: [port], execArgv: [] };
  new threads.Worker(__filename, options).unref();
  return { port: port1, isDone };
}

function serve({ port, isDone }) {
  let child;
  const answer = (result) => {
    port.postMessage(result);
    Atomics.store(isDone, 0, 1);
    Atomics.notify(isDone, 0);
  };
  port.on('message', (request) => {
    child ??= fork(`${__dirname}/grunt-process.js`, {
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    })
      .on('message', answer)
      .on('exit', (status) => {
        child = undefined;
        answer({
          status: status || 1,
          output: 'The reused process has ended in the middle of a run.',
        });
      });
    child.send(request);
  });
}

if (!threads.isMainThread) serve(threads.workerData);

module.exports = { runInReusedProcess };
