import { failure, progressBar, report } from './report';
import { requestFor, type Mapping } from './request';

/** Gives Grunt the tasks. Their code is loaded only when they run, so other tasks start no slower. */
export function register(grunt: IGrunt): void {
  grunt.registerMultiTask(
    'jstatic',
    'Build a static site.',
    function (this: grunt.task.IMultiTask<unknown>) {
      const started = performance.now();
      const { build } = require('../lib/build') as typeof import('../lib/build');
      const progress = progressBar(started);
      const request = {
        ...requestFor(grunt, this.name, this.target, this.files as unknown as Mapping[]),
        progress,
      };
      finish(this, async () => {
        const result = await build(request);
        progress();
        report(grunt, result, started);
        return result.problems.hasErrors() ? failure(result) : undefined;
      });
    },
  );
}

/** Ends an async task, as a failure if `work` gives a message or never gives anything. */
function finish(task: grunt.task.ITask, work: () => Promise<string | undefined>): void {
  const done = task.async() as (result?: Error) => void;
  const end = (error?: Error): void => {
    process.off('beforeExit', onIdle);
    // Out of the promise, so that whatever Grunt throws next is not taken for a rejection.
    setImmediate(done, error);
  };
  // With nothing left to wait for, Node would exit with 0 in the middle of the task.
  const onIdle = (): void => end(new Error('A component returned a promise that never settles.'));
  process.once('beforeExit', onIdle);
  work().then(
    (message) =>
      end(message === undefined ? undefined : Object.assign(new Error(message), { stack: '' })),
    (error: unknown) => end(error instanceof Error ? error : new Error(String(error))),
  );
}
