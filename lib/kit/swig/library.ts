/**
 * The parts of swig-templates that we use, with their types. Its `Swig` class is not among them: it
 * keeps filters and tags in tables that the whole process shares, and caches by file name alone.
 * These files are not its documented interface, so package.json pins its exact version.
 */

export type AnyFilter = ((input: unknown, ...args: unknown[]) => unknown) & {
  safe?: boolean;
  /** Set on the user's, which may return a promise. */
  mayWait?: boolean;
};

export interface Token {
  type: number;
  match: string;
}

/** Turns the tokens of one tag into pieces of JavaScript, in `out`. */
export interface TokenParser {
  out: string[];
  /** Its last item is where in `out` a filter's call is put. */
  filterApplyIdx: number[];
  parseToken(token: Token): void;
  checkMatch(path: string[]): string;
}

type TokenType =
  | 'WHITESPACE'
  | 'STRING'
  | 'FILTER'
  | 'FILTEREMPTY'
  | 'FUNCTION'
  | 'FUNCTIONEMPTY'
  | 'PARENOPEN'
  | 'PARENCLOSE'
  | 'VAR'
  | 'NUMBER'
  | 'BRACKETOPEN'
  | 'BRACKETCLOSE'
  | 'DOTKEY'
  | 'CURLYOPEN'
  | 'CURLYCLOSE'
  | 'BOOL'
  | 'LOGIC'
  | 'COMPARATOR'
  | 'COMMA'
  | 'COLON'
  | 'NOT'
  | 'OPERATOR'
  | 'ASSIGNMENT'
  | 'UNKNOWN';

interface Parser {
  parse(
    swig: unknown,
    source: string,
    options: object,
    tags: object,
    filters: object,
  ): { tokens: { args: string[] }[] };
}

export const { types } = require('swig-templates/lib/lexer') as {
  types: Record<TokenType, number>;
};
export const swigFilters = require('swig-templates/lib/filters') as Readonly<
  Record<string, AnyFilter>
>;
export const swigUtils = require('swig-templates/lib/utils') as object;
const parser = require('swig-templates/lib/parser') as Parser;

const CONTROLS = {
  tagControls: ['\0<', '\0>'],
  varControls: ['\0(', '\0)'],
  cmtControls: ['\0[', '\0]'],
};

/** Has swig parse the inside of one tag. `prepare` gets the token parser before it starts. */
export function parseTokens(
  text: string,
  filters: Record<string, AnyFilter>,
  prepare: (parser: TokenParser) => unknown,
): string[] {
  const tags = { tag: { parse: (_: string, __: number, tokens: TokenParser) => prepare(tokens) } };
  return (
    parser.parse(undefined, `\0<tag ${text}\0>`, CONTROLS, tags, filters).tokens[0]?.args ?? []
  );
}
