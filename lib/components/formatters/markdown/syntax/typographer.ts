/** Curly quotes, dashes and the ellipsis. It changes the text tokens, which marked then escapes as ever. */
import { onProse, type Piece } from './prose';

const MARKS = /["']|--|\.\.\./;
/** An address, which stays as it is; or else what may change. */
const CANDIDATE = /(?:(?<=\w):\/\/|\bwww\.)[^\s"<>]*[^\s"'<>.]|["']|-{2,}|\.{3,}/g;
const BEFORE_WORD = /[\s([{<“‘«„–—/=-]/;
const AFTER_WORD = /[\s)\]}>.,;:!?…’”]/;
/** Words whose first letters are left out. */
const ELISION = /^(?:\d\d(?:s|(?![\w'])(?! \w+'))|(?:tis|twas|em|til|cause)\b(?!')|n\b)/i;

export const typographer = onProse(MARKS, typeset);

function typeset(pieces: Piece[]): void {
  let last = ' ';
  let isQuoting = false;
  pieces.forEach((piece, index) => {
    const { text, token } = piece;
    if (token) {
      let previous = { end: 0, char: last };
      token.text = piece.text = text.replace(CANDIDATE, (typed, at: number) => {
        const end = at + typed.length;
        const before = at === previous.end ? previous.char : text.charAt(at - 1);
        const after = text.slice(end, end + 12) || (pieces[index + 1]?.text.charAt(0) ?? ' ');
        const result = characterFor(typed, before, after, isQuoting);
        if (typed === '"') isQuoting = result === '“';
        previous = { end, char: result.slice(-1) };
        return result;
      });
    }
    last = piece.text.slice(-1);
  });
}

function characterFor(typed: string, before: string, after: string, isQuoting: boolean): string {
  const startsWord = BEFORE_WORD.test(before);
  const next = after.charAt(0);
  switch (typed) {
    case '...':
      return '…';
    case '---':
      return '—';
    case '--': {
      const isFlag = /[\s([{“‘/|=,`]/.test(before) && /\p{L}/u.test(next);
      const isArrow = /[<!]/.test(before) || next === '>';
      return isFlag || isArrow ? typed : '–';
    }
    case "'": {
      const opens =
        startsWord && !/\s/.test(next) && !(/[–—-]/.test(before) && AFTER_WORD.test(next));
      return opens && !ELISION.test(after) ? '‘' : '’';
    }
    case '"':
      if (/[\s([{]/.test(before) && !/\s/.test(next)) return '“';
      if (!startsWord && AFTER_WORD.test(next)) return '”';
      return isQuoting || (/\d/.test(before) && !startsWord) ? '”' : '“';
    default:
      return typed;
  }
}
