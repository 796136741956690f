import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { hash } from '../util/hash';
import { findPackage } from '../util/packages';

const LIBRARIES = [
  'gemoji',
  'github-slugger',
  'htmlparser2',
  'js-yaml',
  'jsonc-parser',
  'marked',
  'marked-footnote',
  'moment',
  'smol-toml',
];
const HOME = resolve(__dirname, '../../..');

/** The language that `toLocaleString()` prints in. Asking Intl takes a while, so only where we must. */
function machineLocale(): string | undefined {
  const { LC_ALL, LC_MESSAGES, LANG } = process.env;
  if (process.platform === 'win32') return new Intl.Collator().resolvedOptions().locale;
  return LC_ALL ?? LC_MESSAGES ?? LANG;
}

/**
 * A hash of what every result depends on implicitly: our code, the parsers, and the machine's
 * language. A cache with another stamp is not read. It is made once, as the code is loaded once.
 */
export const STAMP = hash(
  [
    readFileSync(`${HOME}/dist/source-hash.txt`, 'utf8'),
    ...LIBRARIES.map((name) => findPackage(name, HOME)?.manifest.version),
    process.versions.icu,
    process.versions.tz,
    machineLocale(),
  ].join(),
);
