/** The cache during one build: the records that it has loaded, and those that it will save. */
import { Digests, FILES, SOURCES } from './digests';
import { Graph, NO_DEPENDENCIES } from './graph';
import type { KeptBytes } from './kept-bytes';
import type { Packs } from './packs';
import type { Result } from './records';
import type { Store } from './store';
import { Records, RecordTable, tableOf, type Index } from './tables';

/** Shorter texts stay in the index; longer ones go into a pack. */
const INLINE = 128;

interface CacheUse {
  reads: boolean;
  saves: boolean;
  /** If it is known which sources have changed, the disk is not asked about the others, nor about outputs. */
  changed?: ReadonlySet<string>;
  /** Set for the preview's glimpse, which gives up rather than make costly bytes that it cannot save. */
  cacheOnly?: boolean;
}

export class Cache {
  readonly sources: Digests;
  readonly files: Digests;
  readonly bytes: KeptBytes;
  readonly graph: Graph;
  private readonly before: Index | undefined;
  /** Only what this build uses, so that the cache is never much larger than the site. */
  private readonly after: Index;
  private readonly kinds = new Map<string, Records>();
  private readonly packs: Packs;

  constructor(
    private readonly store: Store,
    readonly use: CacheUse,
    /** Gives the folder for unfinished files. */
    private readonly scratch: () => string,
  ) {
    this.before = use.reads ? store.load() : undefined;
    this.graph = this.before?.graph ?? new Graph();
    this.after = { graph: this.graph, tables: new Map(), compactSize: this.before?.compactSize };
    this.sources = new Digests(this.records(SOURCES));
    this.files = new Digests(this.records(FILES));
    this.packs = store.packs(scratch);
    this.bytes = store.keptBytes(use, scratch);
  }

  get isOn(): boolean {
    return this.use.reads || this.use.saves;
  }

  get isEmpty(): boolean {
    return !this.before;
  }

  records(kind: string): Records {
    let records = this.kinds.get(kind);
    if (!records) {
      const before = this.before?.tables.get(kind) ?? new RecordTable();
      records = new Records(this.graph, before, tableOf(this.after, kind));
      this.kinds.set(kind, records);
    }
    return records;
  }

  /** Caches the result of inspecting a file's bytes. `id` must include their digest, as nothing else is compared. */
  finding(id: string, look: () => string | undefined): string | undefined {
    const findings = this.records('finding');
    const known = findings.last(id);
    if (known) {
      findings.keep(known);
      return known.value as string;
    }
    const value = look();
    if (value !== undefined) findings.put(id, { answer: 0, value }, NO_DEPENDENCIES);
    return value;
  }

  /** A record's `value` for an answer; `undefined` if it cannot be kept. */
  pack(answer: unknown): Result['value'] {
    if (typeof answer === 'string' && answer.length < INLINE) return answer;
    const isStorable = typeof answer === 'string' || answer instanceof Uint8Array;
    return isStorable && this.use.saves ? this.packs.add(answer) : undefined;
  }

  /** The answer that a record keeps; `undefined` if it has none, or it is lost. */
  unpack({ value }: Result): string | Uint8Array | undefined {
    return typeof value === 'object' ? this.packs.get(value) : value;
  }

  /** The digest of the file that is in the site. */
  outputAt(dest: string): string | undefined {
    return (this.use.changed && this.files.asLastSeen(dest)) ?? this.files.of(dest);
  }

  /** The digest of a source, if it is known without reading it. */
  sourceAt(path: string): string | undefined {
    const isTrusted = this.use.changed?.has(path) === false;
    return (
      (isTrusted ? this.sources.asLastSeen(path) : undefined) ?? this.sources.ifUnchanged(path)
    );
  }

  save(): void {
    if (this.use.saves) this.store.save(this.after, this.packs, this.scratch());
  }

  close(): void {
    this.packs.close();
  }
}
