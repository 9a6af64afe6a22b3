import { SECONDS_PER_DAY } from '../../shared/scenario/clock.ts';
import { OUTCOME } from '../columns/outcomes.ts';
import { NO_ZONE } from '../zones/locator.ts';
import type { TripBatch } from './batch.ts';

/** Why a row is dropped. A row counts under the first reason that applies, in this order. */
export const DROP_REASONS = {
  brokenRow: 'cut short, or more fields than the header',
  notChosen: 'left out by --where',
  repeated: 'a repeat of an earlier row',
  cancelled: 'cancelled',
  missingTime: 'no readable start or end time',
  missingZone: 'no origin or no destination',
  unknownZone: 'an end in no known zone',
  outsideArea: 'an end outside the chosen zones, or far from the city',
  endsBeforeStart: 'ends before it starts',
  tooShort: 'under a minute',
  tooLong: 'over four hours',
  noFare: 'a zero or negative fare',
  implausibleFare: 'a fare too high to be true',
  noMovement: 'no distance, and ends in the zone where it starts',
  implausibleSpeed: 'faster than 130 km/h on average',
  otherCurrency: 'a fare in another currency',
} as const;

export type DropReason = keyof typeof DROP_REASONS;
export type Dropped = Readonly<Partial<Record<DropReason, number>>>;

const SHORTEST_SECONDS = 60;
const LONGEST_SECONDS = 4 * 3600;
const FASTEST_KM_PER_SECOND = 130 / 3600;
const LAST_SECOND = Date.UTC(2200, 0) / 1000;

/** Null for a row to keep. A trip with no distance or fare did happen, so it stays and teaches none. */
export function dropReason(trips: TripBatch, row: number, highestFare: number): DropReason | null {
  const start = trips.startSecond[row];
  const seconds = trips.seconds[row];
  const origin = trips.origin[row];
  const destination = trips.destination[row];
  const outcome = trips.outcome?.[row];
  if (outcome === OUTCOME.cancelled) return 'cancelled';
  const needsEnd = trips.isTimed && outcome !== OUTCOME.unserved;
  if (!(start >= SECONDS_PER_DAY && start < LAST_SECOND) || (needsEnd && Number.isNaN(seconds))) return 'missingTime';
  if (origin < 0 || destination < 0) {
    if (origin === NO_ZONE.blank || destination === NO_ZONE.blank) return 'missingZone';
    return origin === NO_ZONE.unknown || destination === NO_ZONE.unknown ? 'unknownZone' : 'outsideArea';
  }
  if (seconds < 0) return 'endsBeforeStart';
  if (seconds < SHORTEST_SECONDS) return 'tooShort';
  if (seconds > LONGEST_SECONDS) return 'tooLong';
  if (trips.fare[row] <= 0) return 'noFare';
  if (trips.fare[row] > highestFare) return 'implausibleFare';
  if (trips.km[row] <= 0 && origin === destination) return 'noMovement';
  return trips.km[row] > (seconds || LONGEST_SECONDS) * FASTEST_KM_PER_SECOND ? 'implausibleSpeed' : null;
}
