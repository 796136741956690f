/**
 * A table's cells are text, but a column in which all are numbers sorts as numbers. Each row names those
 * columns under a hidden key, so that a view notes the read, and a row keeps them in any list that it is
 * put in. Our code that copies or hashes data takes the key along.
 */
const KEY = '(number columns)';

export type DecimalSign = '.' | ',';

/** The decimal sign of each such column by its name, as JSON. */
export function numberColumnsOf(row: object): string | undefined {
  return Object.hasOwn(row, KEY) ? (row as { [KEY]: string })[KEY] : undefined;
}

export function withNumberColumns<T extends object>(row: T, columns: string | undefined): T {
  return columns === undefined ? row : Object.defineProperty(row, KEY, { value: columns });
}

const NUMERALS = {
  '.': /^[-+]?(?=\.?\d)(?:\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+)(?:\.\d*)?(?:e[-+]?\d+)?$/i,
  ',': /^[-+]?(?=,?\d)(?:\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d*)?(?:e[-+]?\d+)?$/i,
};

/** Below zero as accountants write it: `(5)` or `5-`. */
export const IN_THE_RED = /^\s*\((.*)\)\s*$|^(.*)-\s*$/;

/**
 * The number that a cell shows, perhaps with its thousands set apart, or with a currency or percent
 * sign. A long whole one stays exact.
 */
export function numberIn(cell: string, sign: DecimalSign): number | bigint | undefined {
  const text = cell
    .replace(/[\uFF01-\uFF5E\s]/g, (wide) => wide.normalize('NFKC'))
    .replace(/ ?(?:\p{Sc}|%) ?/u, '')
    .replace(IN_THE_RED, '-$1$2')
    .replace('−', '-')
    .trim();
  if (!NUMERALS[sign].test(text)) return undefined;
  const plain = text.replace(/[., '’]/g, (mark) => (mark === sign ? '.' : ''));
  return /^-?\d{16,}$/.test(plain) ? BigInt(plain) : Number(plain);
}
