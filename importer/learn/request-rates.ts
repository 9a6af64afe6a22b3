import { sum, times } from '../../shared/collections.ts';
import type { Day } from '../trips/store.ts';
import type { Periods } from './periods.ts';

/** In trips: the weight of an origin's all-day destinations against those of one period. */
const ALL_DAY_TRIPS = 30;
/** Where other days average this many trips in an hour, a day with none was not recorded then. */
const NEVER_EMPTY_TRIPS = 10;

/** The whole city's mean requests in each hour of the day. A file that stops at noon does not lower the evening. */
export function cityRates(days: readonly Day[]): number[] {
  return times(24, (hour) => {
    const counts = days.map((day) => day.tripsByHour[hour]).filter((count) => count > 0);
    const whenRecorded = sum(counts) / counts.length;
    return whenRecorded >= NEVER_EMPTY_TRIPS ? whenRecorded : sum(counts) / days.length;
  });
}

/** Each period's requests an hour, by zone pair. An origin keeps its own total; its destinations are smoothed. */
export function requestRates(days: readonly Day[], periods: Periods, zones: number): Float64Array[] {
  const allDay = new Float64Array(zones * zones);
  const counts = periods.hours.map(() => new Float64Array(zones * zones));
  for (const { length, secondOfDay, origin, destination } of days.flatMap((day) => day.blocks)) {
    for (let at = 0; at < length; at++) {
      const pair = origin[at] * zones + destination[at];
      const period = periods.ofHour[Math.floor(secondOfDay[at] / 3600)];
      allDay[pair]++;
      if (period >= 0) counts[period][pair]++;
    }
  }
  const byOrigin = (values: Float64Array): number[] =>
    times(zones, (origin) => sum(values.subarray(origin * zones, (origin + 1) * zones)));
  const [allDayFrom, hourly] = [byOrigin(allDay), cityRates(days)];
  return counts.map((count, period) => {
    const hours = periods.hours[period];
    const from = byOrigin(count);
    const ratePerTrip = sum(hours.map((hour) => hourly[hour])) / hours.length / sum(from);
    return count.map((trips, pair) => {
      const origin = Math.floor(pair / zones);
      if (from[origin] === 0) return 0;
      const share = (trips + (ALL_DAY_TRIPS * allDay[pair]) / allDayFrom[origin]) / (from[origin] + ALL_DAY_TRIPS);
      return ratePerTrip * from[origin] * share;
    });
  });
}
