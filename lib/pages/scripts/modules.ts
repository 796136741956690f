/**
 * Loads the project's own modules afresh in each build, and tells which were loaded. Node keeps a
 * module for the life of the process: one in CommonJS is taken out of its cache, and an ES module
 * is given a new URL. Packages, and what the Gruntfile has loaded, stay as they are.
 */
import nodeModule from 'node:module';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { MessageChannel, receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import { importModule } from '../../util/outside-code';
import { setOwn } from '../../util/values';
import { initialize, isProjects, resolveNow, versioned, type Import, type Setup } from './hooks';

interface Hooked {
  /** The modules that were there before the first script ran. */
  kept: ReadonlySet<string>;
  version: Int32Array;
  imports: MessagePort;
  /** What has come from `imports` in the latest build. One that was dropped may still be reading. */
  seen: Import[];
}

/** Hooks cannot be taken off again, so they last as long as the process. */
let hooked: Hooked | undefined;

/** Node drops a module that fails, so its cache does not name all that `forget` must guard. */
const everRequired = new Set<string>();

function hook(): Hooked {
  const { port1, port2 } = new MessageChannel();
  const kept = new Set(Object.keys(require.cache));
  const version = new Int32Array(new SharedArrayBuffer(4));
  const data: Setup = { kept, version, imports: port2 };
  // Newer releases of Node run hooks in this thread, and have deprecated the older way.
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void };
  if (registerHooks) {
    initialize(data);
    registerHooks({ resolve: resolveNow });
  } else {
    const url = pathToFileURL(`${__dirname}/hooks.js`);
    nodeModule.register(url, { data, transferList: [port2] });
  }
  return { kept, version, imports: port1, seen: [] };
}

/**
 * Takes a module out of the cache. To learn the names of `module.exports = require('./a')`, `import`
 * puts an empty module for `./a` there. A `require` that has resolved that name before takes it for
 * part of a cycle, and gives `{}`. So such a module is filled as soon as it is asked for.
 */
function forget(path: string): void {
  let held: NodeJS.Module | undefined;
  const settle = (value: NodeJS.Module | undefined): void => setOwn(require.cache, path, value);
  Object.defineProperty(require.cache, path, {
    configurable: true,
    enumerable: false,
    set(module: NodeJS.Module) {
      // One that `require` itself makes gets its `filename` later.
      if (module.filename && !module.loaded) held = module;
      else settle(module);
    },
    get() {
      if (!held) return undefined;
      settle(held);
      (nodeModule as unknown as { _load(path: string): unknown })._load(path);
      return held;
    },
  });
}

/** The modules of one build. */
export class Modules {
  private readonly hooked = (hooked ??= hook());

  constructor() {
    for (const path of this.required) everRequired.add(path);
    everRequired.forEach(forget);
    Atomics.add(this.hooked.version, 0, 1);
    while (receiveMessageOnPort(this.hooked.imports));
    this.hooked.seen = [];
  }

  /** The absolute paths of those that went through CommonJS. */
  get required(): string[] {
    return Object.keys(require.cache).filter(
      (path) => !this.hooked.kept.has(path) && isProjects(path),
    );
  }

  /** Each `import` of one of the project's files so far, and each that failed. */
  get imports(): readonly Import[] {
    for (let next; (next = receiveMessageOnPort(this.hooked.imports));)
      this.hooked.seen.push(next.message as Import);
    return this.hooked.seen;
  }

  async load(path: string): Promise<Record<string, unknown>> {
    try {
      const url = versioned(pathToFileURL(path).href, this.hooked.version);
      return await importModule<Record<string, unknown>>(url);
    } catch (error) {
      await ignoreEcho(error);
      throw error;
    }
  }
}

/** If an ES module imports CommonJS that throws, Node rejects a promise of its own too, which would end the process. */
async function ignoreEcho(error: unknown): Promise<void> {
  const onRejection = (reason: unknown): void => {
    if (reason !== error) throw reason;
  };
  process.on('unhandledRejection', onRejection);
  await nextTurn();
  process.off('unhandledRejection', onRejection);
}
