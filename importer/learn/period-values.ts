import type { Block } from '../trips/store.ts';
import type { Measure } from './medians.ts';
import type { Periods } from './periods.ts';

/** An effect is halved when it rests on this many trips. */
const SHRINK_TRIPS = 10;

/**
 * Each period's values, by zone pair: the all-day value times the period's effects on the whole city, the origin,
 * the destination and the pair. Each effect is a shrunken mean of the log ratios that the ones before it leave.
 * Ratios are clipped, so that a wild record moves nothing far.
 */
export function periodValues(
  blocks: readonly Block[],
  { column, unit, widestRatio }: Measure,
  allDay: Float64Array,
  periods: Periods,
  zones: number,
): Float64Array[] {
  const counts = periods.hours.map(() => new Uint32Array(allDay.length));
  const logRatios = periods.hours.map(() => new Float64Array(allDay.length));
  for (const block of blocks) {
    const [{ length, secondOfDay, origin, destination }, values] = [block, column(block)];
    for (let at = 0; at < length; at++) {
      const period = periods.ofHour[Math.floor(secondOfDay[at] / 3600)];
      if (period < 0 || values[at] === 0) continue;
      const pair = origin[at] * zones + destination[at];
      const ratio = (values[at] * unit) / allDay[pair];
      counts[period][pair]++;
      logRatios[period][pair] += Math.log(Math.min(widestRatio, Math.max(1 / widestRatio, ratio)));
    }
  }
  const groupings: ((pair: number) => number)[] = [
    () => 0,
    (pair) => Math.floor(pair / zones),
    (pair) => pair % zones,
    (pair) => pair,
  ];
  return counts.map((count, period) => {
    const effect = new Float64Array(allDay.length);
    for (const groupOf of groupings) {
      const [left, trips] = [new Float64Array(allDay.length), new Float64Array(allDay.length).fill(SHRINK_TRIPS)];
      for (let pair = 0; pair < effect.length; pair++) {
        left[groupOf(pair)] += logRatios[period][pair] - count[pair] * effect[pair];
        trips[groupOf(pair)] += count[pair];
      }
      for (let pair = 0; pair < effect.length; pair++) effect[pair] += left[groupOf(pair)] / trips[groupOf(pair)];
    }
    return allDay.map((value, pair) => value * Math.exp(effect[pair]));
  });
}
