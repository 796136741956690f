/** What follows a fence's language: a title, lines to mark, and line numbers. */
import type { Mistake } from '../syntax/notes';

export interface Settings {
  title?: string;
  /** For each line, 1 if it is marked. */
  isMarked: Uint8Array;
  /** The number of the first line, if the lines are numbered. */
  firstNumber?: number;
  /** The text without the settings that were read. */
  rest: string;
  mistake?: Omit<Mistake, 'typed'>;
}

/** A `name=value`, or line numbers in braces. A value is taken whole, whatever is in it. */
const SETTING =
  /(?<![\w-])([\w-]+)=(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|(\[[^[\]]*\]|[^\s,}]*))|\{ *(\d[^{}]*)(\}?)/g;
/** As MkDocs, Hugo, Docusaurus, VitePress and Pandoc ask for numbers; or a value to step over. */
const NUMBERS =
  /(?:[:.]|(?<![\w=-]))(linenums|linenos|linenostart|showLineNumbers|line-numbers|numberLines|startFrom)(?![\w.-])(=(?:"[^"]*"|'[^']*'|\w+)|\{\d+\})?|"[^"]*"|'[^']*'/gi;
const LINES_REMEDY = 'Write the lines as {1,3-4} or hl_lines="1 3-4". The first line is 1.';

export function readNumbers(settings: Settings): void {
  let isOn = false as boolean;
  let first = 1;
  settings.rest = settings.rest.replace(NUMBERS, (whole, name?: string, value?: string) => {
    if (name === undefined) return whole;
    first = Number(/\d{1,9}/.exec(value ?? '')?.[0] ?? first);
    if (!/start/i.test(name)) isOn = !value?.includes('false');
    return ' ';
  });
  if (isOn) settings.firstNumber = first;
}

export function readTitleAndMarks(settings: Settings): void {
  const warn = (message: string, remedy = LINES_REMEDY): void => {
    settings.mistake ??= { message, remedy };
  };
  const ranges: string[] = [];
  settings.rest = settings.rest.replace(SETTING, (whole, ...groups: (string | undefined)[]) => {
    const [name, double, single, bare, numbers, brace] = groups;
    const value = double?.replace(/\\"/g, '"') ?? single ?? bare ?? '';
    if (name !== undefined && name !== 'title' && name !== 'hl_lines') return whole;
    if (/^["']/.test(bare ?? ''))
      warn(`The value of "${name}" has no closing quote.`, `Write it as ${name}="…".`);
    else if (brace === '') warn('These line numbers have no closing brace.');
    else if (name === 'title') settings.title = value;
    else ranges.push(...((numbers ?? value).replace(/ ?- ?/g, '-').match(/[^\s,"'[\]]+/g) ?? []));
    return '';
  });

  const count = settings.isMarked.length;
  for (const range of ranges) {
    const [first = 0, last = first] = /^\d+(?:-\d+)?$/.test(range)
      ? range.split('-').map(Number)
      : [];
    if (first < 1 || last < first) warn(`"${range}" is no line number or range of lines.`);
    else {
      if (last > count) warn(`This code has no line ${last}: it ends at line ${count}.`);
      settings.isMarked.fill(1, first - 1, last);
    }
  }
}
