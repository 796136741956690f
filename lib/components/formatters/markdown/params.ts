import type { MarkedExtension } from 'marked' with { 'resolution-mode': 'import' };
import type { Awaitable, ParamKinds } from '../../../component';

type MarkedOptions = Pick<
  MarkedExtension,
  | 'async'
  | 'breaks'
  | 'gfm'
  | 'hooks'
  | 'pedantic'
  | 'renderer'
  | 'silent'
  | 'tokenizer'
  | 'walkTokens'
>;

/** Where a text comes from. */
export interface Place {
  /** The page's source, if it has one. */
  path?: string;
  /** The key path of a value that `keys` names. The page's content has none. */
  key?: string;
}

export interface MarkdownParams extends MarkedOptions {
  /** Marked's extensions: single tokenizers and renderers, or whole packs as `marked.use` takes them. */
  extensions?: (NonNullable<MarkedExtension['extensions']>[number] | MarkedExtension)[];
  /** Run the template tags in code spans and code blocks too. */
  tagsInCode?: boolean;
  /** `true` for highlight.js; or a function that gives a code block's HTML, or nothing for plain. */
  highlight?: boolean | ((code: string, language: string) => string | undefined);
  /** Render `$…$` and `$$…$$` with KaTeX. An object is KaTeX's options, such as `macros`. */
  math?: boolean | Record<string, unknown>;
  /** Read `[^name]` as a footnote. */
  footnotes?: boolean;
  /** Read `> [!NOTE]`, and `:::tip` … `:::`, as a box with a title. */
  alerts?: boolean;
  /** Read `{#id .class name="value"}` after a heading, a link, an image or a block. */
  attributes?: boolean;
  /** Read `title="a.js"` and `{1,3-4}` after a code fence, as a caption and lines to mark. */
  codeTitles?: boolean;
  /** Read a line that starts with `: ` as the meaning of the term above it. */
  definitionLists?: boolean;
  /** Curly quotes, dashes and ellipses in prose. */
  typographer?: boolean;
  /** Read `[[Name]]` as a link to the page with that source name, id or title. */
  wikiLinks?: boolean;
  /** Read `::: tabs` around `::: tab Title` blocks, and `::: code-group` around fences. */
  tabs?: boolean;
  /** Read `::: details`, `> [!NOTE]-` and `> [!NOTE]+` as a box that folds. */
  folding?: boolean;
  /** Make a figure of an image that is alone in its paragraph and has a title. */
  figures?: boolean;
  /** Mark a `mermaid` fence for Mermaid to draw in the browser. */
  diagrams?: boolean;
  /** Number the lines of a fence that asks for it, as with `linenums="5"`. */
  lineNumbers?: boolean;
  /** Read `:pear:` as an emoji. */
  emoji?: boolean;
  /** Read Markdown inside an element that has the attribute `markdown`. */
  inHtml?: boolean;
  /** Read `==mark==`, `^sup^`, `~sub~`, `++ctrl+c++` and abbreviations. */
  marks?: boolean;
  /** Let emphasis start and end at punctuation in Chinese, Japanese and Korean. */
  cjk?: boolean;
  /** Run calls like `{{< figure src="a.jpg" >}}`, and includes. A folder, or a list of them, adds your own. */
  shortcodes?: boolean | string | string[];
  /** Key paths in the context whose text is rendered too. `*` stands for every key or item. */
  keys?: string | string[];
  /** Run the template tags in the values of `keys` too. */
  tagsInKeys?: boolean;
  /** Link references for every page, or the key path of such an object in the context. */
  globalRefs?: Record<string, string> | string;
  /** Another Markdown engine. */
  render?: (markdown: string, place: Place) => Awaitable<string>;
}

export const PARAM_KINDS: ParamKinds<MarkdownParams> = {
  async: 'boolean',
  breaks: 'boolean',
  gfm: 'boolean',
  hooks: 'object',
  pedantic: 'boolean',
  renderer: 'object',
  silent: 'boolean',
  tokenizer: 'object',
  walkTokens: 'function',
  extensions: 'list',
  tagsInCode: 'boolean',
  highlight: ['boolean', 'function'],
  math: ['boolean', 'object'],
  footnotes: 'boolean',
  alerts: 'boolean',
  attributes: 'boolean',
  codeTitles: 'boolean',
  definitionLists: 'boolean',
  typographer: 'boolean',
  wikiLinks: 'boolean',
  tabs: 'boolean',
  folding: 'boolean',
  figures: 'boolean',
  diagrams: 'boolean',
  lineNumbers: 'boolean',
  emoji: 'boolean',
  inHtml: 'boolean',
  marks: 'boolean',
  cjk: 'boolean',
  shortcodes: ['boolean', 'string', 'list'],
  keys: ['string', 'list'],
  tagsInKeys: 'boolean',
  globalRefs: ['object', 'string'],
  render: 'function',
};
