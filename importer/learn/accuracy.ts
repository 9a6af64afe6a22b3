import { perObject, roundTo, sum } from '../../shared/collections.ts';
import { drivingIn } from '../../shared/domain/roads.ts';
import type { Scenario } from '../../shared/scenario/schema.ts';
import type { ReplayedTrip, Window } from '../window.ts';
import { periodInWindow } from './periods.ts';
import { type MeasureName, type TypicalDay, usualFor } from './typical-day.ts';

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
export type Accuracy = Readonly<Record<MeasureName, MeanError | null>>;

/** Holds what was learned against the trips that are replayed. */
export function measureAccuracy(typical: TypicalDay, trips: readonly ReplayedTrip[], window: Window): Accuracy {
  const errorOf = (measure: MeasureName): MeanError | null => {
    const known = trips.filter((trip) => trip[measure] !== 0 && pairMedian(typical, trip, measure) !== 0);
    const scenario = meanError(known, measure, (trip) => usualFor(typical, window, trip, measure));
    const pairMedians = meanError(known, measure, (trip) => pairMedian(typical, trip, measure));
    return known.length > 0 ? { trips: known.length, scenario, pairMedians } : null;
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
  const driveOf = perObject(({ atMinute, origin, destination, originPoint, destinationPoint }: ReplayedTrip) => {
    const period = periodInWindow(typical.periods, window, atMinute);
    const drive = originPoint && destinationPoint && drivings[period]?.between(originPoint, destinationPoint);
    return {
      minutes: drive?.minutes ?? travel[period].minutes[origin][destination],
      distanceKm: drive?.km ?? travel[period].distanceKm[origin][destination],
    };
  });
  const errorOf = (measure: 'minutes' | 'distanceKm'): MeanError | null => {
    const known = trips.filter((trip) => trip[measure] !== 0);
    const usual = (trip: ReplayedTrip): number => usualFor(typical, window, trip, measure);
    const scenario = meanError(known, measure, (trip) => driveOf(trip)[measure]);
    const pairMedians = meanError(known, measure, (trip) => pairMedian(typical, trip, measure) || usual(trip));
    const zonePairs = meanError(known, measure, usual);
    return known.length > 0 ? { trips: known.length, scenario, pairMedians, zonePairs } : null;
  };
  return { minutes: errorOf('minutes'), distanceKm: errorOf('distanceKm') };
}

function pairMedian(typical: TypicalDay, { origin, destination }: ReplayedTrip, measure: MeasureName): number {
  const { byPeriod, medians } = typical[measure];
  return medians.median[origin * byPeriod[0].length + destination];
}

function meanError(trips: ReplayedTrip[], measure: MeasureName, estimate: (trip: ReplayedTrip) => number): number {
  return roundTo(sum(trips.map((trip) => Math.abs(estimate(trip) - trip[measure]))) / trips.length, 3);
}
