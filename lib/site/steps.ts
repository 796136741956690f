/** Makes a plan's steps ready to run. */
import type { Site } from '../component';
import { siteDates, type SiteDates } from '../incremental/site-dates';
import { READS_BEYOND_INDEX } from '../incremental/tracker';
import { lacksCacheKey, spyOnParams } from '../incremental/user-code';
import { ValueHashes } from '../incremental/value-hashes';
import type { Project } from '../pages/project';
import type { Step } from '../plan/chain';
import type { PlannedEntry } from '../plan/plan';
import { foldNumber } from '../util/hash';
import { mapLeaves } from '../util/values';
import { Running, type BoundStep } from './pass';
import { makeSite, type BuildState } from './site';

interface Chains {
  readonly preprocessors: readonly BoundStep[];
  readonly formatters: readonly BoundStep[];
  /** Whether a formatter has asked for its pages to come last. */
  readonly isDeferred: boolean;
  /** A hash of both chains and of everything that they are given. */
  readonly stepsHash: number;
  /** The same as text. */
  readonly key: string;
}

/** All the steps of a build, each with its `site`. */
export class Steps implements BuildState {
  readonly running = new Running();
  readonly dates: SiteDates;
  readonly now: Date;
  readonly options: Site['options'];
  readonly prepared = new Map<BoundStep, { close?(): void }>();
  private readonly chains = new Map<PlannedEntry, Chains>();
  private readonly byKey = new Map<string, BoundStep>();
  private readonly hashes = new ValueHashes();

  constructor(readonly project: Project) {
    const { zone, linkPrefix, siteUrl, timezone, indexNames } = project.plan.settings;
    this.options = Object.freeze({ linkPrefix, siteUrl, timezone, indexNames });
    this.dates = siteDates(zone, timezone, () => {
      this.running.pass.queries.note('now');
      this.running.trackers.current.trace.flags |= READS_BEYOND_INDEX;
    });
    this.now = this.dates.clock(project.time);
    for (const entry of project.plan.entries) this.chains.set(entry, this.bind(entry));
  }

  of(entry: PlannedEntry): Chains {
    return this.chains.get(entry) as Chains;
  }

  withKey(key: string): BoundStep | undefined {
    return this.byKey.get(key);
  }

  close(): void {
    for (const prepared of this.prepared.values()) prepared.close?.();
    this.prepared.clear();
    this.running.trackers.close();
  }

  private bind(entry: PlannedEntry): Chains {
    const { name, cwd, dest, siteRoot, outExt, copy, context } = entry;
    const given = Object.freeze({ name, cwd, dest, siteRoot, outExt, copy, context });
    const [first = [], second = []] = [entry.preprocessors, entry.formatters].map((chain) =>
      chain.map((step) => this.prepareStep(step)),
    );
    const stepsHash = [...first, ...second].reduce(
      (sum, { hash }) => foldNumber(sum, hash),
      this.hashes.whole([given, first.length]),
    );

    const key = stepsHash.toString(36);
    const bindChain = (chain: typeof first, offset: number): BoundStep[] =>
      chain.map((step, index) => {
        const laterSteps = chain.slice(index + 1).map(({ type, params, component, traits }) => ({
          type,
          params,
          wraps: 'wrap' in component,
          traits,
        }));
        const bound: BoundStep = {
          ...step,
          key: `${key}.${offset + index}`,
          site: makeSite(this, entry, { entry: given, laterSteps }, () => bound),
        };
        if (!this.byKey.has(bound.key)) this.byKey.set(bound.key, bound);
        return bound;
      });
    return {
      preprocessors: bindChain(first, 0),
      formatters: bindChain(second, first.length),
      isDeferred: second.some(({ component }) => component.deferred === true),
      stepsHash,
      key,
    };
  }

  private prepareStep(step: Step): Omit<BoundStep, 'site' | 'key'> & { hash: number } {
    const { type, component, params } = step;
    const isCacheable = component.cacheKey !== undefined || typeof params.cacheKey === 'string';
    // The source of its hooks counts too, for the author who forgets to change the cacheKey.
    const hooks = Object.values(component).filter((hook) => typeof hook === 'function');
    const code = mapLeaves([hooks, component.queries], String);
    const onUse = (reason: string): void => this.running.pass.queries.noteUncacheable(reason);
    return {
      ...step,
      params: Object.freeze(spyOnParams(params, type, onUse)),
      hash: this.hashes.whole([type, component.cacheKey, code, params, this.options]),
      uncacheable: isCacheable ? undefined : lacksCacheKey(`the step ${type}`),
    };
  }
}
