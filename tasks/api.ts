/** The Node API. Grunt is loaded as a library, for its patterns and its `<%= %>`, and runs no task. */
import { Builder } from '../lib/builder';
import type { Request } from '../lib/plan/request';
import { placesInStack } from '../lib/report/locate';
import { messageOf } from '../lib/util/error';
import { describe, isPlainObject } from '../lib/util/values';
import { chosenTargets, readRequest } from './request';

const grunt = require('grunt') as IGrunt;

export interface BuildOptions {
  /** The target to build. Default: each in turn, until one fails. */
  target?: string;
  /** Whether to build pages with `draft: true`. Default: the option `drafts`. */
  drafts?: boolean;
}

/** An error or a warning. */
export interface Problem {
  message: string;
  /** The file that it is in, counted from the process's folder. */
  path?: string;
  /** Counted from 1. */
  line?: number;
  /** What to do about it. */
  remedy?: string;
}

export interface BuildResult {
  /** With any, the target that has them has failed. */
  errors: Problem[];
  warnings: Problem[];
  /** The files that are new or have changed. */
  written: string[];
  /** The files of earlier builds that are no longer part of the site. */
  removed: string[];
}

/** A mistake in the config is looked for in the file that made `call`, as it would be in a Gruntfile. */
export async function buildTargets(
  config: unknown,
  options: BuildOptions | null,
  call: Error,
): Promise<BuildResult> {
  const [caller] = placesInStack(call);
  const result: BuildResult = { errors: [], warnings: [], written: [], removed: [] };
  try {
    const { target, drafts, ...others } = options ?? {};
    const [unknown] = Object.keys(others);
    if (unknown) throw new Error(`There is no option "${unknown}". There are: target, drafts.`);
    if (!isPlainObject(config))
      throw new Error(`The config must be an object of targets, but is ${describe(config)}.`);
    if (drafts !== undefined && typeof drafts !== 'boolean')
      throw new Error(`"drafts" must be true or false, but is ${describe(drafts)}.`);
    const flags = { drafts, cache: true, write: true, force: false };

    for (const name of withConfig(config, () => chosenTargets(grunt, target))) {
      const read = (): Request => readRequest(grunt, 'jstatic', name, caller?.path ?? '', flags);
      const request = alwaysWithConfig(config, withConfig(config, read));
      const { problems, committed } = await new Builder(name).build(request);
      result.errors = problems.errors.map(publicPart);
      result.warnings = result.warnings.concat(problems.warnings.map(publicPart));
      result.written = result.written.concat(committed?.written ?? []);
      result.removed = result.removed.concat(committed?.removed ?? []);
      if (problems.hasErrors()) break;
    }
  } catch (error) {
    result.errors.push({ message: messageOf(error), ...caller });
  }
  return result;
}

function publicPart({ message, path, line, remedy }: Problem): Problem {
  return { message, path: path || undefined, line, remedy };
}

/**
 * Grunt has one config for the process, which may be that of a Gruntfile that has called us. And where a
 * `<%= %>` fails, it prints the error and exits. So both are replaced while the synchronous `work` runs.
 */
function withConfig<T>(jstatic: object, work: () => T): T {
  const host = grunt as unknown as { warn: unknown; config: { data: object } };
  const [{ warn }, { data }] = [host, host.config];
  host.config.data = { ...data, jstatic };
  host.warn = (error: Error): never => {
    throw error;
  };
  try {
    return work();
  } finally {
    host.warn = warn;
    host.config.data = data;
  }
}

/** A request goes back to the config while the build runs. */
function alwaysWithConfig(config: object, request: Request): Request {
  return {
    ...request,
    entries: request.entries.map((entry) => ({
      ...entry,
      matches: (more) => withConfig(config, () => entry.matches(more)),
    })),
    sourcesOf: (target) => withConfig(config, () => request.sourcesOf(target)),
  };
}
