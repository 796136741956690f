import type { MarkedExtension } from 'marked' with { 'resolution-mode': 'import' };
import type { ParamKinds } from '../../component';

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

export interface MarkdownParams extends MarkedOptions {
  /** Marked's extensions: single tokenizers and renderers, or whole packs as `marked.use` takes them. */
  extensions?: (NonNullable<MarkedExtension['extensions']>[number] | MarkedExtension)[];
  /** Run the template tags in code spans and code blocks too. */
  tagsInCode?: boolean;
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
};
