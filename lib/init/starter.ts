/** The files that a new site starts with, and writing them beside the user's own. */
import * as fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { statOf } from '../util/disk';
import { codeOf, reasonOf } from '../util/error';
import { manifestAt } from './manifest';

export const STARTER = resolve(__dirname, '../../../example');
const FOLDERS = ['content', 'data', 'theme'];

/** npm leaves every .gitignore out of a package, so the starter cannot hold one. */
export const IGNORED = ['node_modules/', '.grunt/', '/site/'];

/** Without a package.json here, npm would install into a project further up. */
const MANIFEST = { private: true };

/** Grunt takes the first that it finds, so a second one could hide the user's. */
export function gruntfileHere(): string | undefined {
  return fs.readdirSync('.').find((name) => /^gruntfile\.(?:[cm]?[jt]s|coffee)$/i.test(name));
}

export function starterFiles(): Map<string, Buffer> {
  const isModule = manifestAt('.').type === 'module';
  const gruntfile = gruntfileHere() ?? (isModule ? 'Gruntfile.cjs' : 'Gruntfile.js');
  const read = (path: string): Buffer => fs.readFileSync(`${STARTER}/${path}`);
  return new Map([
    ['package.json', Buffer.from(`${JSON.stringify(MANIFEST, null, 2)}\n`)],
    ['.gitignore', Buffer.from(`${IGNORED.join('\n')}\n`)],
    [gruntfile, read('Gruntfile.js')],
    ...FOLDERS.flatMap(filesIn).map((path) => [path, read(path)] as const),
  ]);
}

function filesIn(folder: string): string[] {
  return fs
    .readdirSync(`${STARTER}/${folder}`, { withFileTypes: true })
    .flatMap((one) =>
      one.isDirectory() ? filesIn(`${folder}/${one.name}`) : `${folder}/${one.name}`,
    );
}

export interface Outcome {
  written: string[];
  /** The user's files that have the name of one of the starter's, and other bytes. */
  kept: string[];
  failed: [path: string, reason: string][];
}

export function writeNew(files: ReadonlyMap<string, Buffer>): Outcome {
  const outcome: Outcome = { written: [], kept: [], failed: [] };
  for (const [path, bytes] of files) {
    try {
      if (statOf(path)?.isFile()) {
        if (!bytes.equals(fs.readFileSync(path))) outcome.kept.push(path);
        continue;
      }
      fs.mkdirSync(dirname(path), { recursive: true });
      // This flag also refuses to write through a link that leads nowhere.
      fs.writeFileSync(path, bytes, { flag: 'wx' });
      outcome.written.push(path);
    } catch (error) {
      const isInTheWay = ['EEXIST', 'ENOTDIR', 'EISDIR'].includes(codeOf(error) ?? '');
      const reason = isInTheWay ? "something else has its name, or its folder's" : reasonOf(error);
      outcome.failed.push([path, reason]);
    }
  }
  return outcome;
}
