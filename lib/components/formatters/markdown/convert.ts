/** Markdown to HTML. It knows nothing of the build, so a worker thread runs the very same code. */
import type { Marked, MarkedExtension, Token } from 'marked' with { 'resolution-mode': 'import' };
import type { Awaitable } from '../../../component';
import { lex } from '../../../formats/markdown';
import { hasOpener, type TagSyntax } from '../../../kit/tags';
import { andThen } from '../../../util/awaitable';
import { getOrMake } from '../../../util/values';
import { escapedEntities } from './escaped-entities';
import { globalRefs, highlighting, languages, type Refs } from './extensions';
import { footnotes, isFootnotes } from './footnotes';
import type { Guarded } from './guard';
import { LITERAL } from './guard/tags';
import type { Load } from './highlighter';
import { makeMarked, packsOf } from './marked';
import type { MarkdownParams, Place } from './params';
import { extensionsFor, syntaxIn, syntaxOn } from './syntax';

export interface Job {
  markdown: string;
  /** Set if swig will run the result. */
  syntax?: TagSyntax;
  refs?: Refs;
  /** What its fences include. */
  code?: string[];
  /** For the param `render`. */
  place?: Place;
}

export interface Converter {
  (job: Job): Awaitable<string>;
  /** Only reads a text, to tell what is code in it. With `syntax`, its tags are left out. */
  lex: (markdown: string, syntax?: TagSyntax) => Token[];
}

export function converter(params: MarkdownParams, load: Load): Converter {
  const ours: MarkedExtension[] = [escapedEntities, languages];
  if (params.highlight) ours.push(highlighting(params.highlight, load));
  if (params.globalRefs) ours.push(globalRefs());
  const formulas: MarkedExtension[] = [];
  if (params.math) {
    const { math } = require('./math') as typeof import('./math');
    formulas.push(math(params.math === true ? {} : params.math, load));
  }
  const on = syntaxOn(params);
  const theirs = packsOf(params);
  const hasOwnNotes = theirs.some(isFootnotes);

  const made = new Map<string, Marked>();
  const markedFor = (text: string, use: string, given: MarkdownParams, notes?: boolean): Marked => {
    const hasMath = formulas.length > 0 && text.includes('$');
    const added = syntaxIn(text, on);
    const packs = (): MarkedExtension[] => [
      ...ours,
      ...extensionsFor(added, params),
      ...(hasMath ? formulas : []),
    ];
    if (notes && text.includes('[^')) return makeMarked(given, [...packs(), footnotes()]);
    return getOrMake(made, `${use} ${hasMath} ${added.join()}`, () => makeMarked(given, packs()));
  };

  // An extension may count what it reads, so the guard, which reads a text ahead of the real parse,
  // goes without the user's. It takes only those that can change what is code.
  const single = theirs.flatMap((pack) => (isFootnotes(pack) ? [] : (pack.extensions ?? [])));
  const tokenizers = theirs.flatMap(({ tokenizer }) => (tokenizer ? { tokenizer } : []));
  const withOnly = (takesBlocks: boolean): MarkdownParams => ({
    ...params,
    hooks: undefined,
    extensions: [
      ...tokenizers,
      ...single.filter(
        (one) =>
          LITERAL.includes(one.name) || (takesBlocks && 'level' in one && one.level === 'block'),
      ),
    ],
  });
  const forGuard = { plain: withOnly(false), indented: withOnly(true) };
  const lexWith = (use: keyof typeof forGuard, text: string): Token[] =>
    lex(text, markedFor(text, use, forGuard[use], hasOwnNotes || params.footnotes).defaults);

  const guarded = (markdown: string, syntax: TagSyntax | undefined): Guarded => {
    if (!syntax) return { markdown, restore: (html) => html };
    const isIndented = (line: string): boolean =>
      /^[ >]*(?: {4}|\t)/.test(line) && hasOpener(line, syntax);
    const use = single.length > 0 && markdown.split('\n').some(isIndented) ? 'indented' : 'plain';
    const options = {
      syntax,
      tagsInCode: params.tagsInCode,
      lex: (text: string) => lexWith(use, text),
    };
    const { guard } = require('./guard') as typeof import('./guard');
    if (!params.attributes || !markdown.includes('{#')) return guard(markdown, options);
    const { guardBesideIds } = require('./guard/comments') as typeof import('./guard/comments');
    return guardBesideIds(markdown, options);
  };

  const convert = ({ markdown, syntax, refs, code, place = {} }: Job): Awaitable<string> => {
    const hidden = guarded(markdown, syntax);
    const text = hidden.markdown;
    const html = params.render
      ? params.render(text, place)
      : markedFor(text, 'parse', params, params.footnotes && !hasOwnNotes).parse(
          text,
          (refs ?? code) && ({ refs, code } as object),
        );
    return andThen(html, (one) => hidden.restore(one));
  };
  return Object.assign(convert, {
    lex: (markdown: string, syntax?: TagSyntax) =>
      lexWith('plain', guarded(markdown, syntax).markdown),
  });
}
