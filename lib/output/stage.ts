import * as fs from 'node:fs';
import type { Digests } from '../cache/digests';
import { statOf } from '../site/files';
import type { PageRecord } from '../site/pages';
import { BuildError, reasonOf } from '../text/error';
import { hash } from '../text/hash';
import { folderOf } from '../text/paths';
import { getOrMake } from '../text/values';
import type { Scratch } from './scratch';

export interface Output {
  page: PageRecord;
  dest: string;
  digest: string;
  /** The digest of the file that is at `dest` now, if there is one. */
  before?: string;
  /** The finished file, waiting to be moved into place. */
  staged?: string;
}

/** Holds a build's files outside the site, and out of memory, until all of them are ready. */
export class Stage {
  readonly outputs: Output[] = [];
  private readonly folders = new Map<string, boolean>();

  constructor(
    private readonly digests: Digests,
    /** None under `--no-write`. */
    private readonly scratch: Scratch | undefined,
  ) {}

  /** Stages a page's text, unless `dest` already holds it. Returns its digest. */
  write(page: PageRecord, dest: string, text: string): string {
    const digest = hash(text);
    this.add(page, dest, digest, (staged) => fs.writeFileSync(staged, text));
    return digest;
  }

  copy(page: PageRecord, dest: string): void {
    const source = page.source ?? '';
    const digest = this.digests.of(source);
    if (digest === undefined) throw new BuildError('Cannot read this file.', { path: source });
    this.add(page, dest, digest, (staged) =>
      fs.copyFileSync(source, staged, fs.constants.COPYFILE_FICLONE),
    );
  }

  /** Notes a file that is known to be in place already. */
  keep(page: PageRecord, dest: string, digest: string): void {
    this.outputs.push({ page, dest, digest, before: digest, staged: undefined });
  }

  private add(
    page: PageRecord,
    dest: string,
    digest: string,
    make: (staged: string) => void,
  ): void {
    const folder = folderOf(dest);
    const exists = getOrMake(this.folders, folder, () => statOf(folder) !== undefined);
    const before = exists ? this.digests.of(dest) : undefined;
    const staged =
      before !== digest && this.scratch
        ? `${this.scratch.path()}/${this.outputs.length}`
        : undefined;
    try {
      if (staged !== undefined) make(staged);
    } catch (cause) {
      throw new BuildError(`Cannot prepare the site's files: ${reasonOf(cause)}.`, {
        path: this.scratch?.path(),
        cause,
      });
    }
    this.outputs.push({ page, dest, digest, before, staged });
  }
}
