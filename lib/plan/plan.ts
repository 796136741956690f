/** Options and files entries in, a checked plan out. */
import type { Problems } from '../report/problems';
import type { Kinds } from '../util/kinds';
import { commonFolder, normalise, within } from '../util/paths';
import { describe } from '../util/values';
import { readChain, type Step } from './chain';
import { Checker } from './check';
import { warnOfDotfiles } from './dotfiles';
import { withIndexPages } from './index-pages';
import { withLateLayouts } from './late-layouts';
import { placer, type Destination, type Placement } from './links';
import { readOptions, type Settings } from './options';
import type { Request, RequestedEntry } from './request';
import { findSources, patternsOf, type Sources } from './sources';
import { GLOB_SWITCHES, type Entry } from './types';

export interface Plan {
  settings: Settings;
  entries: PlannedEntry[];
  /** The folder that holds every entry's site root. */
  siteRoot: string;
  /** Reports on the Gruntfile's options. */
  check: Checker;
}

export interface PlannedEntry extends Sources, Placement {
  name?: string;
  cwd?: string;
  patterns: string[];
  outExt: string;
  copy: boolean;
  /** Whether a copied file is published only while the site refers to it. */
  onlyLinked: boolean;
  /** Whether Grunt's `ext` cuts names at their first dot. */
  cutsAtFirstDot: boolean;
  context: Record<string, unknown>;
  preprocessors: Step[];
  formatters: Step[];
  /** Reports on this entry. */
  check: Checker;
}

const STEPS: Kinds[string] = ['string', 'object', 'function', 'list'];
const KEYS: Kinds = {
  ...Object.fromEntries(GLOB_SWITCHES.map((name) => [name, 'boolean'])),
  src: ['string', 'list'],
  dest: ['string', 'null'],
  cwd: 'string',
  expand: 'boolean',
  ext: 'string',
  extDot: 'string',
  flatten: 'boolean',
  rename: 'function',
  filter: ['string', 'function'],
  ignore: ['string', 'list'],
  preprocessors: STEPS,
  formatters: STEPS,
  outExt: 'string',
  layout: ['string', 'function', 'false', 'null'],
  name: 'string',
  context: 'object',
  copy: ['boolean', 'string'],
};

export function makePlan(request: Request, problems: Problems): Plan {
  const check = new Checker(problems, request.gruntfile, ['jstatic']);
  const settings = readOptions(request, check);
  const inTarget = check.at(request.target);
  if (request.entries.length === 0) {
    inTarget.warn(
      `The target "${request.target}" has no files.`,
      'Give it "files", or "src" and "dest".',
    );
  }

  const read = request.entries.map((entry) => readEntry(entry, request, settings, inTarget));
  const place = placer(
    read.flatMap(({ destination }) => destination ?? []),
    settings,
  );
  const entries = withIndexPages(
    read.map(({ destination, ...entry }) => ({ ...entry, ...place(destination) })),
    settings.indexNames,
  );
  const written = entries.filter((entry) => entry.dest !== undefined);
  for (const { dest = '', siteRoot, check } of written) {
    if (within(siteRoot, dest) === undefined) {
      check
        .at('dest')
        .error(
          `"${dest}" is outside the siteRoot, "${siteRoot}".`,
          'Give the entry a target of its own.',
        );
    }
  }
  if (!problems.hasErrors()) warnOfDotfiles(entries, request.entries);
  const siteRoot = settings.siteRoot ?? commonFolder(written.map((entry) => entry.siteRoot));
  return { settings, entries, siteRoot, check };
}

function readEntry(
  requested: RequestedEntry,
  request: Request,
  settings: Settings,
  inTarget: Checker,
): Omit<PlannedEntry, keyof Placement> & { destination?: Destination } {
  const { config } = requested;
  const landmark = [config.src, config.dest].flat(3).find((value) => typeof value === 'string');
  const check = landmark === undefined ? inTarget : inTarget.at(landmark);

  const entry: Entry = check.values(config, KEYS, 'files key');
  if (entry.outExt && !entry.outExt.includes('.')) entry.outExt = `.${entry.outExt}`;
  const patterns = patternsOf(entry);
  const usable = checkKeys(entry, config, check);
  const found = usable ? findSources(entry, requested, request, check) : { sources: [] };

  const copy = Boolean(entry.copy);
  const chain = (key: 'preprocessors' | 'formatters', usual: string): Step[] =>
    readChain(entry[key] ?? (copy ? [] : usual), key, settings, check);
  const formatters = chain('formatters', 'swig');
  if (entry.layout !== undefined) {
    const last = formatters.findLast(({ component }) => 'wrap' in component);
    if (last) last.params.layout = entry.layout;
    else if (entry.layout)
      check
        .at('layout')
        .warn('"layout" has no effect: no formatter applies one.', 'Add "swig" to the formatters.');
  }

  return {
    ...found,
    destination:
      found.dest === undefined
        ? undefined
        : { typed: entry.dest ?? found.dest, folder: found.dest },
    name: entry.name,
    cwd: entry.cwd === undefined ? undefined : normalise(entry.cwd),
    patterns,
    outExt: entry.outExt ?? '.html',
    copy,
    onlyLinked: entry.copy === 'linked',
    cutsAtFirstDot: Boolean(entry.expand) && entry.ext !== undefined && entry.extDot !== 'last',
    context: entry.context ?? {},
    preprocessors: chain('preprocessors', 'yafm'),
    formatters: withLateLayouts(formatters),
    check,
  };
}

/** Reports keys that do not go together. Returns whether the entry's sources can be looked for. */
function checkKeys(entry: Entry, config: Record<string, unknown>, check: Checker): boolean {
  for (const key of ['ext', 'rename'] as const) {
    if (entry[key] !== undefined && !entry.expand) {
      check
        .at(key)
        .warn(
          `"${key}" has no effect without expand: true.`,
          key === 'ext' ? 'Use "outExt".' : undefined,
        );
    }
  }
  const copy: unknown = entry.copy;
  if (typeof copy === 'string' && copy !== 'linked') {
    check
      .at('copy')
      .error(`The files key "copy" must be true, false or "linked", but is ${describe(copy)}.`);
  } else if (copy && entry.formatters !== undefined) {
    check
      .at('formatters')
      .error(`An entry with copy: ${JSON.stringify(copy)} cannot have formatters.`);
  }
  if ('src' in config) {
    if (entry.src !== undefined && patternsOf(entry).every((src) => typeof src === 'string'))
      return true;
    // Any other wrong kind has been reported with the other keys.
    if (entry.src !== undefined || config.src === undefined) {
      check.at('src').error('"src" must be a path, a pattern or a list of them.');
    }
    return false;
  }
  // With no extension and no formatter to fill it, it is far more likely a folder.
  const isFile = entry.formatters === undefined ? /\.\w+$/ : /[^/]$/;
  if (isFile.test(entry.dest ?? '') && !entry.copy) return true;
  check.error(
    'This entry has no "src".',
    'Without one, it makes a single page, and "dest" must name that, with no / at its end.',
  );
  return false;
}
