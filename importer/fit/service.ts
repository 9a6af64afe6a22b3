// What is known of how the fleet served its passengers, before any run.
import { mean } from '../../shared/collections.ts';
import type { DistanceTable } from '../../shared/domain/driving.ts';
import { NO_DELAYS } from '../../shared/domain/stages.ts';
import type { Stages } from '../../shared/scenario/stages-schema.ts';
import type { ImportOptions } from '../options.ts';
import { hourOf, type ReplayedTrip } from '../window.ts';
import { type PlacedTrips, type Records, served } from './placed-trips.ts';
import { durationOf, FEWEST_TO_LEARN, pickupLikeRides, rideTimesOf, USUAL_APP } from './stage-times.ts';
import { type OtherWaits, otherWaitsOf } from './wait-places.ts';

export interface Service {
  readonly isApp: boolean;
  /** In the window. */
  readonly meanWait?: { readonly minutes: number; readonly isRecorded: boolean };
  readonly otherWaits?: OtherWaits;
  /** The first guess. */
  readonly stages: Stages;
  /** Where each of those times was recorded: outside the window, or only inside it. */
  readonly recorded: Readonly<Partial<Record<'accept' | 'kerb', 'outside' | 'inside'>>>;
}

/** Waits are believed if this share of the trips have one. A column that is nearly all zeros only repeats the pickup. */
const LEAST_WITH_WAITS = 0.2;

export function hasWaits(trips: readonly ReplayedTrip[]): boolean {
  const forNow = trips.filter((trip) => !trip.isBooked);
  return forNow.length > 0 && forNow.filter((trip) => trip.waitMinutes).length >= LEAST_WITH_WAITS * forNow.length;
}

/** `rideTimes` are those by the straight line, if the trips have points. */
export function serviceOf(
  { around, teachers, areOtherDays, isInWindow }: PlacedTrips,
  rideTimes: DistanceTable | undefined,
  { isKnownApp }: Records,
  options: Pick<ImportOptions, 'hailing' | 'meanWait'>,
): Service {
  const inside = served(around.filter(isInWindow));
  // With no other day, the hours around the window stand in for one.
  const outside = areOtherDays ? teachers : around.filter((trip) => !isInWindow(trip) && !trip.isUnserved);
  const minutes =
    options.meanWait ?? (hasWaits(inside) ? mean(inside.flatMap((trip) => trip.waitMinutes ?? [])) : undefined);
  const meanWait = minutes ? { minutes, isRecorded: options.meanWait === undefined } : undefined;
  const isApp = options.hailing ? options.hailing === 'app' : isKnownApp || meanWait !== undefined;
  if (!isApp) return { isApp, meanWait, stages: NO_DELAYS, recorded: {} };

  const waits = outside.flatMap(({ originPoint, waitMinutes, isBooked, atMinute }) =>
    waitMinutes === undefined || isBooked
      ? []
      : { originPoint, waitMinutes, hour: areOtherDays ? hourOf(atMinute) : undefined },
  );
  const otherWaits = waits.length >= FEWEST_TO_LEARN && hasWaits(outside) ? otherWaitsOf(waits) : undefined;
  const stages = { ...USUAL_APP, pickup: pickupLikeRides(rideTimes ?? rideTimesOf(teachers)) };
  const recorded: Partial<Record<'accept' | 'kerb', 'outside' | 'inside'>> = {};
  for (const stage of ['accept', 'kerb'] as const) {
    for (const where of ['outside', 'inside'] as const) {
      const duration = recorded[stage] ? undefined : durationOf({ outside, inside }[where], `${stage}Minutes`);
      if (duration) [stages[stage], recorded[stage]] = [duration, where];
    }
  }
  return { isApp, meanWait, otherWaits, stages, recorded };
}
