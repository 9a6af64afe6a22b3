import { roundTo } from '../../shared/collections.ts';
import { drivingIn } from '../../shared/domain/roads.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { ReplayedTrip, Window } from '../window.ts';
import type { MEASURES } from './medians.ts';
import { periodInWindow } from './periods.ts';
import type { TypicalDay } from './typical-day.ts';

/** Mean absolute errors over the replayed trips whose zone pair has a median or, on streets, over all of them. */
export interface MeanError {
  readonly trips: number;
  readonly scenario: number;
  /** The error of plain all-day medians by zone pair, from the same days of history. */
  readonly pairMedians: number;
  /** With streets: the error that the scenario's zone pairs would have had without them. */
  readonly zonePairs?: number;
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

/** The times and distances of the streets, for trips that have points of their own. The others are their zones'. */
export function measureStreets(
  { streets, travel }: Scenario,
  typical: TypicalDay,
  trips: readonly ReplayedTrip[],
  window: Window,
): Omit<Accuracy, 'fare'> {
  const drivings = travel.map((period) => drivingIn(period, streets));
  const foretold = trips.map(({ atMinute, origin, destination, originPoint, destinationPoint }) => {
    const period = periodInWindow(typical.periods, window, atMinute);
    const drive = originPoint && destinationPoint && drivings[period]?.between(originPoint, destinationPoint);
    const { minutes, distanceKm } = travel[period];
    return {
      period,
      minutes: drive?.minutes ?? minutes[origin][destination],
      distanceKm: drive?.km ?? distanceKm[origin][destination],
    };
  });
  const errorOf = (measure: 'minutes' | 'distanceKm'): MeanError | null => {
    const { byPeriod, medians } = typical[measure];
    let [count, ours, zoned, plain] = [0, 0, 0, 0];
    for (const [at, trip] of trips.entries()) {
      if (trip[measure] === 0) continue;
      const pair = byPeriod[foretold[at].period][trip.origin][trip.destination];
      count++;
      ours += Math.abs(foretold[at][measure] - trip[measure]);
      zoned += Math.abs(pair - trip[measure]);
      plain += Math.abs((medians.median[trip.origin * byPeriod[0].length + trip.destination] || pair) - trip[measure]);
    }
    const [scenario, pairMedians, zonePairs] = [ours, plain, zoned].map((total) => roundTo(total / count, 3));
    return count > 0 ? { trips: count, scenario, pairMedians, zonePairs } : null;
  };
  return { minutes: errorOf('minutes'), distanceKm: errorOf('distanceKm') };
}
