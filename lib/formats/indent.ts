/** The indent that all of some lines have. */

/** Blank lines do not count. */
export function withoutCommonIndent(lines: readonly string[]): string[] {
  let common: string | undefined;
  for (const line of lines) {
    const [indent] = /^[ \t]*(?=\S)/.exec(line) ?? [];
    if (indent === undefined) continue;
    common ??= indent;
    while (!indent.startsWith(common)) common = common.slice(0, -1);
  }
  return lines.map((line) => line.slice(common?.length));
}

/** For the text between two tags, whose first line is the rest of the first tag's. */
export function withoutIndent(inside: string): string {
  const [first = '', ...rest] = inside.split('\n');
  return [first.trimStart(), ...withoutCommonIndent(rest)].join('\n');
}
