/** Names that start with a number for their order, such as `02-setup` and `02.01-linux`. */

/** A number of four digits is more often a year or a title than a rank. Five parts fit in one number. */
const NUMBERED = /^(\d{1,3}(?:\.\d{1,3}){0,4})(?:[-_ ]+|\.\s+)(.+)$/;

interface Numbered {
  /** Each part after the first is three decimals, so that 1.2 comes before 1.10. */
  order: number;
  isDotted: boolean;
  /** What follows the number. */
  rest: string;
}

export function numbered(name: string): Numbered | undefined {
  const [, number, rest] = NUMBERED.exec(name) ?? [];
  if (number === undefined || rest === undefined) return undefined;
  const [first, ...others] = number.split('.');
  const decimals = others.map((part) => part.padStart(3, '0')).join('');
  return { order: Number(`${first}.${decimals}`), isDotted: others.length > 0, rest };
}
