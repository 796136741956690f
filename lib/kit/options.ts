/** What components work out from `site.options`, and the checks of params that several have. */
import type { Site, Where } from '../component';
import { formatMistake } from '../formats/foreign-formats';
import { namedZone, type Zone } from '../formats/zone';
import { AT_STEP } from '../util/error';
import { checkKinds, type Kinds } from '../util/kinds';
import { suggest } from '../util/suggest';
import { absoluteUrls, type Absolute } from '../util/urls';

const ALL_STEPS = Object.freeze({});

/** The zone of the option `timezone`. */
export function zoneOf(site: Site): Zone {
  return site.once(ALL_STEPS, 'zone', () => namedZone(site.options.timezone));
}

/** Warns if the param `date`, a format for Moment, is written for another tool. */
export function checkDateParam(format: string | undefined, site: Site): void {
  const mistake = format === undefined ? undefined : formatMistake(format, 'moment');
  if (mistake) site.warn(mistake.message, { param: 'date', remedy: mistake.remedy });
}

/** Throws unless a param that counts something is a whole number. */
export function checkCount(
  param: string,
  value: number,
  site: Site,
  where: Where = { param },
): void {
  if (!Number.isInteger(value) || value < 0)
    throw site.error(`"${param}" must be a whole number, 0 or more.`, where);
}

/** Checks params that the plan has not seen, as it would. `whereIs` gives the place of one. */
export function checkParamKinds(
  given: object,
  kinds: Kinds,
  noun: string,
  whereIs: (param: string) => Where,
  site: Site,
): Record<string, unknown> {
  return checkKinds(given, kinds, noun, (level, param, message, remedy) => {
    if (level === 'error') throw site.error(message, whereIs(param));
    site.warn(message, { ...whereIs(param), remedy });
  });
}

export function wantsRelativeLinks(site: Site): boolean {
  return ['', './'].includes(site.options.linkPrefix);
}

/** Whether a link from the root that this step writes will stay so, against that wish. */
export function leavesLinksRooted(site: Site): boolean {
  return wantsRelativeLinks(site) && !site.laterSteps.some(({ traits }) => traits.resolvesLinks);
}

/** The error for a param `from` that names no collection. */
export function noCollection(from: string, site: Site): Error {
  return site.error(`There is no collection named "${from}".`, {
    param: 'from',
    remedy: suggest(from, Object.keys(site.collections)),
  });
}

export function requireAbsoluteUrls(what: string, site: Site): Absolute {
  const absolute = absoluteUrls(site.options);
  if (absolute) return absolute;
  throw site.error(`A ${what} needs full URLs.`, {
    ...AT_STEP,
    remedy: 'Set the option siteUrl, like "https://example.org".',
  });
}
