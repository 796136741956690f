/** The steps of a build, in order: plan, pass 1, pass 2, commit. */
import { audit } from './audits';
import { buildTime } from './incremental/site-dates';
import { commit, type Committed } from './output/commit';
import { stageLinked } from './output/linked';
import { commitMark, exclusively } from './output/lock';
import { hasLostFiles } from './output/obstacles';
import { Scratch } from './output/scratch';
import { signalsReleased } from './output/signals';
import { Stage, type Finished, type Output } from './output/stage';
import { loadData } from './pages/data';
import { Files } from './pages/files';
import { SourceFiles, type SourceFile } from './pages/source-file';
import { passOne } from './pass-one';
import { passTwo, type Rendered } from './pass-two';
import type { Live } from './pass-two/live';
import type { PassTwo } from './pass-two/pass';
import { makePlan, type Plan } from './plan/plan';
import type { Request } from './plan/request';
import { problemOf } from './report/locate';
import { Problems } from './report/problems';
import { Steps } from './site/steps';
import { Cache } from './store/cache';
import type { Store } from './store/store';
import { reasonOf } from './util/error';
import { Packages } from './util/packages';

/** What a build has besides its request. */
export interface BuildInputs {
  store: Store;
  /** The sources of the last build in this process. */
  sources?: ReadonlyMap<string, SourceFile>;
  /**
   * The files that have changed since the cache was saved. With this, other sources and the outputs
   * are not looked at, so whoever gives it must check them afterwards.
   */
  changed?: ReadonlySet<string>;
  live?: Live;
}

/** As much as the build got to. */
export interface Result {
  request: Request;
  problems: Problems;
  plan?: Plan;
  files?: Files;
  sources?: ReadonlyMap<string, SourceFile>;
  /** The finished pass 2, once the site is committed. */
  built?: PassTwo;
  outputs: readonly Output[];
  rendered: readonly Rendered[];
  /** Unset if there was no commit, or it failed. */
  committed?: Committed;
  /** Set if it left the deferred pages to a later build. */
  hasPostponed?: boolean;
  /** Set if the commit failed after it had begun to change the site. */
  isHalfCommitted?: boolean;
}

/** Another build or program has changed files that this one took to be in place. */
class Overtaken extends Error {}

/** Never throws: whatever goes wrong is among the result's problems. */
export async function build(request: Request, inputs: BuildInputs): Promise<Result> {
  const result: Result = { request, problems: new Problems(), outputs: [], rendered: [] };
  const scratch = new Scratch();
  try {
    await run(result, inputs, scratch);
    return result;
  } catch (error) {
    if (error instanceof Overtaken) return await build(request, { ...inputs, changed: undefined });
    result.problems.error(problemOf(error, { gruntfile: request.gruntfile }));
    return result;
  } finally {
    scratch.remove();
    // The caller may exit, or go on to publish. The preview does neither, and must not miss a commit.
    if (!inputs.live) await signalsReleased();
  }
}

async function run(result: Result, inputs: BuildInputs, scratch: Scratch): Promise<void> {
  const { request, problems } = result;
  const { flags } = request;
  const plan = (result.plan = makePlan(request, problems));
  const time = buildTime(problems);
  if (problems.hasErrors()) return;

  const mark = commitMark();
  const use = {
    reads: plan.settings.cache && flags.cache,
    saves: plan.settings.cache && flags.write,
    changed: inputs.changed,
  };
  const cache = new Cache(inputs.store, use, () => scratch.path());
  const files = (result.files = new Files(
    (all) => request.glob(all),
    plan.settings.zone,
    cache.files,
  ));
  const data = await loadData(plan, request, files, problems);
  // Every page would be wrong without its data, so not even --force writes them.
  const lacksData = problems.hasErrors();

  const project = { request, plan, problems, files, packages: new Packages(), data, time };
  const steps = new Steps(project);
  try {
    const sources = new SourceFiles(cache, inputs.sources);
    result.sources = sources.opened;
    const index = await passOne(steps, sources, cache);

    const stage = new Stage(project, index.pages, cache.files, flags.write ? scratch : undefined);
    const { rendered, pass } = await passTwo(steps, index, cache, stage, inputs.live).finally(() =>
      stage.close(),
    );
    const finished = { project, index, stage };
    stageLinked(finished, cache);
    result.rendered = rendered;
    result.outputs = stage.outputs;
    result.hasPostponed = stage.hasPostponed;
    if (lacksData) return;
    audit(finished, cache);

    const underLock = (isOvertaken: boolean): Committed | undefined => {
      inputs.live?.signal.throwIfAborted();
      const isDisturbed = isOvertaken || (rendered.length > 0 && hasLostFiles(stage.outputs));
      const outputs = isDisturbed ? lookedAtAgain(finished, cache) : stage.outputs;
      const onChange = (): void => void (result.isHalfCommitted = true);
      const committed = commit(outputs, finished, cache.files, scratch, onChange);
      result.isHalfCommitted = false;
      return committed;
    };
    result.committed =
      flags.write && (!problems.hasErrors() || flags.force)
        ? await exclusively(mark, underLock)
        : commit(stage.outputs, finished, cache.files);
    if (!result.committed) return;
    result.built = pass;
    saveCache(cache, result);
  } finally {
    steps.close();
    cache.close();
  }
}

/** The outputs, with what is in their place now. Throws if one is gone that was not made in this build. */
function lookedAtAgain({ stage }: Finished, cache: Cache): Output[] {
  return stage.outputs.map((output) => {
    const before = cache.files.of(output.dest);
    if (before !== output.digest && output.staged === undefined) throw new Overtaken();
    return { ...output, before };
  });
}

function saveCache(cache: Cache, { problems, hasPostponed }: Result): void {
  try {
    cache.save();
    // A page that failed or was postponed has not said what it needs.
    if (cache.use.saves && !problems.hasErrors() && !hasPostponed) cache.bytes.removeUnused();
  } catch (error) {
    problems.warn({ message: `The cache could not be saved: ${reasonOf(error)}.` });
  }
}
