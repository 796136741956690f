import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import Watchpack from 'watchpack';
import { fromProject, within } from '../text/paths';
import { UNWATCHED, type Inputs } from './inputs';

/** Long enough for the several writes of one save to arrive together. */
const SETTLE = 10;

/** Tells of changes to a build's inputs. It watches folders, so a large site needs few watches. */
export class Watcher {
  private readonly watchpack: InstanceType<typeof Watchpack>;
  private inputs: Inputs = { files: [], folders: [] };
  private key = '';
  private timer?: NodeJS.Timeout;

  constructor(onChange: () => void, isOutput: (path: string) => boolean) {
    const isWanted = (path: string): boolean =>
      [...this.inputs.files, ...this.inputs.folders].some(
        (input) =>
          within(path, input) !== undefined ||
          (UNWATCHED.test(input) && within(input, path) !== undefined),
      );
    const ignored = (given: string): boolean => {
      const path = fromProject(given);
      return (UNWATCHED.test(path) || isOutput(path)) && !isWanted(path);
    };
    const changed = (): void => {
      clearTimeout(this.timer);
      this.timer = setTimeout(onChange, SETTLE);
    };
    this.watchpack = new Watchpack({ ignored, followSymlinks: true })
      .on('change', changed)
      .on('remove', changed);
  }

  /** A change to a new input since `startTime`, when the build began, is told of too. */
  watch(inputs: Inputs, startTime: number): void {
    this.inputs = inputs;
    const [files, folders] = [
      inputs.files.map((path) => resolve(path)),
      inputs.folders.map((path) => resolve(path)),
    ];
    const missing = [...files, ...folders].filter((path) => !existsSync(path));
    const key = JSON.stringify([inputs, missing]);
    if (key === this.key) return;
    this.key = key;
    const there = (path: string): boolean => !missing.includes(path);
    this.watchpack.watch({
      files: files.filter(there),
      directories: folders.filter(there),
      missing,
      startTime,
    });
  }
}
