/** Tables as spreadsheets save them. Every value stays text. */
import { BuildError, codeOf, messageOf } from '../util/error';
import { objectOf } from '../util/key-order';
import { IN_THE_RED, numberIn, withNumberColumns, type DecimalSign } from '../util/number-columns';
import { count } from '../util/suggest';

export const TABLE_EXTENSIONS: readonly string[] = ['.csv', '.tsv'];

const NEVER_CLOSED = 'a quote in this row is never closed';

interface Row {
  cells: string[];
  line: number;
}

/** An object for each row, by the header. `text` has been decoded, so its lines end in `\n`. */
export function parseTable(text: string, path: string): Record<string, string>[] {
  // Excel may name the separator in a line of its own.
  const [hint = '', named] = /^"?sep=(.)"?(?=\n)/i.exec(text) ?? [];
  const body = text.slice(hint.length);
  const separator = named ?? separatorOf(body, path);
  const [header, ...rows] = rowsOf(body, separator, path);
  if (!header) return [];
  const names = header.cells.map((name) => name.trim());
  names.forEach((name, column) => {
    const where = { path, line: header.line };
    if (name === '' && rows.some(({ cells }) => cells[column]?.trim())) {
      throw new BuildError(`Column ${column + 1} has values, but no name in the header.`, {
        ...where,
        remedy: 'Name it. The first row must be the header, with no title above it.',
      });
    }
    if (name !== '' && names.indexOf(name) < column)
      throw new BuildError(`The header has "${name}" twice.`, { ...where, remedy: 'Rename one.' });
  });

  const signs = names.flatMap((name, column) => {
    const sign = decimalSignOf(
      rows.map(({ cells }) => cells[column] ?? ''),
      separator,
    );
    return sign ? [[name, sign]] : [];
  });
  const numberColumns = signs.length > 0 ? JSON.stringify(Object.fromEntries(signs)) : undefined;

  return rows.map(({ cells, line }) => {
    if (cells.length !== names.length) {
      throw new BuildError(
        `This row has ${count(cells.length, 'cell')}, but the header on line ${header.line} has ${names.length}.`,
        {
          path,
          line,
          remedy:
            names.length === 1
              ? 'The first row must be the header, with no title or fence above it.'
              : 'Give every row a cell for each column, and put a value that holds the separator in double quotes.',
        },
      );
    }
    // A spreadsheet saves the empty columns that someone once touched.
    const pairs = names.map((name, column) => [name, cells[column] ?? ''] as const);
    return withNumberColumns(objectOf(pairs.filter(([name]) => name !== '')), numberColumns);
  });
}

/**
 * `undefined` unless all the filled cells are numbers. Where either sign fits, as for 1,250, a comma is
 * the decimal sign in a table with semicolons: spreadsheets separate by those when it is.
 */
function decimalSignOf(column: string[], separator: string): DecimalSign | undefined {
  const cells = column.filter((cell) => cell !== '');
  // Then they are labels, such as (1) and (2).
  if (cells.every((cell) => IN_THE_RED.test(cell))) return undefined;
  const hasComma = cells.some((cell) => cell.includes(','));
  const signs: DecimalSign[] = !hasComma ? ['.'] : separator === ';' ? [',', '.'] : ['.', ','];
  return signs.find((sign) => cells.every((cell) => numberIn(cell, sign) !== undefined));
}

/** Without the rows whose cells are all empty. */
function rowsOf(body: string, delimiter: string, path: string): Row[] {
  const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');
  const rows: Row[] = [];
  let line = 1;
  let typedLines: string[] | undefined;
  try {
    parse(body, {
      delimiter,
      // Typed by hand, as "name, price": the spaces belong to the separator.
      ltrim: delimiter !== '\t' && isSpacedOut(body, delimiter),
      record_delimiter: '\n',
      relax_column_count: true,
      // A quote inside a value, as in 5" nail, is text.
      relax_quotes: true,
      on_record(cells: string[], { lines }) {
        if (lines > line) {
          const typed = (typedLines ??= body.split('\n')).slice(line - 1, lines).join('\n');
          if (cells.some((cell) => hasRunOn(cell, typed))) throw invalid(NEVER_CLOSED, path, line);
        }
        if (cells.some((cell) => cell.trim() !== '')) rows.push({ cells, line });
        line = lines + 1;
        return null;
      },
    });
  } catch (cause) {
    if (cause instanceof BuildError) throw cause;
    const reason = codeOf(cause) === 'CSV_QUOTE_NOT_CLOSED' ? NEVER_CLOSED : messageOf(cause);
    throw invalid(reason, path, line, cause);
  }
  return rows;
}

/**
 * With `relax_quotes`, csv-parse ends an unclosed quote at the next one, on whatever line, and leaves
 * both in the cell. `typed` is the row, where a cell that is meant to start with a quote has it doubled.
 */
function hasRunOn(cell: string, typed: string): boolean {
  return /^"[^\n]*\n/.test(cell) && !typed.includes(`"${cell.replaceAll('"', '""')}"`);
}

function invalid(reason: string, path: string, line: number, cause?: unknown): BuildError {
  const remedy = 'Put a value that holds a quote in double quotes, and write that quote twice.';
  return new BuildError(`Invalid CSV: ${reason}.`, { path, line, remedy, cause });
}

function isSpacedOut(text: string, separator: string): boolean {
  const [, ...later] = (/^.*\S.*/m.exec(text)?.[0] ?? '').split(separator);
  return later.length > 0 && later.every((name) => name.startsWith(' '));
}

/** Of those in the header, the one that most rows have just as often; in a tie, the commonest. */
function separatorOf(text: string, path: string): string {
  if (/\.tsv$/i.test(path)) return '\t';
  const lines = text
    .slice(0, 65_536)
    .replace(/(?<=^|[,;\t\n])"(?:[^"]|"")*"/g, 'x')
    .split('\n', 20)
    .filter((line) => /[^,;\s]/.test(line));
  const scores = [',', ';', '\t'].map((separator) => {
    const [first = 0, ...rest] = lines.map((line) => line.split(separator).length - 1);
    const agreeing = first === 0 ? -1 : rest.filter((amount) => amount === first).length;
    return { separator, first, agreeing };
  });
  return scores.sort((a, b) => b.agreeing - a.agreeing || b.first - a.first)[0]?.separator ?? ',';
}
