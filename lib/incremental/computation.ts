import type { FurtherOutput } from '../store/records';
import type { Work } from './kind';
import type { Effects } from './tracker';

export interface Answer extends Effects {
  readonly outputs: readonly FurtherOutput[];
  value?: unknown;
  /** Set if the work threw. */
  readonly failure?: { error: unknown };
}

/** One query's work in this build. */
export interface Computation {
  readonly work: Work;
  /** Unset while it is being worked out. */
  answer?: Answer;
  /** Set if that takes waiting. */
  pending?: Promise<unknown>;
  /** What its latest attempt returned: a promise, or a value to go on with for now. */
  soFar?: unknown;
}
