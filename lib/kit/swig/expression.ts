/** Swig's expressions as JavaScript: its own parser does the work, and its faults are mended here. */
import { BuildError } from '../../util/error';
import { suggest } from '../../util/suggest';
import { FUNCTIONS, NAMESPACES } from './built-ins';
import { parseTokens, types as t, type AnyFilter, type Token, type TokenParser } from './library';
import { awaited, checkSyntax, WAIT } from './waiting';

export interface Expression {
  code: string;
  /** Whether the result is HTML already: it has a `safe` filter, or is a helper's or a macro's. */
  isSafe: boolean;
  /** Whether it has the filter `escape`. */
  isEscaped: boolean;
  /** The code for the object whose method it calls, if it does. */
  receiver?: string;
  /** The name that it starts by calling, such as `Math.ceil`, if that may be JavaScript's own. */
  builtIn?: string;
  hasSafeFilter: boolean;
  /** Whether it has the filter `striptags`. */
  isStripped: boolean;
  /** How many operands it has outside all brackets. */
  operands: number;
  /** The dotted names that are part of its result, with nothing to stand in if they are undefined. */
  needs: string[];
}

const OPERANDS = [t.STRING, t.NUMBER, t.BOOL, t.VAR, t.FUNCTION, t.FUNCTIONEMPTY, t.CURLYOPEN];
const OPENERS = [t.FILTER, t.FUNCTION, t.PARENOPEN, t.BRACKETOPEN, t.CURLYOPEN];
const CLOSERS = [t.PARENCLOSE, t.BRACKETCLOSE, t.CURLYCLOSE];
const ENDS_COMPARISON = [t.LOGIC, t.COMPARATOR, t.COMMA, ...CLOSERS];
const ENDS_OPERAND = [t.OPERATOR, t.COLON, ...ENDS_COMPARISON];
const ENDINGS = [
  t.STRING,
  t.NUMBER,
  t.BOOL,
  t.VAR,
  t.FUNCTIONEMPTY,
  t.FILTEREMPTY,
  t.DOTKEY,
  ...CLOSERS,
];

/** The code that goes before and after an operand's. */
type Wrapper = readonly [string, string];

const WAIT_FOR_ALL: Wrapper = [`${WAIT[0]}_r.all(`, `)${WAIT[1]}`];

/** Generated code that ends by opening a call such as `list.map(`. */
const TAKES_CALLBACK = /\b(?:map|filter)(?:"\])?\?\.\($/;

const keysCode = (names: readonly string[]): string =>
  names.map((key) => `?.[${JSON.stringify(key)}]`).join('');

/** The code for the value at a path of names. The context's value wins over JavaScript's. */
export function pathCode(path: readonly string[], isWhole = true): string {
  const [root = '', ...rest] = path;
  return NAMESPACES.includes(root) && (rest.length > 0 || !isWhole)
    ? `_r.namespace(_ctx, "${root}")${keysCode(rest)}`
    : `_ctx${keysCode(path)}`;
}

/** Like `pathCode`, but it can wait for what is made from a page's body. A bare `body` is the layout's. */
function readCode(path: readonly string[], isCalled = false): string {
  const at = path.findIndex(
    (key, index) => /^summary(?:Text)?$/.test(key) || (key === 'body' && index > 0),
  );
  if (at === -1 || (isCalled && at === path.length - 1)) return pathCode(path);
  const field = `_r.field(${pathCode(path.slice(0, at), false)}, ${JSON.stringify(path[at])})`;
  return awaited(field) + keysCode(path.slice(at + 1));
}

/** The code for a function that is called by a bare name. */
const calleeCode = (name: string): string => `_r.ownerOf(_ctx, "${name}")["${name}"]`;

function isBuiltIn(name: string): boolean {
  const [root = '', member] = name.split('.');
  return member === undefined ? Object.hasOwn(FUNCTIONS, root) : NAMESPACES.includes(root);
}

/**
 * Swig lets a name that the context lacks fall through to JavaScript's scope, and so to Node's
 * globals. Its lexer also takes `true` before a bracket for a name, which worked only by that.
 */
export function keepNamesInContext(
  parser: TokenParser,
  filters: Record<string, AnyFilter>,
  codeOf: (path: string[]) => string = pathCode,
): void {
  parser.checkMatch = (path) =>
    /^(?:true|false)$/.test(path.join('.')) ? path.join() : `(${codeOf(path)} ?? "")`;
  const parseToken = parser.parseToken.bind(parser);
  parser.parseToken = (token) => {
    const { type, match } = token;
    if ((type === t.FILTER || type === t.FILTEREMPTY) && !Object.hasOwn(filters, match)) {
      throw new BuildError(`Unknown filter "${match}".`, {
        remedy: suggest(match, Object.keys(filters)),
      });
    }
    parseToken(token);
    const last = parser.out.length - 1;
    if (
      (type === t.FUNCTION || type === t.FUNCTIONEMPTY) &&
      parser.out[last]?.startsWith('((typeof _ctx.')
    ) {
      parser.out[last] =
        (match === 'not' ? '!(' : `${calleeCode(match)}(`) + (type === t.FUNCTION ? '' : ')');
    }
  };
}

export function parseExpression(text: string, filters: Record<string, AnyFilter>): Expression {
  const expression: Expression = {
    code: '',
    isSafe: false,
    isEscaped: false,
    hasSafeFilter: false,
    isStripped: false,
    operands: 0,
    needs: [],
  };
  // For each open bracket, where in `out` the operand at hand starts. Swig loses track of this, and
  // then applies a filter to the wrong operand, or takes a bracket for a call.
  const starts = [0];
  let previous: Token | undefined;
  /** How many names are operands outside all brackets. Their values are text, whatever is beside them. */
  let names = 0;
  /** For each `in` whose right side has not ended, how deep in brackets it is. */
  const openIns: number[] = [];
  /** For each open bracket, whether the operand at hand follows a `+`. */
  const isAdded = [false];
  /** For each open bracket, what goes around its operand once it is closed: a call may have to wait. */
  const wrappers: (Wrapper | undefined)[] = [];
  let hasFallback = false as boolean;

  const wrapOperand = (out: string[], wrapper: Wrapper | undefined): void => {
    if (!wrapper) return;
    const start = starts.at(-1) ?? 0;
    out[start] = `${wrapper[0]}${out[start]}`;
    out[out.length - 1] = `${out.at(-1)}${wrapper[1]}`;
  };
  const wrapperFor = ({ type, match }: Token, isPostfix: boolean): Wrapper | undefined => {
    if (type === t.FILTER || type === t.FILTEREMPTY)
      return filters[match]?.mayWait ? WAIT : undefined;
    if (type === t.FUNCTION || type === t.FUNCTIONEMPTY) return match === 'not' ? undefined : WAIT;
    if (type !== t.PARENOPEN || !isPostfix) return undefined;
    return /(?:^|\.)map$/.test(previous?.match ?? '') ? WAIT_FOR_ALL : WAIT;
  };
  /** Beside a `+`, a missing item or a call's missing result is empty, as an undefined name is. */
  const endOperand = (out: string[], isPlusNext: boolean): void => {
    if (isPlusNext || isAdded.at(-1)) wrapOperand(out, ['(', ' ?? "")']);
    isAdded[isAdded.length - 1] = isPlusNext;
  };
  const noteCall = (name: string): void => {
    if (!isBuiltIn(name)) return;
    if (expression.operands === 1) expression.builtIn = name;
    else expression.isSafe = false;
  };

  const out = parseTokens(text, filters, (parser) => {
    keepNamesInContext(parser, filters, readCode);
    const parseToken = parser.parseToken.bind(parser);
    parser.parseToken = (token) => {
      const { type, match } = token;
      if (type === t.WHITESPACE) return;
      const follows = previous !== undefined && ENDINGS.includes(previous.type);
      const isSigned = type === t.NUMBER && /^[+-]/.test(match);
      // Swig would drop what it cannot read, without a word.
      if (
        type === t.UNKNOWN ||
        type === t.ASSIGNMENT ||
        (follows && OPERANDS.includes(type) && !isSigned)
      ) {
        throw unexpected(match);
      }

      // The uses of JavaScript's own names that are neither a call nor dotted.
      if (previous?.type === t.VAR) {
        const { out } = parser;
        const isCallback = type === t.PARENCLOSE && TAKES_CALLBACK.test(out.slice(-3, -1).join(''));
        if (type === t.BRACKETOPEN && NAMESPACES.includes(previous.match))
          out[out.length - 1] = pathCode([previous.match], false);
        else if (isCallback && Object.hasOwn(FUNCTIONS, previous.match))
          out[out.length - 1] = calleeCode(previous.match);
      }
      if (follows && ENDS_OPERAND.includes(type)) endOperand(parser.out, match === '+');
      if (openIns.at(-1) === starts.length && ENDS_COMPARISON.includes(type)) {
        parser.out.push(')');
        openIns.pop();
      }
      parser.filterApplyIdx = type === t.PARENOPEN ? [] : starts.slice(-1);
      parseToken(token);
      const last = parser.out.length - 1;
      // JavaScript's `in` would look among a list's indexes.
      if (type === t.COMPARATOR && match.trim() === 'in') {
        parser.out[last] = 'in _r.members(';
        openIns.push(starts.length);
      }
      const isPostfix = follows && [t.PARENOPEN, t.BRACKETOPEN, t.DOTKEY].includes(type);
      if (isPostfix) parser.out[last] = `?.${parser.out[last]?.replace(/^\./, '')}`;
      if (isPostfix && type === t.PARENOPEN && previous?.type === t.VAR) {
        const path = previous.match.split('.');
        const owner = path.slice(0, -1);
        parser.out[last - 1] = owner.length > 0 ? readCode(path, true) : calleeCode(previous.match);
        if (starts.length === 1) {
          if (names === 1) expression.receiver = pathCode(owner, false);
          if (owner.length === 0) expression.needs.pop();
          noteCall(previous.match);
        }
      }

      hasFallback ||= [t.LOGIC, t.COMPARATOR, t.NOT].includes(type);
      if (type === t.FILTER || type === t.FILTEREMPTY) {
        hasFallback ||= match === 'default';
        expression.isStripped ||= match === 'striptags';
        expression.hasSafeFilter ||= filters[match]?.safe === true;
        expression.isSafe ||= filters[match]?.safe === true;
        expression.isEscaped ||= match === 'e' || match === 'escape';
      } else if (!isPostfix && [...OPERANDS, ...OPENERS].includes(type)) {
        if (starts.length === 1) {
          expression.operands++;
          if (type === t.VAR) {
            names++;
            Object.assign(expression, { isSafe: false, hasSafeFilter: false, receiver: undefined });
            if (!/^(?:true|false|null|undefined)$/.test(match)) expression.needs.push(match);
          } else if (type === t.FUNCTION || type === t.FUNCTIONEMPTY) {
            expression.isSafe ||= names === 0;
            noteCall(match);
          }
        }
        starts[starts.length - 1] = last;
      }
      if (OPENERS.includes(type)) {
        starts.push(parser.out.length);
        isAdded.push(false);
        wrappers.push(wrapperFor(token, isPostfix));
      } else if (CLOSERS.includes(type)) {
        starts.pop();
        isAdded.pop();
        wrapOperand(parser.out, wrappers.pop());
      } else wrapOperand(parser.out, wrapperFor(token, isPostfix));
      previous = token;
    };
    return true;
  });

  if (previous && ENDINGS.includes(previous.type)) endOperand(out, false);
  if (hasFallback) expression.needs = [];
  expression.code = out.join(' ') + ')'.repeat(openIns.length);
  if (starts.length > 1) throw new BuildError('A bracket in this tag is never closed.');
  try {
    checkSyntax(`return (${expression.code});`);
  } catch (cause) {
    throw new BuildError(
      text.trim() ? `"${text.trim()}" is not a valid expression.` : 'This tag needs a value.',
      { cause },
    );
  }
  return expression;
}

function unexpected(text: string): BuildError {
  const remedies: Record<string, string> = {
    '?': 'Swig has no "? :". Use an if tag, or the filter default.',
    '=': 'To compare, write ==.',
    '"': 'Close the quote.',
    "'": 'Close the quote.',
  };
  return new BuildError(`Unexpected "${text.slice(0, 30)}" in this tag.`, {
    remedy: remedies[text.charAt(0)],
  });
}
