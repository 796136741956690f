/** Gives each fence that includes a file its text, from the parse option `code`. */
import type * as marked from 'marked' with { 'resolution-mode': 'import' };
import { eachToken } from '../../../../formats/markdown';
import { CODE_MARK } from '../shortcodes/marks';

export const includedCode: marked.MarkedExtension = {
  hooks: {
    processAllTokens(tokens) {
      const { code = [] } = this.options as { code?: string[] };
      eachToken(tokens, (token) => {
        const fence = token as marked.Tokens.Code;
        const [mark, number] = (token.type === 'code' && CODE_MARK.exec(fence.lang ?? '')) || [];
        if (mark === undefined) return;
        fence.text = code[Number(number)] ?? '';
        fence.lang = fence.lang?.replace(mark, '').trim();
        fence.raw = fence.raw.replace(mark, '');
      });
      return tokens;
    },
  },
};
