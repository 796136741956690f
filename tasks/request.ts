/** Reads a `jstatic` target out of Grunt's config. */
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Flags, Match, Request, RequestedEntry } from '../lib/plan/request';
import { fromFolder, fromProject } from '../lib/util/paths';
import { isList, isPlainObject, mapLeaves, toList } from '../lib/util/values';
import { flag } from './flags';
import { withListings, type FileApi } from './glob';
import type { Listings } from './walker';

type Config = Record<string, unknown>;

export function targetsOf(grunt: IGrunt, task: string): string[] {
  const names = Object.keys(grunt.config.getRaw<object | undefined>(task) ?? {});
  return names.filter((name) => name !== 'options' && !name.startsWith('_'));
}

/** The `jstatic` target with this name, or else all of them. */
export function chosenTargets(grunt: IGrunt, name: string | undefined): string[] {
  const targets = targetsOf(grunt, 'jstatic');
  if (targets.length === 0) throw new Error('There is no jstatic target.');
  if (name === undefined) return targets;
  if (targets.includes(name)) return [name];
  throw new Error(`There is no jstatic target "${name}". There are: ${targets.join(', ')}.`);
}

/** The request for a target, with the flags of the command line. */
export function requestFor(grunt: IGrunt, task: string, target: string): Request {
  return readRequest(grunt, task, target, gruntfileOf(grunt), {
    drafts: flag(grunt, 'drafts'),
    cache: flag(grunt, 'cache') ?? true,
    write: !grunt.option('no-write'),
    force: Boolean(grunt.option('force')),
  });
}

export function readRequest(
  grunt: IGrunt,
  task: string,
  target: string,
  gruntfile: string,
  flags: Flags,
): Request {
  const file = grunt.file as unknown as FileApi;
  const raw = grunt.config.getRaw<Config>(task);
  const data = processed(grunt, raw[target]);
  const listings: Listings = new Map();
  const request: Request = {
    target,
    targets: targetsOf(grunt, task),
    gruntfile,
    flags,
    taskOptions: processed(grunt, raw.options),
    targetOptions: isPlainObject(data) ? data.options : undefined,
    entries: requestedEntries(grunt, data, target, listings),
    sourcesOf(other) {
      try {
        const entries = requestedEntries(grunt, processed(grunt, raw[other]), other, listings);
        return entries.flatMap((entry) => entry.matches().map(({ src }) => src));
      } catch {
        // Its mistakes are reported when it is built.
        return [];
      }
    },
    // A script may have written files since the sources were found.
    glob: (patterns) => withListings(file, new Map(), () => file.expand({}, patterns)),
    isPattern: (src) => file.glob.hasMagic(src),
  };
  return fromGenerators(request, raw);
}

/** A target in the dialect of the 2013 package's 2.x versions is translated. No other loads that code. */
function fromGenerators(request: Request, section: Config): Request {
  const isDialect = request.entries.some(({ config }) =>
    ['generators', 'depends', 'stash'].some((key) => config[key] !== undefined),
  );
  if (!isDialect) return request;
  const { translate } = require('../lib/generators') as typeof import('../lib/generators');
  const { builtIn } =
    require('../lib/components/registry') as typeof import('../lib/components/registry');
  return translate(request, section, builtIn.swig());
}

/** With each `<%= %>` filled in. Grunt's own copy would strip the methods of a class instance. */
function processed(grunt: IGrunt, value: unknown): unknown {
  return mapLeaves(value, (leaf) => (typeof leaf === 'string' ? grunt.config.process(leaf) : leaf));
}

function requestedEntries(
  grunt: IGrunt,
  data: unknown,
  target: string,
  listings: Listings,
): RequestedEntry[] {
  const file = grunt.file as unknown as FileApi;
  return entriesOf(data, target).map((given) => {
    const config =
      typeof given.dest === 'string' ? { ...given, dest: processed(grunt, given.dest) } : given;
    return {
      config,
      matches: (more) =>
        withListings(file, listings, () => matchesOf(grunt, { ...config, ...more })),
    };
  });
}

/** Each of Grunt's files formats as a list of entries. */
function entriesOf(data: unknown, target: string): Config[] {
  if (!isPlainObject(data)) return [{ src: data, dest: target }];
  const { files, ...shared } = data;
  delete shared.options;
  if (files === undefined && ('src' in shared || 'dest' in shared)) return [shared];

  // Keys beside `files` serve all its entries: the `{ dest: src }` format has no other place for them.
  return (isList(files) ? files.flat(Infinity) : toList(files)).flatMap((item): Config[] => {
    if (!isPlainObject(item)) return [{ ...shared, src: item }];
    if ('src' in item || 'dest' in item) return [{ ...shared, ...item }];
    return Object.entries(item).map(([dest, src]) => ({ ...shared, src, dest }));
  });
}

function matchesOf(grunt: IGrunt, config: Config): Match[] {
  const file = grunt.file as unknown as FileApi;
  const { src, dest, ...given } = config;
  // Grunt and its glob ask whether a key is there, so `ext: undefined` would be an extension.
  const options = Object.fromEntries(Object.entries(given).filter(([, one]) => one !== undefined));
  const patterns = toList(src).flat(Infinity) as string[];
  if (config.expand) {
    return file.expandMapping(patterns, dest, options).flatMap((mapping) => {
      const to = config.rename ? (processed(grunt, mapping.dest) as string) : mapping.dest;
      // Grunt merges the sources that share a destination. Kept apart, they are reported as a clash.
      return mapping.src.map((one) => ({ src: one, dest: to }));
    });
  }
  const { cwd } = config;
  return file.expand(options, patterns).map((one) => ({
    src: typeof cwd === 'string' ? fromFolder(cwd, one) : one,
  }));
}

/** Grunt does not say which Gruntfile it loaded, but Node knows. */
export function gruntfileOf(grunt: IGrunt): string {
  const given = grunt.option<unknown>('gruntfile');
  const isIt = (path: string): boolean =>
    typeof given === 'string'
      ? basename(path) === basename(given)
      : /^gruntfile\.\w+$/i.test(basename(path));
  const candidates = Object.keys(require.cache).filter(isIt);
  // A Gruntfile may hand over to another, after a change of folder.
  const loaded = candidates.find((path) => dirname(path) === resolve()) ?? candidates[0];
  const usual = ['Gruntfile.js', 'Gruntfile.ts', 'Gruntfile.cjs'].find((name) => existsSync(name));
  return fromProject(loaded ?? resolve(usual ?? 'Gruntfile.js'));
}
