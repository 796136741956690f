/** What we add to marked: the languages of code, highlighting, and link references that every page has. */
import type { MarkedExtension, Tokens } from 'marked' with { 'resolution-mode': 'import' };
import { foldLabel, loadMarked } from '../../../formats/markdown';
import { escapeHtml } from '../../../util/escape';
import { languageOf } from './code/language';
import type { Load } from './highlighter';
import type { MarkdownParams } from './params';

export type Refs = Readonly<Record<string, string>>;

/** marked takes a fence's first word for its language, which may be `rust,ignore`. */
export const languages: MarkedExtension = {
  renderer: {
    code(token) {
      const { Renderer } = loadMarked();
      const lang = languageOf(token.lang ?? '');
      return (
        lang !== undefined && (Renderer.prototype.code.call(this, { ...token, lang }) as string)
      );
    },
  },
};

export function highlighting(
  highlight: NonNullable<MarkdownParams['highlight']>,
  load: Load,
): MarkedExtension {
  const { highlighter } = require('./highlighter') as typeof import('./highlighter');
  const byLibrary = highlighter(load);
  const colour = (code: string, language: string): unknown => {
    if (typeof highlight !== 'function') return language && byLibrary(code, language);
    // Most highlighters know their languages in lower case, but a function may go by the name as typed.
    const lower = language.toLowerCase();
    return highlight(code, lower) || (lower !== language && highlight(code, language));
  };
  const code = ({ text, lang = '' }: Tokens.Code): string | false => {
    const language = languageOf(lang) ?? /^[^\s{]*/.exec(lang)?.[0] ?? '';
    const html: unknown = colour(text, language);
    if (!html) return false;
    if (typeof html !== 'string')
      throw new Error('"highlight" must return text, and cannot be async.');
    if (html.startsWith('<pre')) return `${html}\n`;
    const classes = [
      highlight === true && 'hljs',
      language && `language-${escapeHtml(language)}`,
    ].filter(Boolean);
    return `<pre><code${classes.length > 0 ? ` class="${classes.join(' ')}"` : ''}>${html}\n</code></pre>\n`;
  };
  return { renderer: { code } };
}

/** Adds the references in the parse option `refs` to a page's own, which win. */
export function globalRefs(): MarkedExtension {
  const filled = new WeakSet<object>();
  return {
    tokenizer: {
      reflink(_, links) {
        if (filled.has(links)) return false;
        filled.add(links);
        for (const [name, href] of Object.entries((this.options as { refs?: Refs }).refs ?? {})) {
          links[foldLabel(name)] ??= { href, title: null };
        }
        return false;
      },
    },
  };
}
