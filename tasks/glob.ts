import { readdirSync } from 'node:fs';

type Options = Record<string, unknown>;

/** What @types/grunt leaves out, or has wrong. */
export interface FileApi {
  expand(options: Options, patterns: string[]): string[];
  expandMapping(
    patterns: string[],
    dest: unknown,
    options: Options,
  ): { src: string[]; dest: string }[];
  glob: { hasMagic(pattern: string): boolean };
}

const ONE_FOLDER = /^((?:\w[\w .-]*\/)*)\*(\.\w+)$/;
const OUR_KEYS = ['preprocessors', 'formatters', 'outExt', 'layout', 'name', 'context', 'copy'];

/**
 * Grunt's `expand`. The commonest pattern, `folder/*.ext`, is answered with one listing and the same
 * result, since Grunt's glob would take a tenth of a rebuild.
 */
export function expand(file: FileApi, options: Options, patterns: string[]): string[] {
  const { cwd = '.', ...rest } = options;
  const isPlain = patterns.length === 1 && Object.keys(rest).every((key) => OUR_KEYS.includes(key));
  const [, folder, ext] = (isPlain && ONE_FOLDER.exec(patterns.join())) || [];
  if (ext === undefined || typeof cwd !== 'string') return file.expand(options, patterns);
  try {
    const names = readdirSync(`${cwd || '.'}/${folder}`).filter(
      (name) => name.endsWith(ext) && !name.startsWith('.'),
    );
    // These letters have the same order in a dictionary as by their codes, which is far quicker.
    if (/^[a-z\d./-]*$/.test(names.join('/'))) names.sort();
    else names.sort((a, b) => a.localeCompare(b, 'en'));
    return names.map((name) => `${folder}${name}`);
  } catch {
    return file.expand(options, patterns);
  }
}
