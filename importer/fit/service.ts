// What is known of how the fleet served its passengers, before any run.
import { mean } from '../../shared/collections.ts';
import type { DistanceTable } from '../../shared/domain/driving.ts';
import { NO_DELAYS } from '../../shared/domain/stages.ts';
import type { Stages } from '../../shared/scenario/stages-schema.ts';
import type { ImportOptions } from '../options.ts';
import type { ReplayedTrip } from '../window.ts';
import { durationOf, FEWEST_TO_LEARN, pickupLikeRides, USUAL_APP } from './stage-times.ts';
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

export interface Evidence {
  /** The served trips of the window, and those of other hours or days. */
  readonly inside: readonly ReplayedTrip[];
  readonly outside: readonly ReplayedTrip[];
  readonly rideTimes: DistanceTable;
  /** The publisher's fleets are apps'. */
  readonly isKnownApp: boolean;
}

/** Waits are believed if this share of the trips have one. A column that is nearly all zeros only repeats the pickup. */
const LEAST_WITH_WAITS = 0.2;

export function hasWaits(trips: readonly ReplayedTrip[]): boolean {
  const forNow = trips.filter((trip) => !trip.isBooked);
  return forNow.length > 0 && forNow.filter((trip) => trip.waitMinutes).length >= LEAST_WITH_WAITS * forNow.length;
}

export function serviceOf(evidence: Evidence, options: Pick<ImportOptions, 'hailing' | 'meanWait'>): Service {
  const { inside, outside } = evidence;
  const minutes =
    options.meanWait ?? (hasWaits(inside) ? mean(inside.flatMap((trip) => trip.waitMinutes ?? [])) : undefined);
  const meanWait = minutes ? { minutes, isRecorded: options.meanWait === undefined } : undefined;
  const isApp = options.hailing ? options.hailing === 'app' : evidence.isKnownApp || meanWait !== undefined;
  if (!isApp) return { isApp, meanWait, stages: NO_DELAYS, recorded: {} };

  const waits = outside.flatMap(({ originPoint, waitMinutes, isBooked }) =>
    waitMinutes === undefined || isBooked ? [] : { originPoint, waitMinutes },
  );
  const otherWaits = waits.length >= FEWEST_TO_LEARN && hasWaits(outside) ? otherWaitsOf(waits) : undefined;
  const stages = { ...USUAL_APP, pickup: pickupLikeRides(evidence.rideTimes) };
  const recorded: Partial<Record<'accept' | 'kerb', 'outside' | 'inside'>> = {};
  for (const stage of ['accept', 'kerb'] as const) {
    for (const where of ['outside', 'inside'] as const) {
      const duration = recorded[stage] ? undefined : durationOf(evidence[where], `${stage}Minutes`);
      if (duration) [stages[stage], recorded[stage]] = [duration, where];
    }
  }
  return { isApp, meanWait, otherWaits, stages, recorded };
}
