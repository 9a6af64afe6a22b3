import { roundTo } from '../../shared/collections.ts';
import type { ReplayedTrip, Window } from '../window.ts';
import type { MEASURES } from './medians.ts';
import { periodInWindow } from './periods.ts';
import type { TypicalDay } from './typical-day.ts';

/** Mean absolute errors over the replayed trips whose zone pair has a median. */
export interface MeanError {
  readonly trips: number;
  readonly scenario: number;
  /** The error of plain all-day medians by zone pair, from the same days of history. */
  readonly pairMedians: number;
}

/** Null where no replayed trip's pair was seen in the history. */
export type Accuracy = Readonly<Record<keyof typeof MEASURES, MeanError | null>>;

/** Holds what was learned against the trips that are replayed. */
export function measureAccuracy(typical: TypicalDay, trips: readonly ReplayedTrip[], window: Window): Accuracy {
  const errorOf = (measure: keyof typeof MEASURES): MeanError | null => {
    const { byPeriod, medians } = typical[measure];
    let [count, ours, plain] = [0, 0, 0];
    for (const trip of trips) {
      const median = medians.median[trip.origin * byPeriod[0].length + trip.destination];
      if (median === 0 || trip[measure] === 0) continue;
      const period = periodInWindow(typical.periods, window, trip.atMinute);
      count++;
      ours += Math.abs(byPeriod[period][trip.origin][trip.destination] - trip[measure]);
      plain += Math.abs(median - trip[measure]);
    }
    if (count === 0) return null;
    return { trips: count, scenario: roundTo(ours / count, 3), pairMedians: roundTo(plain / count, 3) };
  };
  return { minutes: errorOf('minutes'), distanceKm: errorOf('distanceKm'), fare: errorOf('fare') };
}
