import { hash, toHex } from './hash';

/** Latin letters that Unicode does not take apart into a base letter and an accent. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ł: 'l',
  ħ: 'h',
  ı: 'i',
};

/** Lower case, words joined by `-`, no accents on Latin letters, other scripts kept; never empty. */
export function slugify(text: string, lower = true): string {
  if (lower && /^[a-z\d]+(?:[ -][a-z\d]+)*$/i.test(text))
    return text.toLowerCase().replaceAll(' ', '-');
  const plain = text.normalize('NFKD');
  const slug = (lower ? plain.toLowerCase() : plain)
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, '')
    .normalize('NFC')
    .replace(/[ßæœøđðþłħı]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(/['’]|\uFE0F/gu, '')
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, '-')
    .replace(/^-|-$/g, '');
  return slug || shortHash(text);
}

/** A name for a file of our own that is readable, and differs whenever `text` does. */
export function fileNameFor(text: string): string {
  return `${text.replace(/\W+/g, '-').replace(/^-|-$/g, '').slice(-40) || 'root'}-${shortHash(text)}`;
}

/** Eight hexadecimal digits. */
export function shortHash(data: string | Uint8Array): string {
  return toHex(hash(data)).slice(0, 8);
}
