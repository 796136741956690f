/** The queries about what is outside the site: files, packages and the clock. Both passes have them. */
import { startOfDay } from '../formats/zone';
import type { Project } from '../pages/project';
import { fold } from '../util/hash';
import { getOrMake } from '../util/values';
import { NO_ANSWER, type Kind } from './kind';

/** An input whose answer is a simple value, which is looked up once a build. */
export function input(
  answer: (subject: string) => string | number | boolean | undefined,
  explain = (subject: string): string => `${subject} changed`,
): Kind {
  const known = new Map<string, number>();
  return {
    answerTo: ({ subject }) => getOrMake(known, subject, () => fold(0, String(answer(subject)))),
    explain: ({ subject }) => explain(subject),
  };
}

export function inputKinds({ files, packages, plan, time }: Project): Record<string, Kind> {
  const listing = (folder: string): string =>
    `the files in ${folder.replaceAll('\n', ', ')} changed`;
  const textOf = (path: string): string => {
    try {
      const { text, warning } = files.text(path);
      return (warning ? '!' : ' ') + text;
    } catch {
      return '';
    }
  };

  return {
    text: input(textOf),
    hash: input((path) => files.digest(path)),
    modified: input((path) => files.stat(path)?.mtimeMs),
    realPath: input((path) => files.realPath(path)),
    isSource: input((path) => files.isAmong(files.sources, path)),
    exists: input(
      (path) => files.exists(path),
      (path) => `${path} was ${files.exists(path) ? 'added' : 'removed'}`,
    ),
    list: input((folder) => files.list(folder).join('\0'), listing),
    glob: input((patterns) => files.glob(patterns).join('\0'), listing),
    package: input(
      (name) => packages.versionsOf(name),
      (name) => `the version of ${name} changed`,
    ),
    now: input(
      () => time,
      () => 'reads now, the time of the build',
    ),
    today: input(
      () => startOfDay(time, plan.settings.zone).getTime(),
      () => 'shows the day of the build',
    ),
    isPast: input(
      (moment) => Number(moment) <= time,
      (moment) => `asks whether ${new Date(Number(moment)).toJSON()} has passed`,
    ),
    // Its subject is the reason.
    uncacheable: { answerTo: () => NO_ANSWER, explain: ({ subject }) => subject },
  };
}
