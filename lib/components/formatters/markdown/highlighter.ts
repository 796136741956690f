/** highlight.js with only the languages that are used. Loading all of them takes as long as a small build. */
import type { HLJSApi, LanguageFn } from 'highlight.js';
import { getOrMake } from '../../../util/values';

/** Loads an optional package. */
export type Load = (name: string) => unknown;

/** The commonest aliases. The library knows a language's aliases only once that language is loaded. */
export const ALIASES: Readonly<Record<string, string | undefined>> = {
  js: 'javascript',
  jsx: 'javascript',
  ts: 'typescript',
  tsx: 'typescript',
  html: 'xml',
  sh: 'bash',
  console: 'shell',
  py: 'python',
  rb: 'ruby',
  rs: 'rust',
  cs: 'csharp',
  md: 'markdown',
  yml: 'yaml',
  toml: 'ini',
  text: 'plaintext',
  txt: 'plaintext',
};

/** The languages that we have registered one by one. All steps share the library. */
const singles = new WeakMap<HLJSApi, Map<string, LanguageFn>>();

/**
 * Where a language detects an inner one, as `http` does, a tie goes to the one that was registered
 * first. So ours are taken out, and come back in the library's own order.
 */
function loadAll(library: HLJSApi, load: Load): void {
  const ours = singles.get(library) ?? [];
  singles.delete(library);
  for (const [name] of ours) library.unregisterLanguage(name);
  load('highlight.js');
  // The user's code may have loaded it in the meantime, and it does not run twice.
  for (const [name, define] of ours)
    if (!library.getLanguage(name)) library.registerLanguage(name, define);
}

/** Gives the HTML of some code; `undefined` if its language is unknown. */
export function highlighter(load: Load): (code: string, language: string) => string | undefined {
  const registered = new Map<string, boolean>();

  /** Registers a language and those that it embeds. Returns whether that could be done one by one. */
  const register = (name: string, library: HLJSApi): boolean =>
    getOrMake(registered, name, () => {
      // Languages may embed each other.
      registered.set(name, true);
      if (!/^[a-z\d-]+$/.test(name)) return false;
      try {
        const define = load(`highlight.js/lib/languages/${name}`) as LanguageFn;
        if (!library.getLanguage(name)) {
          library.registerLanguage(name, define);
          getOrMake(singles, library, () => new Map<string, LanguageFn>()).set(name, define);
        }
        return embeddedIn(define(library)).every((inner) => register(inner, library));
      } catch {
        return false;
      }
    });

  return (code, language) => {
    const library = load('highlight.js/lib/core') as HLJSApi;
    const name = language.toLowerCase();
    const own = Object.hasOwn(ALIASES, name) ? ALIASES[name] : undefined;
    if (!register(own ?? name, library) || !library.getLanguage(name)) loadAll(library, load);
    return (
      library.getLanguage(name) && library.highlight(code, { language, ignoreIllegals: true }).value
    );
  };
}

/** The names under `subLanguage` anywhere in a grammar. An empty list means any language, and gives "*". */
function embeddedIn(grammar: object): string[] {
  const names: string[] = [];
  const parts = new Set([grammar]);
  for (const part of parts) {
    for (const [key, value] of Object.entries(part) as [string, unknown][]) {
      if (key === 'subLanguage') {
        const given = [value].flat().filter((one) => typeof one === 'string');
        names.push(...(given.length > 0 ? given : ['*']));
      } else if (typeof value === 'object' && value !== null) parts.add(value);
    }
  }
  return names;
}
