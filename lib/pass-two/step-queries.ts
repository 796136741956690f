/** The queries that components declare. The subject of one is the JSON of its step, its name and its input. */
import type { QueryDefinition } from '../component';
import type { Waiting } from '../incremental/computation';
import { readsChanged, type Kind, type Work } from '../incremental/kind';
import type { Query } from '../incremental/query';
import { READS_BEYOND_INDEX, type Tracker } from '../incremental/tracker';
import { nameOf } from '../pages/page';
import type { BoundStep } from '../site/pass';
import type { QueryKey } from '../store/records';
import { handled } from '../util/awaitable';
import { AT_STEP, BuildError } from '../util/error';
import { fromJson, toJson } from '../util/plain-data';
import { getOrMake } from '../util/values';
import type { RenderEnv } from './env';
import type { Parts } from './index-queries';

export const ASKED = 'asked';

/** Past this length a query is not shared, since the cache would hold its input for each asker. */
const LONGEST_INPUT = 4096;

type Subject = [step: string, name: string, input: unknown];

/**
 * In an input, a shared list or object is written as the query that it is the answer to. The subject of
 * a component's query is nested as JSON: as a string, its escapes would double at each level.
 */
type Address = [kind: typeof ASKED | 'field' | keyof Parts, subject: unknown, ...path: string[]];

interface Declaration {
  step?: BoundStep;
  name: string;
  declared?: QueryDefinition;
}

class HasNoAddress extends Error {}

export class StepQueries implements Kind {
  private readonly addresses = new Map<Query, string>();

  constructor(
    private readonly env: RenderEnv,
    private readonly parts: Parts,
  ) {}

  ask(step: BoundStep, name: string, input: unknown): unknown {
    const { queries, views } = this.env;
    const asker = queries.trackers.current;
    const declared = step.component.queries?.[name];
    const queryFor = (json: string): Query =>
      queries.table.of(ASKED, `["${step.key}",${JSON.stringify(name)},${json}]`);

    // Only a shared answer can be waited for on the asker's behalf, so this one ignores the asker's writes.
    if (declared?.sync) {
      const json = toJson(input, (object) => this.addressJson(views.addressOf(object)));
      if (json !== undefined) return this.sharedAnswer(queryFor(json), 'placeholder');
      const message = `The query "${name}" has "sync", so its input must be plain data.`;
      throw new BuildError(message, AT_STEP);
    }

    const json = this.sharedInput(input, asker);
    if (json !== undefined && json.length <= LONGEST_INPUT) {
      const query = queryFor(json);
      const answer = this.sharedAnswer(query, 'promiseIfAsync');
      if (!this.mayMissWrites(query, asker)) return answer;
    }
    return declared?.answer(input, step.params, step.site);
  }

  workFor(subject: string): Work | undefined {
    const { step, name, declared } = this.declarationOf(subject);
    if (!step || !declared) return undefined;
    return {
      name: declared.describe ? undefined : `the query ${name}`,
      isShared: true,
      keeps: declared.keep && !step.uncacheable ? 'value' : 'nothing',
      withoutOutputs: declared.withoutOutputs,
      compute: () => {
        const input = inputIn(subject, (address) => this.valueAt(address));
        return declared.answer(input, step.params, step.site);
      },
    };
  }

  explain({ subject, path }: QueryKey): string {
    return readsChanged(this.describe(subject), path);
  }

  private sharedAnswer(query: Query, waiting: Waiting): unknown {
    const { queries, views } = this.env;
    const isKept = queries.workOf(query)?.keeps === 'value';
    // A kept answer counts whole, since the cache has only the one hash of it.
    const protect = (value: unknown): unknown =>
      isKept ? views.of(value) : views.reach(value, query);
    const answer = queries.ask(query, waiting);
    if (!(answer instanceof Promise)) return protect(answer);
    return handled(answer.then(protect));
  }

  /** The input as JSON; `undefined` if other pages could not ask the same. */
  private sharedInput(input: unknown, asker: Tracker): string | undefined {
    const { views } = this.env;
    const { overlays } = asker.state;
    if (overlays && !this.wroteOnlyOwnValues(asker)) return undefined;
    try {
      return toJson(input, (object) => {
        if (!views.sourceOf(object)) return undefined;
        const address = views.addressOf(object);
        // After a write, the asker may see something else there than the query would.
        if (!address || (overlays && address.kind === 'field')) throw new HasNoAddress();
        return this.addressJson(address);
      });
    } catch (error) {
      if (error instanceof HasNoAddress) return undefined;
      throw error;
    }
  }

  private wroteOnlyOwnValues(asker: Tracker): boolean {
    const { views } = this.env;
    const { page } = asker.task;
    const own = page && views.addressOf(views.of(page.context));
    const written = [...(asker.state.overlays?.keys() ?? [])];
    return own !== undefined && written.every((source) => asker.addressOf(source)?.whole === own);
  }

  /** Whether the shared answer may have been made from a value that the asker has since changed. */
  private mayMissWrites(query: Query, asker: Tracker): boolean {
    if (!asker.state.overlays) return false;
    const answer = this.env.queries.answerTo(query);
    // What it read is known only if it was computed in this build, to the end.
    if (!answer || answer.trace.flags & READS_BEYOND_INDEX) return true;
    return this.env.views.hasOverwrittenSharedInput(asker);
  }

  private addressJson(address: Query | undefined): string | undefined {
    if (!address) return undefined;
    return getOrMake(this.addresses, address, () => {
      const { kind, subject, path } = address;
      const inner: unknown = kind === ASKED ? JSON.parse(subject) : subject;
      return JSON.stringify([kind, inner, ...path]);
    });
  }

  private valueAt([kind, subject, ...path]: Address): unknown {
    const { queries, views, index } = this.env;
    const root =
      kind === ASKED
        ? this.sharedAnswer(queries.table.of(kind, JSON.stringify(subject)), 'promiseIfAsync')
        : views.of(
            kind === 'field' ? index.byId.get(subject as string)?.context : this.parts[kind],
          );
    return path.reduce(
      (holder, key) => (holder as Record<string, unknown> | undefined)?.[key],
      root,
    );
  }

  private describe(subject: string): string {
    const { step, name, declared } = this.declarationOf(subject);
    if (!declared?.describe) return `the answer to "${name}" of the step ${step?.type}`;
    return declared.describe(
      inputIn(subject, ([kind, inner, ...path]) =>
        [this.rootName(kind, inner), ...path].filter(Boolean).join('.'),
      ),
    );
  }

  private rootName(kind: Address[0], subject: unknown): string {
    if (kind === ASKED) return this.describe(JSON.stringify(subject));
    const page = kind === 'field' ? this.env.index.byId.get(subject as string) : undefined;
    return page ? `(${nameOf(page)})` : kind === 'collections' ? kind : '';
  }

  private declarationOf(subject: string): Declaration {
    const [key, name] = JSON.parse(subject) as Subject;
    const step = this.env.steps.withKey(key);
    return { step, name, declared: step?.component.queries?.[name] };
  }
}

/** The input of a query, with the result of `at` in the place of each address. */
function inputIn(subject: string, at: (address: Address) => unknown): unknown {
  return (fromJson(subject, (address) => at(address as Address)) as Subject)[2];
}
