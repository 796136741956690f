/** Each engine has its own way of saying where a mistake is. */
import type { Awaitable, Where } from '../../../component';
import { hasPlace, type TemplateText } from '../../../kit/template-files';
import { attempt } from '../../../util/awaitable';
import { BuildError, lineAt, messageOf } from '../../../util/error';
import { normalise } from '../../../util/paths';

interface EngineError {
  line?: number;
  lineNumber?: number;
  filename?: string;
  /** Sass's, which calls a text with no name "stdin". */
  file?: string;
  msg?: string;
  /** From an adapter. */
  remedy?: string;
}

const PUG_INCLUDE = /\n +at (.+) line (\d+)$/;
/** Pug and EJS put this before a message, once for each file that it passes on its way out. */
const HEADING = /^(\S.*):(\d+)(?::\d+)?\n(?=[ >]*\d+\|)/gm;
/** A line that only says where: a heading, quoted code, a pointer into that, or part of a stack. */
const ONLY_WHERE = /^(?:\S.*:\d+(?::\d+)?|[ >]*\d+ ?[|│].*|[\s^~-]*|\s+at .*)$/;

/** The line of a message that says what is wrong. */
function reasonIn(message: string, engine: string): string {
  const lines = message.replace(PUG_INCLUDE, '').trim().split('\n');
  const isLast = engine === 'nunjucks' || /^Parse error on line/.test(message);
  const told = lines.filter((line) => lines.length === 1 || !ONLY_WHERE.test(line));
  return (told.at(isLast ? -1 : 0) ?? message)
    .trim()
    .replace(/^(?:Template render error|Error): | - \d+:\d+$| at \d+$/g, '');
}

/** Does `work`, and turns what the engine throws into an error at a file and line. */
export function placed<T>(
  work: () => Awaitable<T>,
  source: TemplateText,
  engine: string,
): Awaitable<T> {
  return attempt(work, (error) => {
    if (hasPlace(error)) throw error;
    const fields = Object(error) as EngineError;
    const message =
      fields.msg ??
      (typeof error === 'object' && error && 'message' in error
        ? String(error.message)
        : messageOf(error));

    // Nunjucks names each file that it passed through, the innermost last.
    const [, nunjucksFile, nunjucksLine] =
      [...message.matchAll(/\(([^()\n]+)\)(?: \[Line (\d+))?(?=, Column|\s*\n)/g)].at(-1) ?? [];
    const [, pugFile, pugLine] =
      [...message.matchAll(HEADING)].at(-1) ??
      /^(\S.*):(\d+)\n/.exec(message) ??
      PUG_INCLUDE.exec(message) ??
      [];
    const offset = /^Unclosed .* at (\d+)$|^Unopened .* at (\d+)$/
      .exec(message)
      ?.slice(1)
      .find(Boolean);
    const said =
      fields.line ??
      fields.lineNumber ??
      /\bon line (\d+)/.exec(message)?.[1] ??
      (engine === 'nunjucks' ? nunjucksLine : pugLine);
    const line = offset === undefined ? Number(said ?? NaN) : lineAt(source.text, Number(offset));
    const sassFile =
      typeof fields.file === 'string' && fields.file !== 'stdin' ? fields.file : undefined;
    const file = fields.filename ?? sassFile ?? (engine === 'nunjucks' ? nunjucksFile : pugFile);

    const remedy = error instanceof BuildError ? error.where.remedy : fields.remedy;
    throw new BuildError(`${engine}: ${reasonIn(message, engine)}`, {
      ...whereIs(source, file, line),
      remedy,
      cause: error,
    });
  });
}

/** `line` is counted in the text of the template, or in `file` if the engine names another. */
export function whereIs(
  { text, path, filename, skipped = 0 }: TemplateText,
  file: string | undefined,
  line: number,
): Where {
  const named = file === undefined || file === 'unknown path' ? undefined : normalise(file);
  const other = named === filename ? path : (named ?? path);
  if (other !== undefined)
    return { path: other, line: line > 0 ? line + (other === path ? skipped : 0) : undefined };
  if (!(line > 0)) return {};
  const lines = text.trimEnd().split('\n');
  const index = Math.min(line, lines.length) - 1;
  const offset = lines.slice(0, index).reduce((sum, { length }) => sum + length + 1, 0);
  return { span: { content: text, offset, length: lines[index]?.length ?? 0 } };
}
