import { quantile, roundTo, times } from '../../shared/collections.ts';
import type { DistanceTable } from '../../shared/domain/driving.ts';
import { LIMITS } from '../../shared/limits.ts';
import { kmBetween, type Point } from '../../shared/scenario/point.ts';
import type { Periods } from '../learn/periods.ts';
import { DETOUR, minutesFor } from '../learn/rules-of-thumb.ts';
import { hourOf, type ReplayedTrip } from '../window.ts';

/** The bands of straight-line km that get a row each. Shorter rides are mostly loops, and tell nothing of speed. */
const BANDS_KM = [0.5, 1, 2, 3, 5, 8, 13, 21, Number.POSITIVE_INFINITY];
const FEWEST_IN_BAND = 10;
/** An hour's effect is halved when it rests on this many trips. */
const SHRINK_TRIPS = 20;

interface Sample {
  readonly straightKm: number;
  readonly minutes: number;
  readonly km: number;
  readonly period: number;
}

/** For each period, the median time and distance of rides by their straight line. `atMinute` counts from midnight. */
export function learnDriveTimes(trips: readonly ReplayedTrip[], periods: Periods): DistanceTable[] {
  const samples = trips.map(
    (trip): Sample => ({
      straightKm: kmBetween(trip.originPoint as Point, trip.destinationPoint as Point),
      minutes: trip.minutes,
      km: trip.distanceKm,
      period: periods.ofHour[hourOf(trip.atMinute)],
    }),
  );
  const between = (least: number, most: number): Sample[] =>
    samples.filter(({ straightKm }) => straightKm >= least && straightKm < most);
  const full = BANDS_KM.slice(1)
    .map((most, band) => between(BANDS_KM[band], most))
    .filter((band) => band.length >= FEWEST_IN_BAND);
  const bands = full.length > 0 ? full : [between(0.1, Number.POSITIVE_INFINITY)];
  if (bands[0].length === 0)
    return periods.hours.map(() => [{ straightKm: 1, minutes: minutesFor(DETOUR), km: DETOUR }]);

  const rows = bands.map((band) => {
    const straightKm = median(band.map((each) => each.straightKm));
    const pace = median(band.map((each) => each.minutes / each.straightKm));
    const detour = Math.max(1, median(band.map((each) => each.km / each.straightKm)));
    const paces = times(periods.hours.length, (): number[] => []);
    for (const { period, minutes, straightKm: line } of band) paces[period]?.push(minutes / line);
    const minutes = paces.map((own) => {
      const trust = own.length / (own.length + SHRINK_TRIPS);
      return straightKm * pace * (trust > 0 ? (median(own) / pace) ** trust : 1);
    });
    return { straightKm: roundTo(straightKm, 4), minutes, km: roundTo(straightKm * detour, 2) };
  });
  return periods.hours.map((_, period) => {
    // A longer way is never the quicker one.
    let least = 0;
    return rows.map(({ straightKm, minutes, km }) => {
      least = Math.min(LIMITS.travelMinutes, Math.max(least, minutes[period]));
      return { straightKm, minutes: roundTo(least, 2), km };
    });
  });
}

function median(values: readonly number[]): number {
  return quantile(values, 0.5);
}
