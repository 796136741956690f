import { SourceMap, type SourceMapPayload } from 'node:module';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lineAt } from '../../../util/error';
import { folderOf, fromProject, isOutside } from '../../../util/paths';
import { decodePath, encodePath, isExternal } from '../../../util/urls';
import type { Place } from './job';
import { urlBetween } from './urls';

export interface RawMap {
  sources: string[];
  mappings: string;
}

/** Tells which line of a source each part of a result was made from. */
export class Origins {
  private decoded?: SourceMap;

  constructor(
    private readonly result: string,
    private readonly map: RawMap,
  ) {}

  at(offset: number): Place | undefined {
    const column = offset - this.result.lastIndexOf('\n', offset) - 1;
    return this.atLine(lineAt(this.result, offset), column);
  }

  atLine(line: number, column: number): Place | undefined {
    this.decoded ??= new SourceMap(this.map as SourceMapPayload);
    const entry = this.decoded.findEntry(line - 1, column);
    return 'originalSource' in entry
      ? { path: entry.originalSource, line: entry.originalLine + 1 }
      : undefined;
  }
}

/** The comment that names a file's map. */
export function mapComment(url: string, ext: string): string {
  return ext === '.css' ? `/*# sourceMappingURL=${url} */\n` : `//# sourceMappingURL=${url}\n`;
}

/** The CSS of the Sass file `path`, with its map inside, which is how esbuild takes one. */
export function withInlineMap(css: string, map: RawMap, path: string): string {
  const sources = map.sources.map((source) => urlBetween(path, source));
  const data = Buffer.from(JSON.stringify({ ...map, sources })).toString('base64');
  return `${css}\n${mapComment(`data:application/json;base64,${data}`, '.css')}`;
}

/** A map as it goes out beside `destPath`. It tells nothing of the folders around the project. */
export function publishedMap(json: string, destPath: string): string {
  const map = JSON.parse(json) as RawMap;
  const folder = fromProject(folderOf(destPath));
  const sources = map.sources.map((source) => {
    const path = fromProject(
      source.startsWith('file:///') ? fileURLToPath(source) : decodePath(source),
    );
    const isForeign = isOutside(path) || (isExternal(source) && !source.startsWith('file:'));
    const name = isForeign ? (/node_modules\/.*/.exec(path)?.[0] ?? posix.basename(path)) : path;
    return encodePath(isOutside(folder) ? name : posix.relative(folder, name));
  });
  return JSON.stringify({ ...map, sources });
}
