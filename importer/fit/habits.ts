import { roundTo, times } from '../../shared/collections.ts';
import { pairsOf } from '../../shared/domain/consecutive-trips.ts';
import { timeOfDay } from '../../shared/scenario/clock.ts';
import type { Habits } from '../../shared/scenario/fleet-schema.ts';
import type { Zone } from '../../shared/scenario/schema.ts';
import type { ReplayedTrip } from '../window.ts';
import { assumeHabits } from './assumed-habits.ts';
import { learnHabits, type PlaceHabits } from './learned-habits.ts';
import type { Places } from './places.ts';
import type { DrivenTrip } from './vehicle-trips.ts';

const BAND_HOURS = 3;
/** Fewer consecutive trips than this teach less than the balance of all trips does. */
const FEWEST_PAIRS = 200;

/** The parts of the day that some hours touch, each as its own hours. Habits are learned for each. */
export function bandsOf(hours: readonly number[]): number[][] {
  const bands = new Set(hours.map((hour) => Math.floor(hour / BAND_HOURS)));
  return Array.from(bands, (band) => times(BAND_HOURS, (hour) => band * BAND_HOURS + hour));
}

export interface Teaching {
  /** Trips of the history, with `atMinute` counted from a midnight. */
  readonly trips: readonly ReplayedTrip[];
  /** The shifts of other days, or why there are none. */
  readonly shifts: DrivenTrip[][] | string;
  readonly bands: readonly (readonly number[])[];
  /** The share of drivers who set off as soon as they are free. */
  readonly cruiseShare: number;
  /** What a trip leaves its driver. */
  earningsOf(trip: ReplayedTrip): number;
}

/** Drivers' habits, and a phrase that says where they come from. */
export function habitsFrom(
  teaching: Teaching,
  places: Places,
  zones: readonly Zone[],
): { habits: Habits; how: string } {
  const { trips, shifts, bands, cruiseShare } = teaching;
  const pairs = typeof shifts === 'string' ? [] : pairsOf(shifts);
  const isLearned = pairs.length >= FEWEST_PAIRS;
  const periods = isLearned
    ? learnHabits(pairs, places, bands, teaching.earningsOf)
    : assumeHabits(trips, places, bands);
  const why = typeof shifts === 'string' ? shifts : 'other days have too few consecutive trips';
  // The fewer drivers cruise, the longer they stand. Where none does, nobody heads anywhere.
  const asOftenAsTheyCruise = (own: PlaceHabits[number]): PlaceHabits[number] =>
    cruiseShare > 0
      ? { ...own, stayMinutes: roundTo(own.stayMinutes / cruiseShare, 1) }
      : { ...own, next: [], weights: [] };
  return {
    habits: {
      source: isLearned ? 'learned' : 'assumed',
      cruiseShare,
      places: places.list.map(({ zone, point, weight }) => ({ zone: zones[zone].id, point, weight })),
      periods: periods.map((own, band) => ({
        from: timeOfDay(60 * bands[band][0]),
        places: own.map(asOftenAsTheyCruise),
      })),
    },
    how: isLearned
      ? `from ${pairs.length.toLocaleString('en-US')} pairs of consecutive trips on other days`
      : `from where trips end to where they start, as ${why}`,
  };
}
