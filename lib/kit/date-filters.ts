/** The filters that print a date, for any template engine. */
import type { Site } from '../component';
import { formatDate, showsOnlyTheDay } from '../formats/date-format';
import { DATE_REMEDY, toDate } from '../formats/dates';
import { formatMistake, type Letters } from '../formats/foreign-formats';
import { formatMoment } from '../formats/moment';
import type { Zone } from '../formats/zone';
import { isMissing, toText } from '../util/values';
import type { Filter } from './list-filters';
import { zoneOf } from './options';

/** They print in `zone`, and read text in that of the site. */
export function dateFilters(
  zone: Zone,
  site: Site,
  warn: (message: string, remedy?: string) => void,
): Record<string, Filter> {
  const own = zoneOf(site);
  /** A page that shows only the day of `now` need not be rendered again until tomorrow. */
  const dated = (
    input: unknown,
    isDayOnly: () => boolean,
    print: (date: Date) => string,
  ): string => {
    if (isMissing(input)) return '';
    const isToday = zone === own && input === site.now && isDayOnly();
    const date = isToday ? site.today : toDate(input, own);
    if (date instanceof Date) return print(date);
    warn(`"${toText(input)}" ${date}, so it is printed as typed.`, DATE_REMEDY);
    return toText(input);
  };

  const checkFormat = (format: unknown, letters: Letters): void => {
    const mistake = formatMistake(toText(format), letters);
    if (mistake) warn(mistake.message, mistake.remedy);
  };

  return {
    date(input, format = 'c', west) {
      checkFormat(format, 'date');
      const fixed = typeof west === 'number' ? (): number => -west : undefined;
      const letters = toText(format);
      const isDayOnly = (): boolean => !fixed && showsOnlyTheDay(letters);
      return dated(input, isDayOnly, (date) => formatDate(date, letters, fixed ?? zone));
    },
    moment(input, format, locale) {
      checkFormat(format, 'moment');
      const isDayOnly = (): boolean =>
        /^(?:\[[^\]]*\]|[^A-Za-z]|[YMDdo]|LL?(?!L))+$/.test(toText(format).replace(/LLL/g, 'T'));
      return dated(input, isDayOnly, (date) =>
        formatMoment(date, toText(format), zone, toText(locale) || undefined),
      );
    },
  };
}
