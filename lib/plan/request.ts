/** What a build is asked to do. The Grunt adapter fills this in; nothing in it is checked yet. */
export interface Request {
  target: string;
  /** The names of all targets, this one included. */
  targets: readonly string[];
  gruntfile: string;
  taskOptions: unknown;
  targetOptions: unknown;
  entries: readonly RequestedEntry[];
  flags: Flags;
  /** What the entries of another target match. */
  sourcesOf(target: string): string[];
  /** The paths that match Grunt's patterns. */
  glob(patterns: string[]): string[];
  /** Whether a `src` holds wildcards. */
  isPattern(src: string): boolean;
  /** Is called early in pass 1, once the steps have had their chance to start threads. */
  onThreadsStarted?(): void;
  /** `things` is a plural noun. Default: pages. */
  progress?(done: number, total: number, things?: string): void;
}

export interface RequestedEntry {
  config: Record<string, unknown>;
  /** What `src` matches, counted from the project's folder. `dest` is set under `expand`. */
  matches(more?: { dot: boolean }): Match[];
}

export interface Match {
  src: string;
  dest?: string;
}

export interface Flags {
  drafts?: boolean;
  /** False under `--no-cache`. */
  cache: boolean;
  /** False under `--no-write`. */
  write: boolean;
  force: boolean;
}
