/** The language of a fence, which each tool has its own way to write. */

const FIRST_WORD = /^\.?([a-z][\w+#.-]*)(?=[\s,:{[]|$)/i;
/** Pandoc's `{.python}` and `{#id .python}`, and R Markdown's `{r}`. */
const IN_BRACES = /^\{ *(?:(?:#\S+ +)?\.|(?=[a-z]\w*[\s,}]))([a-z][\w+#-]*)/i;

/** Without what follows it. `undefined` if `info` does not start like a language. */
export function languageOf(info: string): string | undefined {
  return (FIRST_WORD.exec(info) ?? IN_BRACES.exec(info))?.[1];
}
