/** The part of `site` that reads the project's files and packages. */
import type { Site } from '../component';
import type { Project } from '../pages/project';
import { BuildError } from '../util/error';
import { toHex } from '../util/hash';
import { normalise } from '../util/paths';
import { toList } from '../util/values';
import type { Running } from './pass';

type ProjectFiles = Pick<
  Site,
  | 'read'
  | 'readData'
  | 'runScript'
  | 'exists'
  | 'list'
  | 'glob'
  | 'hash'
  | 'modified'
  | 'realPath'
  | 'isPage'
  | 'require'
  | 'import'
>;

export function projectFiles({ files, packages }: Project, running: Running): ProjectFiles {
  const noted = (kind: string, path: string): string => {
    const subject = normalise(path);
    running.pass.queries.note(kind, subject);
    return subject;
  };
  const missing = (path: string): never => {
    throw new BuildError(`There is no file "${path}".`);
  };
  const read = (path: string): string => {
    const { text, warning } = files.text(noted('text', path));
    if (warning) running.trackers.current.trace.warnings.push(warning);
    return text;
  };

  return {
    read,
    readData(path) {
      read(path);
      const warning = files.ifEmpty(normalise(path));
      if (warning) running.trackers.current.trace.warnings.push(warning);
      return running.pass.share(files.data(normalise(path)));
    },
    async runScript(path) {
      const script = normalise(path);
      running.pass.queries.noteUncacheable(`runs the script ${script}`);
      return running.pass.share(
        await (files.exists(script) ? files.script(script) : missing(path)),
      );
    },
    exists: (path) => files.exists(noted('exists', path)),
    list: (folder) => [...files.list(noted('list', folder))],
    glob(patterns) {
      const lines = toList(patterns).join('\n');
      running.pass.queries.note('glob', lines);
      return [...files.glob(lines)];
    },
    hash: (path) => toHex(files.digest(noted('hash', path)) ?? missing(path)),
    modified: (path) => new Date(files.stat(noted('modified', path))?.mtimeMs ?? missing(path)),
    realPath: (path) => files.realPath(noted('realPath', path)),
    isPage: (path) => running.pass.isPage(normalise(path)),
    require(name) {
      for (const one of toList(name)) running.pass.queries.note('package', one);
      const loaded = packages.load(toList(name));
      return typeof name === 'string' ? loaded[0] : loaded;
    },
    import(name) {
      running.pass.queries.note('package', name);
      return packages.import(name);
    },
  };
}
