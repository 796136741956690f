import { build, type Result, type BuildInputs } from './build';
import type { Glimpse } from './glimpse';
import { loadAll } from './pages/source-file';
import type { Request } from './plan/request';
import { Store } from './store/store';

/** Builds one target, and keeps in memory what the next build of it can use: the cache, the sources and the index. */
export class Builder {
  private readonly store: Store;
  private sources: Result['sources'];
  private built: Result['built'];

  constructor(target: string) {
    this.store = new Store(target);
  }

  /** After a build that was told what has `changed`, ask `filesChanged`. */
  async build(request: Request, more: Pick<BuildInputs, 'changed' | 'live'> = {}): Promise<Result> {
    const result = await build(request, { store: this.store, sources: this.sources, ...more });
    this.sources = result.sources ?? this.sources;
    this.built = result.built ?? this.built;
    // A glimpse compares a source's new text with the old one, which by then is not on the disk.
    if (more.live) loadAll(result.sources?.values() ?? []);
    return result;
  }

  /** A first look at the page of a source that is all that has changed since the last commit. */
  async glimpse(path: string): Promise<Glimpse | undefined> {
    const { glimpse } = require('./glimpse') as typeof import('./glimpse');
    // Whatever is wrong, the build that follows reports it.
    return this.built && glimpse(path, this.built, this.store).catch(() => undefined);
  }

  /** Whether a source, an output or a copied file is no longer as the last build saw it. */
  filesChanged(): boolean {
    return this.store.filesChanged();
  }
}
