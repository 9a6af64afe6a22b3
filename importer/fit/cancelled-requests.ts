// Cancelled requests are demand, and cost drivers time. Their rows often lack a destination and a fare, so each borrows a ride.
import { keyedRandom, searchCumulative } from '../../shared/random.ts';
import type { ReplayedTrip } from '../window.ts';

export interface Demanded extends ReplayedTrip {
  readonly isCancelled?: true;
}

/** A ride is borrowed from among so many that were requested around the same time. */
const NEARBY_TRIPS = 100;

/** Adds a request at each of the given minutes. The trips are in order, and stay so. */
export function withCancelled(trips: readonly ReplayedTrip[], minutes: readonly number[]): readonly Demanded[] {
  if (minutes.length === 0) return trips;
  const starts = trips.map((trip) => trip.atMinute);
  const count = Math.min(NEARBY_TRIPS, trips.length);
  const random = keyedRandom(0, 0, 'cancelled request');
  const cancelled = minutes.map((atMinute, index): Demanded => {
    const first = Math.max(0, Math.min(searchCumulative(starts, atMinute) - (count >> 1), trips.length - count));
    const { origin, destination, originPoint, destinationPoint, ...ride } =
      trips[first + Math.floor(random(index) * count)];
    const { distanceKm, fare, pay } = ride;
    return {
      atMinute,
      origin,
      destination,
      originPoint,
      destinationPoint,
      minutes: ride.minutes,
      distanceKm,
      fare,
      pay,
      isCancelled: true,
    };
  });
  return [...trips, ...cancelled].sort((a, b) => a.atMinute - b.atMinute);
}
