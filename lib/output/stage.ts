import * as fs from 'node:fs';
import type { Content } from '../component';
import type { PageState } from '../pages/page';
import type { Project } from '../pages/project';
import type { SiteIndex } from '../pages/site-index';
import type { Digests } from '../store/digests';
import type { CacheRecord, FurtherOutput } from '../store/records';
import { statOf } from '../util/disk';
import { BuildError, reasonOf } from '../util/error';
import { hash } from '../util/hash';
import { folderOf, fromProject, normalise } from '../util/paths';
import { getOrMake } from '../util/values';
import { Destinations } from './clashes';
import type { Scratch } from './scratch';
import { writeBytes, writeInFolder, Writer, type Written } from './writer';

/** A folder that the site does not have yet. It is staged whole, and goes out by one rename. */
export interface NewFolder {
  dest: string;
  staged: string;
}

/** A file of the site, and where its bytes are. */
interface Staged {
  readonly dest: string;
  readonly digest: string;
  /** The digest of the file that is at `dest` now, if there is one. */
  readonly before?: string;
  /** The finished file, waiting to be moved into place. */
  readonly staged?: string;
  /** Set if it is staged in a new folder, whose rename leaves the file's signature as it is. */
  readonly inside?: { folder: NewFolder; signature: number };
}

export interface Output extends Staged {
  /** The page that it is the file of or, if `dest` is not that page's, the first that asked for it. */
  readonly page: PageState;
}

/** A build that has made all its files. */
export interface Finished {
  project: Project;
  index: SiteIndex;
  stage: Stage;
}

interface InFolder {
  page: PageState;
  dest: string;
  digest: string;
  folder: NewFolder;
}

/** A content's digest, and a way to write it to a file. */
interface Writable {
  digest: string;
  bytes?: Uint8Array;
  writeTo(path: string): fs.Stats;
}

/** Holds a build's files outside the site, and out of memory, until all of them are ready. */
export class Stage {
  readonly outputs: Output[] = [];
  /** The pages that must not go out. */
  readonly failed = new Set<PageState>();
  /** The old files that stay though they are not made: by path, and by their page's source or lack of one. */
  readonly spared = { paths: new Set<string>(), sources: new Set<string | undefined>() };
  /** Whether a page is left to a later build. */
  hasPostponed = false;
  /** The files that were copied, and so must not be overwritten. */
  readonly copied = new Set<string>();
  private readonly destinations: Destinations;
  /** Further outputs by their place and digest: those that are made, and those that are in the site. */
  private readonly held = new Map<string, Staged>();
  private readonly added = new Set<string>();
  private readonly newFolders = new Map<string, NewFolder | undefined>();
  private readonly made = new Set<string>();
  private readonly buffer = Buffer.allocUnsafe(256 * 1024);
  private readonly writer: Writer;
  /** The files that the writer has taken. */
  private readonly writing: InFolder[] = [];
  /** Under `--no-write`, what the pages' files would hold, by their digests. */
  private readonly unwritten = new Map<string, Content>();
  private names = 0;

  constructor(
    private readonly project: Project,
    pages: readonly PageState[],
    private readonly digests: Digests,
    /** None under `--no-write`. */
    private readonly scratch: Scratch | undefined,
  ) {
    this.writer = new Writer(pages.length);
    this.destinations = new Destinations(project.problems, this.failed);
    for (const page of pages) if (page.dest !== undefined) this.destinations.claim(page, page.dest);
  }

  /** Stages a page's file, unless `dest` already holds it. Returns its digest. */
  write(page: PageState, dest: string, content: Content): string {
    const file = this.writable(content);
    const { digest, bytes } = file;
    if (!this.scratch) this.unwritten.set(digest, content);
    const folder = this.scratch && this.newFolderOf(folderOf(dest), this.scratch);
    if (folder && bytes && this.writer.take(pathIn(folder, dest), bytes))
      this.writing.push({ page, dest, digest, folder });
    else {
      const signature =
        folder && writeInFolder(pathIn(folder, dest), this.made, (path) => file.writeTo(path));
      // If its name is at fault, the commit says so.
      if (signature === undefined) this.outputs.push({ page, ...this.stageAlone(dest, file) });
      else this.wroteInside({ page, dest, digest, folder: folder as NewFolder }, signature);
    }
    return digest;
  }

  /** Like `write`, for once the stage is closed. */
  writeLate(page: PageState, dest: string, content: Content): Output {
    const output = { page, ...this.stageAlone(dest, this.writable(content)) };
    if (!this.scratch) this.unwritten.set(output.digest, content);
    this.outputs.push(output);
    return output;
  }

  /** What a file of this build holds. Under `--no-write`, a new further output is not at hand. */
  contentOf({ dest, digest, before, staged }: Output): Content | undefined {
    const file = staged ?? (before === digest ? dest : undefined);
    return file === undefined ? this.unwritten.get(digest) : { file };
  }

  /** The finished file for `dest`, if there is one that differs from the site's. */
  stagedAt(dest: string): string | undefined {
    const output = this.outputs.findLast((one) => one.dest === dest);
    return output && !this.failed.has(output.page) ? output.staged : undefined;
  }

  /** Waits until every file is written. */
  async flush(): Promise<void> {
    const results = await this.writer.results();
    this.writing.forEach((file, index) => {
      const result = results[index] as Written;
      if (typeof result === 'number') this.wroteInside(file, result);
      else
        this.outputs.push({
          page: file.page,
          ...this.stageAlone(file.dest, this.writable(result)),
        });
    });
  }

  close(): Promise<void> {
    return this.writer.close();
  }

  private wroteInside({ page, dest, digest, folder }: InFolder, signature: number): void {
    this.outputs.push({
      page,
      dest,
      digest,
      staged: pathIn(folder, dest),
      inside: { folder, signature },
    });
  }

  /** Notes a page's file that is known to be in place already. */
  keep(page: PageState, dest: string, digest: string): void {
    this.outputs.push({ page, dest, digest, before: digest });
  }

  /** Stages a further output, which goes out only once a finished page adds it. Returns its digest. */
  hold(dest: string, content: Content): string {
    const file = this.writable(content);
    getOrMake(this.held, `${dest}\n${file.digest}`, () => this.stageAlone(dest, file));
    return file.digest;
  }

  /** Adds a further output that is held, or known to be in place. Many pages may add the same. */
  addFurther(page: PageState, { dest, digest }: FurtherOutput): void {
    const key = `${dest}\n${digest}`;
    if (this.added.has(key) || !this.destinations.claim(page, dest)) return;
    this.added.add(key);
    this.outputs.push({ page, ...(this.held.get(key) ?? { dest, digest, before: digest }) });
  }

  /** Leaves the old files of a page in the site. With no `last` record, only its source tells which they are. */
  spare({ dest, source }: PageState, last: CacheRecord | undefined): void {
    const { paths, sources } = this.spared;
    if (dest !== undefined) paths.add(fromProject(dest));
    for (const output of last?.outputs ?? []) paths.add(fromProject(output.dest));
    if (!last) sources.add(source && fromProject(source));
  }

  /** Text is good only until the next call. */
  private writable(content: Content): Writable {
    if (typeof content === 'string') {
      const { buffer } = this;
      const fits = content.length * 3 < buffer.length;
      return this.writable(fits ? buffer.subarray(0, buffer.write(content)) : Buffer.from(content));
    }
    if (content instanceof Uint8Array)
      return {
        digest: hash(content),
        bytes: content,
        writeTo: (path) => writeBytes(path, content),
      };

    const source = normalise(content.file);
    const digest = this.project.files.digest(source);
    if (digest === undefined) throw new BuildError('Cannot read this file.', { path: source });
    this.copied.add(source);
    return {
      digest,
      writeTo(path) {
        fs.copyFileSync(source, path, fs.constants.COPYFILE_FICLONE);
        return fs.statSync(path);
      },
    };
  }

  private stageAlone(dest: string, file: Writable): Staged {
    const { digest } = file;
    const before = this.digests.of(dest);
    if (before === digest || !this.scratch) return { dest, digest, before };
    const staged = `${this.scratch.path()}/${this.names++}`;
    try {
      file.writeTo(staged);
    } catch (cause) {
      const where = { path: this.scratch.path(), cause };
      throw new BuildError(`Cannot prepare the site's files: ${reasonOf(cause)}.`, where);
    }
    return { dest, digest, before, staged };
  }

  /** The outermost folder on the way to `dest` that does not exist. */
  private newFolderOf(dest: string, scratch: Scratch): NewFolder | undefined {
    return getOrMake(this.newFolders, dest, () => {
      if (dest === folderOf(dest)) return undefined;
      const outer = this.newFolderOf(folderOf(dest), scratch);
      return (
        outer ?? (statOf(dest) ? undefined : { dest, staged: `${scratch.path()}/${this.names++}` })
      );
    });
  }
}

function pathIn(folder: NewFolder, dest: string): string {
  return folder.staged + dest.slice(folder.dest.length);
}
