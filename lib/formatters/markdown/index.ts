import type { Awaitable, Component, Site } from '../../component';
import { andThen } from '../../text/awaitable';
import { optsOut, syntaxAhead, type TagSyntax } from '../../text/tags';
import { guard } from './guard';
import { makeMarked } from './marked';
import { PARAM_KINDS, type MarkdownParams } from './params';

export type { MarkdownParams };

/** Turns Markdown into HTML, leaving template tags for a later swig step to run. */
export const markdown: Component<MarkdownParams> = {
  params: PARAM_KINDS,

  format(content, context, params, site) {
    const syntax = optsOut(context, site) ? undefined : syntaxAhead(site);
    const key = syntax ? Object.values(syntax).join(' ') : '';
    return site.remember(`${key}\n${content}`, () => render(content, syntax, params, site));
  },
};

function render(
  content: string,
  syntax: TagSyntax | undefined,
  params: MarkdownParams,
  site: Site,
): Awaitable<string> {
  const marked = site.once(params, 'marked', () => makeMarked(params));
  if (!syntax) return marked.parse(content);
  const guarded = guard(content, {
    syntax,
    tagsInCode: params.tagsInCode,
    lex: (text) => marked.lexer(text),
  });
  return andThen(marked.parse(guarded.markdown), (html) => guarded.restore(html));
}
