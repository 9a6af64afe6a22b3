import { groupBy, mean } from '../../shared/collections.ts';
import { gapOf, pairsOf, shiftsOfTrips, type VehicleTrip } from '../../shared/domain/consecutive-trips.ts';
import { originOf, type Place } from '../../shared/domain/space.ts';
import type { ReplayedTrip } from '../window.ts';

export interface DrivenTrip extends VehicleTrip {
  readonly trip: ReplayedTrip;
}

export type DriveMinutes = (from: Place, to: Place) => number;

/** When a vehicle at a place was sent for a trip: at the request or, if that has no time, a drive before the pickup. */
export function sentMinuteOf({ trip, pickupMinute }: DrivenTrip, from: Place, driveMinutes: DriveMinutes): number {
  return trip.waitMinutes === undefined ? pickupMinute - driveMinutes(from, originOf(trip)) : trip.atMinute;
}

/** Ids are believed if this share of the trips have one, and this share of those follow another of their vehicle. */
const LEAST_NAMED = 0.8;
const LEAST_FOLLOWING = 0.4;
/** Rounded times and shared rides make some trips overlap. Where most do, the column names firms or kinds of vehicle. */
const MOST_OVERLAPPING = 0.4;
/** Where rides' times are only estimates, overlaps show that the shifts are too short for them. */
const MOST_OVERLAPPING_ESTIMATES = 0.05;

/** Ids are log-ins if this share of them hold one ride, and the usual one is seen for under this share of the records' time. */
const LOG_INS = { singleRides: 0.4, seenFor: 0.25 };

/** The trips of each shift, or why the vehicles' ids cannot give them. */
export function recordedShifts(trips: readonly ReplayedTrip[], isTimed: boolean): DrivenTrip[][] | string {
  const driven = trips
    .filter((trip) => trip.vehicle !== undefined)
    .map((trip): DrivenTrip => {
      const pickupMinute = trip.atMinute + (trip.waitMinutes ?? 0);
      return { trip, vehicle: trip.vehicle as number, pickupMinute, dropoffMinute: pickupMinute + trip.minutes };
    });
  if (driven.length === 0) return 'the records name no vehicles';
  if (driven.length < LEAST_NAMED * trips.length) return 'many trips name no vehicle';
  const shifts = shiftsOfTrips(driven);
  const pairs = pairsOf(shifts);
  if (pairs.length < LEAST_FOLLOWING * driven.length) return 'few trips follow another of the same vehicle';
  if (areLogIns(driven)) return 'the ids are log-ins, not vehicles: most hold one or two rides';
  const overlapping = pairs.filter((pair) => gapOf(pair) < 0).length;
  return overlapping > (isTimed ? MOST_OVERLAPPING : MOST_OVERLAPPING_ESTIMATES) * pairs.length
    ? "many of one vehicle's trips overlap"
    : shifts;
}

/** Taken for shifts, log-ins would put a new vehicle beside every other passenger. */
function areLogIns(trips: readonly DrivenTrip[]): boolean {
  const minutesOf = (some: readonly DrivenTrip[]): number =>
    some.reduce((last, trip) => Math.max(last, trip.dropoffMinute), Number.NEGATIVE_INFINITY) -
    some.reduce((first, trip) => Math.min(first, trip.pickupMinute), Number.POSITIVE_INFINITY);
  const ids = [...groupBy(trips, ({ vehicle }) => vehicle).values()];
  return (
    ids.filter((own) => own.length === 1).length > LOG_INS.singleRides * ids.length &&
    mean(ids.map(minutesOf)) < LOG_INS.seenFor * minutesOf(trips)
  );
}
