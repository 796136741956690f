/** Printing dates in a given zone, by swig's format letters. */
import { getOrMake } from '../util/values';
import { MONTHS } from './dates';
import { isoString, printOffset, wallClock, type Zone } from './zone';

const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const DAY = 86_400_000;

const pad = (value: number, width = 2): string => `${value}`.padStart(width, '0');
const dayName = (wall: Date): string => DAYS[wall.getUTCDay()] ?? '';
const monthName = (wall: Date): string => MONTHS[wall.getUTCMonth()] ?? '';
const hour12 = (wall: Date): number => wall.getUTCHours() % 12 || 12;
const isoDay = (wall: Date): number => wall.getUTCDay() || 7;
const dayOfYear = (wall: Date): number =>
  Math.floor((wall.getTime() - Date.UTC(wall.getUTCFullYear(), 0, 1)) / DAY);
const daysIn = (wall: Date, month: number): number =>
  new Date(Date.UTC(wall.getUTCFullYear(), month + 1, 0)).getUTCDate();
/** An ISO week belongs to the year that its Thursday is in. */
const thursday = (wall: Date): Date => new Date(wall.getTime() + (4 - isoDay(wall)) * DAY);
const ordinal = (day: number): string =>
  (day < 11 || day > 13 ? ['th', 'st', 'nd', 'rd'][day % 10] : undefined) ?? 'th';

type Letter = (wall: Date, date: Date, zone: Zone) => string | number | boolean;

const DAY_LETTERS: Record<string, Letter> = {
  d: (wall) => pad(wall.getUTCDate()),
  D: (wall) => dayName(wall).slice(0, 3),
  j: (wall) => wall.getUTCDate(),
  l: dayName,
  N: isoDay,
  S: (wall) => ordinal(wall.getUTCDate()),
  w: (wall) => wall.getUTCDay(),
  z: dayOfYear,
  W: (wall) => Math.floor(dayOfYear(thursday(wall)) / 7) + 1,
  F: monthName,
  m: (wall) => pad(wall.getUTCMonth() + 1),
  M: (wall) => monthName(wall).slice(0, 3),
  n: (wall) => wall.getUTCMonth() + 1,
  t: (wall) => daysIn(wall, wall.getUTCMonth()),
  L: (wall) => daysIn(wall, 1) === 29,
  o: (wall) => thursday(wall).getUTCFullYear(),
  Y: (wall) => wall.getUTCFullYear(),
  y: (wall) => pad(wall.getUTCFullYear() % 100),
};

const TIME_LETTERS: Record<string, Letter> = {
  a: (wall) => (wall.getUTCHours() < 12 ? 'am' : 'pm'),
  A: (wall) => (wall.getUTCHours() < 12 ? 'AM' : 'PM'),
  B: (_, date) => pad(Math.floor(((((date.getTime() + DAY / 24) % DAY) + DAY) % DAY) / 86_400), 3),
  g: hour12,
  G: (wall) => wall.getUTCHours(),
  h: (wall) => pad(hour12(wall)),
  H: (wall) => pad(wall.getUTCHours()),
  i: (wall) => pad(wall.getUTCMinutes()),
  s: (wall) => pad(wall.getUTCSeconds()),
  O: (_, date, zone) => printOffset(zone(date.getTime()), ''),
  Z: (_, date, zone) => zone(date.getTime()) * 60,
  c: (_, date, zone) => isoString(date, zone),
  r: (wall, date, zone) => {
    const offset = zone(date.getTime());
    return wall.toUTCString().replace('GMT', offset === 0 ? 'GMT' : printOffset(offset, ''));
  },
  U: (_, date) => Math.floor(date.getTime() / 1000),
};

/** The formats in use, each as its text and its letters in order. */
const formats = new Map<string, (string | Letter)[]>();
/** A template may make a new format for each page. */
const MOST_FORMATS = 100;

function partsOf(format: string): (string | Letter)[] {
  if (formats.size > MOST_FORMATS) formats.clear();
  return getOrMake(formats, format, () =>
    Array.from(
      format.matchAll(/\\(.)|./gs),
      ([letter, escaped]) => escaped ?? DAY_LETTERS[letter] ?? TIME_LETTERS[letter] ?? letter,
    ),
  );
}

/** Swig's own formatter goes through the machine's zone, and is wrong near a change of clocks. */
export function formatDate(date: Date, format: string, zone: Zone): string {
  const wall = wallClock(date.getTime(), zone);
  let text = '';
  for (const part of partsOf(format))
    text += typeof part === 'string' ? part : `${part(wall, date, zone)}`;
  return text;
}

/** Whether `formatDate` prints the same all day long. */
export function showsOnlyTheDay(format: string): boolean {
  return Array.from(format.replace(/\\./gs, '')).every((letter) => !(letter in TIME_LETTERS));
}
