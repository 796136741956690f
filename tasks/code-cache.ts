/**
 * Keeps V8's compiled form of the bundle between runs. It is code that gets run, so it lies with the
 * project's other code, in node_modules/, and not in the cache that CI hands from build to build.
 */
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Script } from 'node:vm';

const FOLDER = 'node_modules/.cache/jstatic';
const DIGEST = 20;

export class CachedScript {
  private readonly script: Script;
  /** The bundle's last line, which has a hash of the rest; and its path, which Node 20 keeps for stack traces. */
  private readonly version: Buffer;
  private readonly home = resolve();
  private isSaved: boolean;

  constructor(filename: string) {
    const source = readFileSync(filename, 'latin1');
    this.version = Buffer.from(`${source.slice(source.lastIndexOf('\n') + 1)} ${filename}\n`);
    const cachedData = this.read();
    this.script = new Script(source, { filename, cachedData });
    // V8 refuses what another version of it has made.
    this.isSaved = cachedData !== undefined && !this.script.cachedDataRejected;
  }

  run(): unknown {
    return this.script.runInThisContext();
  }

  /** Call it after the work, so that it has the functions that this has needed. */
  save(): void {
    if (this.isSaved || !existsSync(`${this.home}/node_modules`)) return;
    this.isSaved = true;
    const unfinished = `${this.path}.${process.pid}`;
    try {
      const data = Buffer.concat([this.version, this.script.createCachedData()]);
      mkdirSync(`${this.home}/${FOLDER}`, { recursive: true });
      writeFileSync(unfinished, Buffer.concat([hash('sha1', data, 'buffer'), data]));
      renameSync(unfinished, this.path);
    } catch {
      // The folder may well be read-only. That costs only a slower start.
      if (existsSync(unfinished)) rmSync(unfinished);
    }
  }

  private get path(): string {
    return `${this.home}/${FOLDER}/code`;
  }

  /** V8 itself would take damaged data, or that of another source of the same length. */
  private read(): Buffer | undefined {
    try {
      const file = readFileSync(this.path);
      const data = file.subarray(DIGEST);
      const isOurs = this.version.equals(data.subarray(0, this.version.length));
      return isOurs && hash('sha1', data, 'buffer').equals(file.subarray(0, DIGEST))
        ? data.subarray(this.version.length)
        : undefined;
    } catch {
      return undefined;
    }
  }
}
