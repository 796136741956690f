type Run = (
  grunt: IGrunt,
  task: grunt.task.ITask,
) => Promise<string | undefined> | string | undefined;

/** Gives Grunt the tasks. Their code is loaded only when they run, so other tasks start no slower. */
export function register(grunt: IGrunt): void {
  const from = (file: string) =>
    function (this: grunt.task.ITask): void {
      finish(this, async () => (require(file) as { run: Run }).run(grunt, this));
    };
  grunt.registerMultiTask('jstatic', 'Build a static site.', from('./build'));
  grunt.registerTask(
    'jstatic-serve',
    'Preview a jstatic target, and rebuild it on changes.',
    from('./serve'),
  );
  grunt.registerTask(
    'jstatic-check',
    'Find broken links in a built jstatic target.',
    from('./check'),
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
