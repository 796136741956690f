/** marked-footnote, with names that match as those of links do, and ids that do not clash. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { foldLabel } from '../../../formats/markdown';

interface Note {
  label: string;
  refs: { label: string }[];
}

/** A text's first token: all its notes, and those that are referred to. */
interface Notes {
  rawItems: Note[];
  items: Note[];
}

/** It keeps count from one text to the next, so a new one serves one text. */
export function footnotes(): marked.MarkedExtension {
  return mended((require('marked-footnote') as () => marked.MarkedExtension)());
}

/** Whether a pack of extensions is marked-footnote. */
export function isFootnotes({ extensions, walkTokens }: marked.MarkedExtension): boolean {
  const names = extensions?.map(({ name }) => name).join();
  return walkTokens !== undefined && names === 'footnote,footnoteRef,footnotes';
}

export function mended(pack: marked.MarkedExtension): marked.MarkedExtension {
  const [note, ref, list] = pack.extensions as [
    marked.TokenizerExtension,
    marked.TokenizerExtension,
    marked.RendererExtension,
  ];
  let lexer: object | undefined;
  /** The first note of each name. */
  let exact = new Map<string, Note>();
  let folded = new Map<string, string>();

  const readNote: marked.TokenizerExtensionFunction = function (source, tokens) {
    if (lexer !== this.lexer) {
      [lexer, exact, folded] = [this.lexer, new Map<string, Note>(), new Map<string, string>()];
      // Only this tells it that a text is over, and a text that failed never got so far.
      void pack.walkTokens?.({ type: 'space', raw: '' });
    }
    const token = note.tokenizer.call(this, source, tokens);
    if (!token) return undefined;
    const label = token.label as string;
    if (!exact.has(label)) exact.set(label, token as unknown as Note);
    if (!folded.has(foldLabel(label))) folded.set(foldLabel(label), label);
    return token;
  };

  const readRef: marked.TokenizerExtensionFunction = function (source, tokens) {
    const [raw, typed] = /^\[\^([^\]\n]+)\]/.exec(source) ?? [];
    if (typed === undefined) return undefined;
    const label = exact.has(typed) ? typed : folded.get(foldLabel(typed));
    const found = label === undefined ? undefined : exact.get(label);
    if (!found || lexer !== this.lexer) return undefined;

    // It searches all notes for each reference, so it is shown only this one.
    const all = this.lexer.tokens[0] as unknown as Notes;
    const isUsed = found.refs.length > 0;
    const only: Notes = { rawItems: [found], items: isUsed ? [found] : [] };
    const view = { lexer: { tokens: [only] } } as unknown as marked.TokenizerThis;
    if (!isUsed) all.items.push(found);
    const token = ref.tokenizer.call(view, `[^${label}]`, tokens);
    return token && Object.assign(token, { raw });
  };

  return {
    ...pack,
    extensions: [{ ...note, tokenizer: readNote }, { ...ref, tokenizer: readRef }, list],
    walkTokens(token) {
      if (token.type === 'footnotes') rename(token.items as Note[]);
      return pack.walkTokens?.call(this, token);
    },
  };
}

/** Ids are made from names, so "label" would get that of the heading, and "ref-1" that of a reference. */
function rename(notes: Note[]): void {
  const taken = new Set(['label']);
  for (const note of notes) {
    const idsFor = (label: string): string[] => [
      label,
      ...note.refs.map((_, index) => (index === 0 ? `ref-${label}` : `ref-${label}-${index + 1}`)),
    ];
    // The name goes into an attribute unescaped.
    let label = note.label.replaceAll('"', "'");
    while (idsFor(label).some((id) => taken.has(id))) label += '-note';
    for (const id of idsFor(label)) taken.add(id);
    for (const one of [note, ...note.refs]) one.label = label;
  }
}
