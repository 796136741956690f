/** Lists of attributes in braces: where they may stand, and which element each is for. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { escapeHtml } from '../../../../util/escape';
import { readList, withAttributes } from './attribute-list';
import { warning } from './notes';
import { keepAltPlain, listsIn, type Token } from './tree';

const BRACES = /^\{[^{}\n]+\}/;
const OWN_LINE = /^ {0,3}(\{[^{}\n]+\})[ \t]*(?:\n|$)/;
/** Braces that can hardly be meant as text. */
const MEANT = /^\{(?::|[.#][\p{L}_])/u;
/** Braces at the end of a text. The guard may have put a loop's tags after them (see items.ts). */
const AT_END = /\{[^{}\n]+\}(?: zqx*\d+[pa]zqx*)*\s*$/;
/** What would be a class or an id has a comma or a bar, as in `photo{.jpg,.png}`. */
const CHOICES = /[{:\s][.#][^\s,|=]*[,|]/;
/** A value, or a part of a class such as `grid-cols-[1fr,2fr]`. */
const ENCLOSED = /"[^"]*"|'[^']*'|\[[^[\]]*\]|\([^()]*\)/g;
const LONGEST = 1000;
const SPANS = ['link', 'image', 'wikiLink'];

export const attributes: marked.MarkedExtension = {
  extensions: [
    { name: 'attributeLine', level: 'block', tokenizer: ownLine, renderer: unused },
    { name: 'attributeList', level: 'inline', start: atEnd, tokenizer: inText, renderer: unused },
    {
      name: 'attributedBlock',
      renderer({ tokens = [], list }) {
        return withAttributes(this.parser.parse(tokens), list as string);
      },
    },
    {
      name: 'attributedSpan',
      renderer({ tokens = [], list }) {
        return withAttributes(this.parser.parseInline(tokens), list as string);
      },
    },
  ],
  renderer: {
    image: keepAltPlain,
    listitem(item) {
      const { list, ...plain } = item as typeof item & { list?: string };
      return list === undefined ? false : withAttributes(this.listitem(plain), list);
    },
  },
  hooks: {
    processAllTokens(tokens) {
      attach(tokens);
      return tokens;
    },
  },
};

function isList(typed: string): boolean {
  if (CHOICES.test(typed.replace(ENCLOSED, ''))) return false;
  return MEANT.test(typed) || (/[.#=]/.test(typed) && readList(typed) !== undefined);
}

function ownLine(source: string): Token | undefined {
  const [raw = '', list] = OWN_LINE.exec(source) ?? [];
  return list !== undefined && isList(list) ? { type: 'attributeLine', raw, list } : undefined;
}

/** marked asks at each piece of a text, so this looks at the text's end alone. */
function atEnd(source: string): number | undefined {
  if (!/[}qx\s]/.test(source.slice(-1))) return undefined;
  const tail = source.slice(-LONGEST);
  const at = tail.search(AT_END);
  return at === -1 ? undefined : source.length - tail.length + at;
}

function inText(this: marked.TokenizerThis, source: string, tokens: Token[]): Token | undefined {
  if (!source.startsWith('{') || this.lexer.state.inRawBlock) return undefined;
  const [list] = BRACES.exec(source) ?? [];
  if (list === undefined || !isList(list)) return undefined;
  const before = tokens.at(-1);
  if (before && SPANS.includes(before.type) && readList(list)) {
    tokens.pop();
    return { type: 'attributedSpan', raw: list, list, tokens: [before] };
  }
  const isLast = atEnd(source) === 0;
  if (!isLast && !SPANS.includes(before?.type ?? '')) return undefined;
  return { type: 'attributeList', raw: list, list, isLast };
}

/** Braces that went to no element are shown as typed. */
function unused({ type, list }: Token): string {
  const typed = list as string;
  const text = type === 'attributeLine' ? `<p>${escapeHtml(typed)}</p>\n` : escapeHtml(typed);
  if (!MEANT.test(typed)) return text;
  const [message, remedy] = readList(typed)
    ? [
        'These attributes belong to no element.',
        'Put them right after a link, an image or a block.',
      ]
    : ['These attributes cannot be read.', 'Write them as {#id .class name="value"}.'];
  return warning({ typed, message, remedy: `${remedy} For a brace as text, write \\{.` }) + text;
}

/** Gives the lists among some blocks, and inside them, to their elements. */
function attach(blocks: Token[], item?: Token): void {
  const give = (index: number, list: string): void => {
    const block = blocks[index] as Token;
    // The text of a tight list's item has no element but the item's.
    if (item && block.type === 'text') item.list = merged(item.list as string | undefined, list);
    else blocks[index] = { type: 'attributedBlock', raw: block.raw, list, tokens: [block] };
  };
  const takes = (block?: Token): boolean =>
    block !== undefined &&
    !/^(?:space|html|def|checkbox|footnotes?|containerLine|attributeLine)$/.test(block.type) &&
    // What a shortcode gives is not known yet.
    !block.isCall &&
    (block.type !== 'text' || item !== undefined);

  blocks.forEach((block, index) => {
    if (/^(?:heading|paragraph|text|term)$/.test(block.type)) {
      const list = takes(block) ? takeFromText(block) : undefined;
      if (list !== undefined) give(index, list);
    } else if (block.type === 'meaning') {
      attach(block.tokens ?? [], block);
      if (block.list !== undefined) give(index, block.list as string);
    } else {
      const list = takeFromBelow(block);
      if (block.type === 'list')
        for (const one of block.items as Token[]) attach(one.tokens ?? [], one);
      else if (block.type !== 'table') for (const inner of listsIn(block)) attach(inner);
      if (list !== undefined) give(index, list);
    }
  });
  blocks.forEach((line, index) => {
    if (line.type !== 'attributeLine' || !readList(line.list as string)) return;
    const above = blocks[index - 1]?.type === 'space' ? index - 2 : index - 1;
    const below = line.raw.endsWith('\n\n') ? -1 : index + 1;
    const owner = [index - 1, below, above].find((at) => takes(blocks[at]));
    if (owner === undefined) return;
    give(owner, line.list as string);
    blocks[index] = { type: 'space', raw: line.raw };
  });
}

function merged(first: string | undefined, second: string): string {
  return first === undefined ? second : `${first.slice(0, -1)} ${second.replace(/^\{:?/, '')}`;
}

/** Removes and gives the list that ends a block's text. */
function takeFromText({ type, tokens = [] }: Token): string | undefined {
  const at = tokens.findLastIndex((token) => token.type === 'attributeList');
  const [before, last] = [tokens[at - 1], tokens[at]] as (Token | undefined)[];
  const list = last?.list as string;
  if (!before || !last?.isLast || !readList(list)) return undefined;
  // A sentence may well end in "{x=1}".
  const isApart = before.type === 'br' || /\n[ \t]*$/.test(before.raw.slice(-9));
  if (type !== 'heading' && !isApart && !/^\{ *[:.#]/.test(list)) return undefined;
  if (before.type === 'text') before.text = (before.text as string).trimEnd();
  if (before.type === 'br') tokens.splice(at - 1, 2);
  else tokens.splice(at, 1);
  return list;
}

/** marked takes a line right below a table, a list or a quote for more of it. This takes it back. */
function takeFromBelow(block: Token): string | undefined {
  if (!/^(?:table|list|blockquote)$/.test(block.type)) return undefined;
  const raw = block.raw.trimEnd();
  const [, list] = /^ ?(\{[^{}\n]+\})$/.exec(raw.slice(raw.lastIndexOf('\n') + 1)) ?? [];
  if (list === undefined || !isList(list) || !readList(list)) return undefined;
  if (block.type === 'table') return (block.rows as unknown[]).pop() ? list : undefined;

  for (let inner: Token | undefined = block; inner;) {
    if (inner.type === 'paragraph' || inner.type === 'text') return takeFromText(inner);
    const tokens: Token[] = listsIn(inner).at(-1) ?? [];
    const at = tokens.findLastIndex(({ type }) => type !== 'space');
    inner = tokens[at];
    if (inner?.type === 'attributeLine') return tokens.splice(at, 1)[0]?.list as string;
  }
  return undefined;
}
