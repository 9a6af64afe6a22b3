// A first guess at a ride's stages: what the records show of them, and assumptions for the rest.
import { mean, quantile, roundTo, times } from '../../shared/collections.ts';
import type { DistanceTable } from '../../shared/domain/driving.ts';
import type { Stages } from '../../shared/scenario/stages-schema.ts';
import { DETOUR } from '../learn/rules-of-thumb.ts';
import type { ReplayedTrip } from '../window.ts';

export type Duration = Stages['kerb'];

/** Round figures near those of RideAustin's records. */
export const USUAL_APP: Stages = {
  accept: { meanMinutes: 0.2, spread: 1 },
  pickup: { fixedMinutes: 0, driveFactor: 1, spread: 0.7 },
  kerb: { meanMinutes: 1.2, spread: 1.2 },
};

export const FEWEST_TO_LEARN = 50;
/** Longer times are counted as this quantile of them, so that one forgotten meter does not set the spread. */
const LONGEST_SHARE = 0.995;
/**
 * A request that took longer to be accepted than these minutes, and than this multiple of the quickest tenth's time, found
 * no free vehicle. The twin makes that wait itself.
 */
const LONGEST_OFFER = { minutes: 2, multiple: 4 };
/** The length of a typical pickup. */
const PICKUP_KM = 2;
const LENGTH_BANDS = 6;
const FARTHEST_KM = 13;
const LEAST_DRIVE_FACTOR = 0.4;

/** Nothing if too few of the trips have that time. */
export function durationOf(trips: readonly ReplayedTrip[], key: 'acceptMinutes' | 'kerbMinutes'): Duration | undefined {
  const recorded = trips.flatMap((trip) => trip[key] ?? []);
  if (recorded.length < FEWEST_TO_LEARN) return undefined;
  const longest = quantile(recorded, LONGEST_SHARE);
  const offered = Math.max(LONGEST_OFFER.minutes, LONGEST_OFFER.multiple * quantile(recorded, 0.1));
  const minutes = recorded
    .filter((each) => key === 'kerbMinutes' || each <= offered)
    .map((each) => Math.min(each, longest));
  const middle = mean(minutes);
  const deviation = Math.sqrt(mean(minutes.map((each) => (each - middle) ** 2)));
  return { meanMinutes: roundTo(middle, 2), spread: roundTo(Math.min(10, deviation / middle || 0), 2) };
}

/** Rides' times by their length, for records without coordinates. */
export function rideTimesOf(trips: readonly ReplayedTrip[]): DistanceTable {
  const byLength = trips.toSorted((a, b) => a.distanceKm - b.distanceKm);
  return times(trips.length < FEWEST_TO_LEARN ? 0 : LENGTH_BANDS, (band) => {
    const own = byLength.slice((band * trips.length) / LENGTH_BANDS, ((band + 1) * trips.length) / LENGTH_BANDS);
    const [km, minutes] = (['distanceKm', 'minutes'] as const).map((key) =>
      quantile(
        own.map((trip) => trip[key]),
        0.5,
      ),
    );
    return { straightKm: km / DETOUR, km, minutes };
  });
}

/**
 * Rides take a time that does not grow with their length, for turning, stopping and finding the door at both ends. A
 * pickup has one such end, so it takes half of that time, and only the rest of a short ride's time grows with its distance.
 */
export function pickupLikeRides(table: DistanceTable): Stages['pickup'] {
  const rows = table.filter(({ straightKm }) => straightKm <= FARTHEST_KM);
  const [km, minutes] = [mean(rows.map((row) => row.straightKm)), mean(rows.map((row) => row.minutes))];
  const perKm =
    mean(rows.map((row) => (row.straightKm - km) * (row.minutes - minutes))) /
    mean(rows.map((row) => (row.straightKm - km) ** 2));
  if (!(perKm > 0)) return USUAL_APP.pickup;
  const overhead = Math.max(0, minutes - perKm * km);
  const growing = (perKm * PICKUP_KM) / (overhead + perKm * PICKUP_KM);
  const driveFactor = roundTo(Math.max(LEAST_DRIVE_FACTOR, growing), 2);
  return { ...USUAL_APP.pickup, fixedMinutes: roundTo(overhead / 2, 2), driveFactor };
}
