import { readFileSync } from 'node:fs';
import { SourceMap, type SourceMapPayload } from 'node:module';
import { resolve } from 'node:path';
import { escapeRegExp } from '../util/escape';
import { lazy } from '../util/lazy';

const BUNDLE = resolve(__dirname, '../../bundle.js');
const loadMap = lazy(
  () => new SourceMap(JSON.parse(readFileSync(`${BUNDLE}.map`, 'utf8')) as SourceMapPayload),
);

/** A stack trace with our source files in the place of the bundle. Node maps only the code that it has loaded itself. */
export function withSourceNames(stack: string): string {
  const frame = new RegExp(`${escapeRegExp(BUNDLE)}:(\\d+):(\\d+)`, 'g');
  return stack.replace(frame, (whole, line: string, column: string) => {
    const origin = loadMap().findOrigin(Number(line), Number(column));
    if (!('fileName' in origin)) return whole;
    return `${resolve(BUNDLE, '..', origin.fileName)}:${origin.lineNumber}:${origin.columnNumber}`;
  });
}
