import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import Watchpack from 'watchpack';
import { identityOf, statOf } from '../util/disk';
import { fromProject, within } from '../util/paths';
import { UNWATCHED, type Inputs } from './inputs';
import { linksAmong } from './links';
import { Replacements } from './replacements';

/** Long enough for the several writes of one save to arrive together. */
const SETTLE = 10;

/** How often to look whether a folder was swapped for another, which its watch does not tell. */
const LOOK_EVERY = 500;

/** Tells of changes to a build's inputs. It watches folders, so a large site needs few watches. */
export class Watcher {
  private watchpack?: InstanceType<typeof Watchpack>;
  private inputs: Inputs = { files: [], folders: [], matters: () => true };
  private key = '';
  private links: string[] = [];
  /** Whether more has happened since `links` were looked for than that files were saved. */
  private mayHaveNewLinks = true;
  /** The folders' inodes when they were last watched, and when they were last looked at. */
  private inodes = '';
  private lastInodes = '';
  private timer?: NodeJS.Timeout;
  private paths: Set<string> | undefined = new Set();
  /** The changed files that did not matter. They may to the build that is under way. */
  private readonly passedOver = new Map<string, number>();
  private readonly replacements = new Replacements((path) => {
    if (this.isWatched(path)) this.noticed(path);
  });

  constructor(
    /** Is given the files that changed, or nothing if there may be others. */
    private readonly onChange: (paths?: ReadonlySet<string>) => void,
    private readonly isOutput: (path: string) => boolean,
  ) {
    setInterval(() => this.lookAtFolders(), LOOK_EVERY).unref();
  }

  /** Tells of each swap once, since to tell again would drop the build that it has started. */
  private lookAtFolders(): void {
    if (!this.watchpack || this.lastInodes === this.folderInodes()) return;
    this.lastInodes = this.folderInodes();
    this.changed();
  }

  /** A change to a new input since `startTime`, when the build began, is told of too. */
  watch(inputs: Inputs, startTime: number): void {
    this.inputs = inputs;
    this.replacements.since = startTime;
    for (const [path, time] of this.passedOver)
      if (time >= startTime && inputs.matters(path)) this.changed(path);
    this.passedOver.clear();

    const files = inputs.files.map((path) => resolve(path));
    const folders = inputs.folders.map((path) => resolve(path));
    const missing = new Set([...files, ...folders].filter((path) => !existsSync(path)));
    const key = JSON.stringify([files, folders, [...missing]]);
    if (this.mayHaveNewLinks || key !== this.key)
      this.links = linksAmong(inputs, (path) => this.isIgnored(path));
    this.mayHaveNewLinks = false;
    const inodes = (this.lastInodes = this.folderInodes());
    if (key === this.key && inodes === this.inodes) return;
    if (inodes !== this.inodes) {
      this.watchpack?.close();
      this.watchpack = undefined;
    }
    Object.assign(this, { key, inodes });

    const there = (path: string): boolean => !missing.has(path);
    this.watchpack ??= new Watchpack({
      // Watchpack asks this for each event, before it decides whether to tell of it.
      ignored: (given) => {
        const path = fromProject(given);
        if (this.isIgnored(path)) return true;
        this.replacements.suspect(path);
        return false;
      },
      followSymlinks: true,
    })
      .on('change', (path) => this.noticed(fromProject(path)))
      .on('remove', () => this.changed());
    this.watchpack.watch({
      files: files.filter(there),
      directories: folders.filter(there),
      missing,
      startTime,
    });
  }

  private folderInodes(): string {
    const { folders, siteRoot = '.' } = this.inputs;
    return [...folders, ...this.links, siteRoot].map(identityOf).join();
  }

  private isIgnored(path: string): boolean {
    const isFor = (input: string): boolean =>
      within(path, input) !== undefined ||
      (UNWATCHED.test(input) && within(input, path) !== undefined);
    return (
      (UNWATCHED.test(path) || this.isOutput(path)) &&
      ![...this.inputs.files, ...this.inputs.folders].some(isFor)
    );
  }

  /** Watchpack also hears of the files that lie beside a watched one. */
  private isWatched(path: string): boolean {
    const { files, folders } = this.inputs;
    return files.includes(path) || folders.some((folder) => within(folder, path) !== undefined);
  }

  private noticed(path: string): void {
    const stats = statOf(path);
    if (!stats?.isFile()) return this.changed();
    this.replacements.known(path, stats);
    if (this.inputs.matters(path)) this.changed(path);
    else this.passedOver.set(path, Date.now());
  }

  private changed(path?: string): void {
    this.paths = path === undefined ? undefined : this.paths?.add(path);
    this.mayHaveNewLinks ||= path === undefined;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      const { paths } = this;
      this.paths = new Set();
      this.onChange(paths);
    }, SETTLE);
  }
}
