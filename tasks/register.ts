import type { tasks } from './bundled';
import { whyNotThisNode } from './node-version';

type Name = keyof typeof tasks;

const TASK = 'jstatic';

/** Gives Grunt the tasks. Their code is loaded only when they run, so other tasks start no slower. */
export function register(grunt: IGrunt): void {
  const from = (name: Name) =>
    function (this: grunt.task.ITask): void {
      finish(this, async () => whyNotThisNode() ?? run(name, grunt, this));
    };
  grunt.registerMultiTask(TASK, 'Build a static site.', from('build'));
  deferFiles(grunt);
  spareInstances(grunt);
  grunt.registerTask(
    'jstatic-serve',
    'Preview a jstatic target, and rebuild it on changes.',
    from('serve'),
  );
  grunt.registerTask(
    'jstatic-check',
    'Find broken links in a built jstatic target.',
    from('check'),
  );
}

async function run(name: Name, grunt: IGrunt, task: grunt.task.ITask): Promise<string | undefined> {
  const bundle = require('./load') as typeof import('./load');
  const failure = await bundle.tasks[name]().run(grunt, task);
  const hasBuilt = name === 'build' && failure === undefined && !grunt.option('no-write');
  if (hasBuilt) bundle.saveCompiledCode();
  return failure;
}

/**
 * Grunt expands a target's files before the task starts. It knows nothing of keys beside `files`,
 * and throws on some. We expand them ourselves, so for our task it does so only if somebody asks.
 */
function deferFiles(grunt: IGrunt): void {
  const task = grunt.task as unknown as {
    current: { name?: string };
    normalizeMultiTaskFiles: (data: unknown, target?: string) => unknown;
  };
  const normalize = task.normalizeMultiTaskFiles;
  task.normalizeMultiTaskFiles = (data, target) => {
    const { current } = task;
    if (current.name !== TASK || 'files' in current) return normalize(data, target);
    // Grunt goes on to assign what is returned here.
    Object.defineProperty(current, 'files', {
      get: () => normalize(data, target),
      set: () => undefined,
    });
    return undefined;
  };
}

/**
 * Grunt copies a target before the task starts, class instances too, and throws if one refers to itself.
 * We read the original, so the copy may share them. A schema is also shared when a `<%= %>` names it.
 */
function spareInstances(grunt: IGrunt): void {
  const util = grunt.util as unknown as {
    recurse: (value: unknown, change: unknown, enters?: (part: unknown) => boolean) => unknown;
  };
  const { recurse } = util;
  util.recurse = (value, change, enters) => {
    const current = grunt.task.current as { name?: string };
    if (enters || !current.name?.startsWith(TASK)) return recurse(value, change, enters);
    const isStarting = current.name === TASK && !('data' in current);
    return recurse(value, change, (part) => {
      if (typeof part !== 'object' || part === null || Array.isArray(part)) return true;
      const isInstance = ![Object.prototype, null].includes(Object.getPrototypeOf(part) as object);
      return !('~standard' in part || (isStarting && isInstance));
    });
  };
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
