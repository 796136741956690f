/** The queries that components declare. Each is named by its step, its name and its input. */
import { readsChanged, type Kind, type Work } from '../incremental/kind';
import type { Queries } from '../incremental/queries';
import type { Query } from '../incremental/query';
import type { Tracker } from '../incremental/tracker';
import type { Views } from '../incremental/views';
import type { BoundStep } from '../site/pass';
import type { Steps } from '../site/steps';
import type { QueryKey } from '../store/records';
import { AT_STEP, BuildError } from '../util/error';
import { fromJson, toJson } from '../util/plain-data';
import { getOrMake, isList } from '../util/values';

export const ASKED = 'asked';

/** Past this length a query is not shared, since the cache would hold its input for each asker. */
const LONGEST_INPUT = 4096;

/**
 * A shared list or object in an input is named by the query that it is the answer to. Where that is
 * one of these, its subject is JSON, and is nested as such: as text, its escapes would double each time.
 */
type Address = [kind: string, subject: unknown, ...path: string[]];

/** Gives the answer that a query got in an earlier pass, by the query's subject. */
export type EarlierAnswers = (subject: string) => { value: unknown } | undefined;

interface Surroundings {
  steps: Steps;
  earlier?: EarlierAnswers;
  queries: () => Queries;
  views: () => Views;
  /** The view at a root's address: a page, or a part of the site. */
  rootAt(kind: string, subject: string): unknown;
  /** What the user calls that. */
  rootName(kind: string, subject: string): string;
}

/** The lists that were inputs, item by item. A shared list or object counts by its address. */
interface Branch {
  query?: Query;
  next?: Map<unknown, Branch>;
}

const MOST_ITEMS = 8;

function follow(branch: Branch, key: unknown): Branch {
  return getOrMake((branch.next ??= new Map<unknown, Branch>()), key, newBranch);
}

const newBranch = (): Branch => ({ query: undefined, next: undefined });

/** What a query's subject says. */
interface Parsed {
  step?: BoundStep;
  name: string;
  json: string;
  /** The input itself, if it is a view that all attempts see alike. */
  root?: object;
}

class HasNoAddress extends Error {}

export class StepQueries implements Kind {
  private readonly asked = newBranch();
  private readonly addresses = new Map<Query, string>();

  /** The query that was asked last. Its work most often starts at once, and need not parse it. */
  private latest?: Parsed & { subject: string };

  constructor(private readonly around: Surroundings) {}

  ask(step: BoundStep, name: string, input: unknown): unknown {
    const queries = this.around.queries();
    const asker = queries.trackers.current;
    const onTheSpot = (): unknown =>
      step.component.queries?.[name]?.answer(input, step.params, step.site);
    const branch = asker.overlays ? undefined : this.branchFor(step, name, input);
    if (branch?.query) return this.sharedAnswer(branch.query);
    const shared = (json: string): unknown => {
      const query = queries.table.of(ASKED, `["${step.key}",${JSON.stringify(name)},${json}]`);
      const root = this.around.views().isRoot(input) ? input : undefined;
      this.latest = {
        subject: query.subject,
        step: this.around.steps.withKey(step.key),
        name,
        json,
        root,
      };
      if (branch) branch.query = query;
      return this.sharedAnswer(query);
    };

    // Only a shared answer can be waited for on the asker's behalf.
    if (step.component.queries?.[name]?.sync) {
      const json = toJson(input, (object) => {
        const address = this.around.views().addressOf(object);
        return address && this.jsonOf(address);
      });
      if (json !== undefined) return shared(json);
      throw new BuildError(
        `The query "${name}" has "sync", so its input must be plain data.`,
        AT_STEP,
      );
    }

    const json = this.seesWhatOthersSee(asker) ? this.encode(input, asker) : undefined;
    if (json === undefined || json.length > LONGEST_INPUT) return onTheSpot();
    const answer = shared(json);
    return this.around.views().hasOverwrittenSharedInput(asker) ? onTheSpot() : answer;
  }

  workFor(subject: string): Work | undefined {
    const { step, name, json, root } = this.parse(subject);
    const declared = step?.component.queries?.[name];
    if (!step || !declared) return undefined;
    // One that is kept may well be about a page's text, and the cache knows whether it holds.
    const earlier = declared.keep ? undefined : this.around.earlier?.(subject);
    return {
      name: declared.describe ? undefined : `the query ${name}`,
      keeps: declared.keep && !step.uncacheable ? 'value' : 'nothing',
      mayPromise: !declared.sync,
      withoutOutputs: declared.withoutOutputs,
      compute: () =>
        earlier
          ? earlier.value
          : declared.answer(
              root ?? this.decode(json, (address) => this.valueAt(address)),
              step.params,
              step.site,
            ),
    };
  }

  explain({ subject, path }: QueryKey): string {
    return readsChanged(this.describe(subject), path);
  }

  /** Every page asks much the same, and to write each input as JSON would be most of the cost. */
  private branchFor(step: BoundStep, name: string, input: unknown): Branch | undefined {
    if (!isList(input) || input.length > MOST_ITEMS) return undefined;
    const views = this.around.views();
    if (views.sourceOf(input)) return undefined;
    let branch = follow(follow(this.asked, step), name);
    for (const item of input) {
      const key = typeof item === 'object' && item !== null ? views.addressOf(item) : item;
      if (
        (key === undefined && item !== undefined) ||
        typeof item === 'function' ||
        Object.is(item, -0)
      )
        return undefined;
      branch = follow(branch, key);
    }
    return branch;
  }

  private sharedAnswer(query: Query): unknown {
    const views = this.around.views();
    return this.around.queries().ask(query, (value, { keeps }) =>
      // A kept answer counts whole, since the cache has only the one hash of it.
      keeps === 'nothing' ? views.reach(value, query) : views.of(value),
    );
  }

  /** An attempt that has written to anything but its own page's values needs answers of its own. */
  private seesWhatOthersSee(asker: Tracker): boolean {
    if (!asker.overlays) return true;
    const own =
      asker.task.page &&
      this.around.views().addressOf(this.around.views().of(asker.task.page.context));
    return [...asker.overlays.keys()].every((source) => {
      const address = asker.addressOf(source);
      return address?.kind === own?.kind && address?.subject === own?.subject && own !== undefined;
    });
  }

  private encode(input: unknown, { overlays }: Tracker): string | undefined {
    const views = this.around.views();
    try {
      return toJson(input, (object) => {
        if (!views.sourceOf(object)) return undefined;
        const address = views.addressOf(object);
        // After a write, the asker may see something else there than the query would.
        if (!address || (overlays && address.kind === 'field')) throw new HasNoAddress();
        return this.jsonOf(address);
      });
    } catch (error) {
      if (error instanceof HasNoAddress) return undefined;
      throw error;
    }
  }

  private jsonOf(address: Query): string {
    return getOrMake(this.addresses, address, () => {
      const { kind, subject, path } = address;
      const inner: unknown = kind === ASKED ? JSON.parse(subject) : subject;
      return JSON.stringify([kind, inner, ...path] satisfies Address);
    });
  }

  private decode(json: string, at: (address: Address) => unknown): unknown {
    return fromJson(json, (name) => at(name as Address));
  }

  private valueAt([kind, subject, ...path]: Address): unknown {
    const root =
      kind === ASKED
        ? this.sharedAnswer(this.around.queries().table.of(kind, JSON.stringify(subject)))
        : this.around.rootAt(kind, subject as string);
    return path.reduce(
      (holder, key) => (holder as Record<string, unknown> | undefined)?.[key],
      root,
    );
  }

  private describe(subject: string): string {
    const { step, name, json } = this.parse(subject);
    const declared = step?.component.queries?.[name];
    if (!declared?.describe) return `the answer to "${name}" of the step ${step?.type}`;
    const nameOf = ([kind, inner, ...path]: Address): string =>
      [
        kind === ASKED
          ? this.describe(JSON.stringify(inner))
          : this.around.rootName(kind, inner as string),
        ...path,
      ]
        .filter(Boolean)
        .join('.');
    return declared.describe(this.decode(json, nameOf));
  }

  private parse(subject: string): Parsed {
    if (subject === this.latest?.subject) return this.latest;
    const [key, name, input] = JSON.parse(subject) as [string, string, unknown];
    return { step: this.around.steps.withKey(key), name, json: JSON.stringify(input) };
  }
}
