import { keyedRandom } from '../../shared/random.ts';
import { pointIn } from '../../shared/scenario/locate.ts';
import type { Zone } from '../../shared/scenario/schema.ts';
import { fareFor, minutesFor } from '../learn/rules-of-thumb.ts';
import { isRecorded, type TypicalDay, usualFor } from '../learn/typical-day.ts';
import type { ReplayedTrip, Window } from '../window.ts';

/**
 * Gives each trip a time, a distance and a fare. One that all the records lack follows from the trip's own others by
 * rule of thumb. One that only this trip lacks is that of its zone pair.
 */
export function withOwnMeasures(
  trips: readonly ReplayedTrip[],
  typical: TypicalDay,
  window: Window,
  hasGivenTimes: boolean,
): ReplayedTrip[] {
  const [isTimed, hasFares] = [hasGivenTimes || isRecorded(typical.minutes.medians), isRecorded(typical.fare.medians)];
  return trips.map((trip) => {
    if (trip.minutes > 0 && trip.distanceKm > 0 && trip.fare > 0) return trip;
    const usual = (measure: 'minutes' | 'distanceKm' | 'fare'): number => usualFor(typical, window, trip, measure);
    const distanceKm = trip.distanceKm || usual('distanceKm');
    const minutes = trip.minutes || (isTimed ? usual('minutes') : minutesFor(distanceKm));
    const fare = trip.fare || (hasFares ? usual('fare') : fareFor(distanceKm, minutes));
    return { ...trip, distanceKm, minutes, fare };
  });
}

/** Gives the trips that have only zone ids seeded points inside their zones. */
export function withPoints(trips: readonly ReplayedTrip[], zones: readonly Zone[]): ReplayedTrip[] {
  const random = keyedRandom(0, 0, 'point of a trip');
  return trips.map((trip, index) =>
    trip.originPoint
      ? trip
      : {
          ...trip,
          originPoint: pointIn(zones, trip.origin, random, 2 * index),
          destinationPoint: pointIn(zones, trip.destination, random, 2 * index + 1),
        },
  );
}
