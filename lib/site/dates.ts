/** The dates that pass 2 hands out. */
import { isoString, type Zone } from '../text/zone';

export interface SiteDates {
  /** A private copy of a date. A copy of the clock is a clock. */
  copy(date: Date): Date;
  /** A date that calls `onRead` when it is looked at, and not when it is only passed along. */
  clock(time: number): Date;
}

export function siteDates(zone: Zone, onRead: () => void): SiteDates {
  /** Any template engine prints this the same on every machine. */
  class SiteDate extends Date {
    override toString(): string {
      return isoString(this, zone);
    }
  }

  class Clock extends SiteDate {}
  for (const name of Object.getOwnPropertyNames(Date.prototype)) {
    if (name === 'constructor') continue;
    const method = Reflect.get(SiteDate.prototype, name) as () => unknown;
    Object.defineProperty(Clock.prototype, name, {
      value(this: Date, ...args: []): unknown {
        onRead();
        return method.apply(this, args);
      },
    });
  }

  return {
    copy: (date) =>
      new (date instanceof Clock ? Clock : SiteDate)(Date.prototype.getTime.call(date)),
    clock: (time) => new Clock(time),
  };
}

/** The build's start, unless the environment fixes the time for a reproducible build. */
export function buildTime(): number | undefined {
  const epoch = process.env.SOURCE_DATE_EPOCH?.trim();
  if (!epoch) return Date.now();
  return /^\d{1,12}$/.test(epoch) ? Number(epoch) * 1000 : undefined;
}
