/** Pass 1: reads every source and runs its preprocessors, which yields the lists of pages. */
import type { Page } from '../component';
import type { PlannedEntry } from '../config/plan';
import { problemOf } from '../report/locate';
import type { BoundStep, Chains } from '../site/bind';
import { listsOf } from '../site/lists';
import { nameOf, settle, type PageRecord } from '../site/pages';
import { Run } from '../site/run';
import { failPage, sceneOf } from '../site/site';
import type { World } from '../site/world';
import { andThen, attempt, forEach } from '../text/awaitable';
import { BuildError } from '../text/error';
import { describe, isList, isOff, isOn, isPlainObject } from '../text/values';

interface Chain {
  entry: PlannedEntry;
  /** The hooks that have yet to run, in order. */
  rest: { step: BoundStep; hook: 'preprocess' | 'collect' }[];
}

export async function passOne(world: World, chainsOf: Chains): Promise<void> {
  const chains = world.plan.entries.map((entry): Chain => {
    const rest = chainsOf(entry).preprocessors.flatMap((step) =>
      (['preprocess', 'collect'] as const)
        .filter((hook) => hook in step.component)
        .map((hook) => ({ step, hook })),
    );
    return { entry, rest };
  });

  for (const chain of chains) world.pages.byEntry.set(chain.entry, readSources(chain.entry, world));
  for (const chain of chains) await advance(chain, world, 'collect');

  const waiting: Chain[] = [];
  const complete = async (chain: Chain): Promise<void> => {
    waiting.push(chain);
    await advance(chain, world);
    waiting.pop();
  };
  const completeNamed = async (name: string): Promise<void> => {
    const named = chains.filter(({ entry }) => entry.name === name);
    const start = waiting.findIndex((chain) => named.includes(chain));
    if (start !== -1) throw cycleError(waiting.slice(start), name);
    for (const chain of named) await complete(chain);
    enter('collect', world);
  };
  // A step may ask for several collections at once, but their chains must run one after another.
  const queues = new Map<Chain | undefined, Promise<unknown>>();
  const askers = new Map<Run, Chain | undefined>();
  world.complete = (name) => {
    const run = world.runs.current;
    if (!askers.has(run)) askers.set(run, waiting.at(-1));
    const asker = askers.get(run);
    const done = (queues.get(asker) ?? Promise.resolve()).then(() => completeNamed(name));
    queues.set(
      asker,
      done.catch(() => undefined),
    );
    return done;
  };
  for (const chain of chains) await complete(chain);
  world.complete = () => Promise.resolve();

  enter('finish', world);
  for (const { entry } of chains) {
    for (const step of chainsOf(entry).preprocessors.filter(
      ({ component }) => 'finish' in component,
    )) {
      await overAllPages(step, entry, world, (pages) =>
        step.component.finish?.(pages, step.params, step.site),
      );
    }
  }
  for (const { entry } of chains) thin(entry, world);
  enter('format', world);
  world.pages.assignIds();
  world.once.clear();
}

function enter(phase: World['phase'], world: World): void {
  world.phase = phase;
  if (phase !== 'preprocess') world.lists = { ...listsOf(world.pages), now: world.now };
}

function cycleError(chains: Chain[], name: string): BuildError {
  const names = [...chains.map(({ entry }) => entry.name ?? entry.patterns.join(', ')), name];
  return new BuildError(`Collections wait for each other: ${names.join(' → ')}.`, {
    param: '',
    remedy: 'An entry cannot list the collection that it is itself a part of.',
  });
}

function readSources(entry: PlannedEntry, world: World): PageRecord[] {
  const { files, pages, problems } = world;
  return entry.sources.flatMap((source) => {
    const { src } = source;
    if (src === undefined) return pages.create(entry, source, '');
    if (entry.copy) {
      if (!files.exists(src)) return [];
      files.sources.add(src);
      return pages.create(entry, source, '');
    }
    try {
      const read = files.source(src);
      if (read?.warning) problems.warn(read.warning);
      return read ? pages.create(entry, source, read.text) : [];
    } catch (error) {
      failPage(world, undefined, pages.create(entry, source, ''), error);
      return [];
    }
  });
}

/** Runs a chain to its end, or up to its first `collect`. */
async function advance(chain: Chain, world: World, until?: 'collect'): Promise<void> {
  const { entry, rest } = chain;
  for (let next = rest[0]; next && next.hook !== until; next = rest[0]) {
    rest.shift();
    if (next.hook === 'collect') thin(entry, world);
    enter(next.hook, world);
    await (next.hook === 'collect' ? collect : preprocess)(next.step, entry, world);
  }
  thin(entry, world);
}

function isHidden({ context }: PageRecord, world: World): boolean {
  return isOff(context.published) || (isOn(context.draft) && !world.plan.settings.drafts);
}

/** Takes out the pages that failed, the drafts and the unpublished, before any list can see them. */
function thin(entry: PlannedEntry, world: World): void {
  const { byEntry, hidden } = world.pages;
  const stays = (page: PageRecord): boolean => {
    if (!isHidden(page, world)) return !page.failed;
    hidden.add(nameOf(page));
    return false;
  };
  byEntry.set(entry, (byEntry.get(entry) ?? []).filter(stays));
}

async function preprocess(step: BoundStep, entry: PlannedEntry, world: World): Promise<void> {
  const pages = world.pages.byEntry.get(entry) ?? [];
  const results: PageRecord[][] = [];
  const take = (page: PageRecord, result: unknown): PageRecord[] => {
    if (isList(result)) return adopt(result, step, entry, world);
    if (typeof result === 'string') page.content = result;
    else if (result !== undefined && result !== null)
      throw wrongResult(step, result, 'text or nothing');
    settle(page);
    return [page];
  };

  await forEach(pages, (page, index) => {
    const run = new Run(page);
    const start = (): unknown =>
      step.component.preprocess?.(page.content, page.context, step.params, step.site);
    const outcome = attempt(
      () => andThen(world.runs.within(run, start), (result) => take(page, result)),
      (error) => {
        // A draft is often unfinished, and must not stop a build that leaves it out.
        if (isHidden(page, world)) return [page];
        failPage(world, step, page, error);
        return [];
      },
    );
    return andThen(outcome, (made) => {
      results[index] = made;
      for (const warning of run.warnings) world.problems.warn(warning, nameOf(page));
    });
  });
  world.pages.byEntry.set(entry, results.flat());
}

function collect(step: BoundStep, entry: PlannedEntry, world: World): Promise<void> {
  return overAllPages(step, entry, world, async (pages) => {
    const result: unknown = await step.component.collect?.(pages, step.params, step.site);
    if (!isList(result)) throw wrongResult(step, result, 'a list of pages');
    world.pages.byEntry.set(entry, adopt(result, step, entry, world));
  });
}

/** Runs a hook that takes all of an entry's pages. If it throws, they all fail. */
async function overAllPages(
  step: BoundStep,
  entry: PlannedEntry,
  world: World,
  work: (pages: Page[]) => unknown,
): Promise<void> {
  const records = world.pages.byEntry.get(entry) ?? [];
  const run = new Run();
  try {
    await world.runs.within(run, () =>
      work(records.map(({ content, context }) => ({ content, context }))),
    );
  } catch (error) {
    world.problems.error(problemOf(error, sceneOf(world, step, undefined, error)));
    for (const page of records) {
      page.failed = true;
      world.pages.failed.add(nameOf(page));
    }
    world.pages.incomplete = true;
  }
  for (const warning of run.warnings) world.problems.warn(warning);
}

/** The records for the pages that a step returned. */
function adopt(made: unknown[], step: BoundStep, entry: PlannedEntry, world: World): PageRecord[] {
  return made.map((item) => {
    const { content = '', context } = isPlainObject(item) ? item : {};
    if (typeof content !== 'string' || !isPlainObject(context)) {
      throw wrongResult(step, item, 'pages, each { content, context }');
    }
    const page = world.pages.recordOf(context, entry);
    page.content = content;
    try {
      if (!page.failed) settle(page);
    } catch (error) {
      failPage(world, step, page, error);
    }
    return page;
  });
}

function wrongResult(step: BoundStep, result: unknown, expected: string): BuildError {
  return new BuildError(
    `The step ${step.type} must return ${expected}, but gave ${describe(result)}.`,
    { param: '' },
  );
}
