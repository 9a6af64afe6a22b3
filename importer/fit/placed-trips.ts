// The trips that a twin is made of and learns from, each with its own time, distance and fare, and with points if it can.
import { LONGEST_GAP_MINUTES } from '../../shared/domain/consecutive-trips.ts';
import { MINUTES_PER_DAY } from '../../shared/scenario/clock.ts';
import type { Scenario, Zone } from '../../shared/scenario/schema.ts';
import type { TypicalDay } from '../learn/typical-day.ts';
import type { ChosenSettings } from '../settings.ts';
import type { Laid } from '../streets/lay-streets.ts';
import type { Day } from '../trips/store.ts';
import { daysOf, hoursOf, type ReplayedTrip, tripsAround, tripsInHoursOf, type Window } from '../window.ts';
import { bandsOf } from './habits.ts';
import { withOwnMeasures, withPoints } from './own-rides.ts';
import { spotsOf } from './places.ts';

/** Enough to learn from. Of a longer history, the days nearest to the replayed one are used. */
const MOST_HISTORY_TRIPS = 300_000;
/** A shift that touches the window shows itself by a trip that starts within this time of it. */
const SHIFT_MARGIN_MINUTES = 2 * LONGEST_GAP_MINUTES;

export interface Records {
  readonly days: readonly Day[];
  readonly history: readonly Day[];
  /** The window that the user asked for, and the same with its warm-up. */
  readonly window: Window;
  readonly played: Window;
  readonly typical: TypicalDay;
  /** The user's minutes by zone pair, with NaN for a pair left to the records. */
  readonly givenMinutes?: Float64Array;
  readonly scale: number;
  /** The publisher's fleets are apps'. */
  readonly isKnownApp: boolean;
  /** Puts the twin on streets, if the user gave any. */
  readonly onStreets?: (scenario: Pick<Scenario, 'zones' | 'travel'>, history: readonly ReplayedTrip[]) => Laid;
  readonly rates: ChosenSettings;
}

export interface PlacedTrips {
  readonly zones: Zone[];
  readonly points: 'recorded' | 'seeded' | 'none';
  /** The parts of the day that habits are learned for. */
  readonly bands: readonly (readonly number[])[];
  /** The served trips of the history, with `atMinute` counted from a midnight. */
  readonly teachers: ReplayedTrip[];
  /** False if the history is the replayed day itself. */
  readonly areOtherDays: boolean;
  /** The replayed day's trips from some hours before the played window to some hours after, counted from its start. */
  readonly around: ReplayedTrip[];
  /** Whether one of those lies in the window that the user asked for. */
  isInWindow(trip: ReplayedTrip): boolean;
}

export function placeTrips(plainZones: readonly Zone[], records: Records): PlacedTrips {
  const { days, window, played, typical, givenMinutes } = records;
  const complete = (trips: readonly ReplayedTrip[], from: Window): ReplayedTrip[] =>
    withOwnMeasures(trips, typical, from, givenMinutes !== undefined);
  const bands = bandsOf(hoursOf(played.startMinute, played.minutes));
  const earlier = complete(served(historyTrips(records, bands.flat())), { ...played, startMinute: 0 });
  const around = complete(tripsAround(days, played, SHIFT_MARGIN_MINUTES), played);
  const hasOwnPoints = around.filter((trip) => trip.originPoint).length > around.length / 2;
  const isMapped = plainZones.every((zone) => zone.longitude !== undefined && (hasOwnPoints || zone.polygons));
  const spots = isMapped && hasOwnPoints ? spotsOf(earlier, plainZones.length) : [];
  const zones = plainZones.map((zone, number) => ({ ...zone, spots: spots[number] }));
  const placed = (trips: readonly ReplayedTrip[]): ReplayedTrip[] =>
    isMapped
      ? withPoints(trips, zones)
      : trips.map((trip) => ({ ...trip, originPoint: undefined, destinationPoint: undefined }));
  return {
    zones,
    points: !isMapped ? 'none' : hasOwnPoints ? 'recorded' : 'seeded',
    bands,
    teachers: placed(earlier),
    areOtherDays: !records.history.includes(daysOf(days, window)[0]),
    around: placed(around),
    isInWindow: ({ atMinute }) => atMinute >= played.minutes - window.minutes && atMinute < played.minutes,
  };
}

/** Records of nothing but unserved requests are all that there is to go by. */
export function served(trips: readonly ReplayedTrip[]): readonly ReplayedTrip[] {
  const driven = trips.filter((trip) => !trip.isUnserved);
  return driven.length > 0 ? driven : trips;
}

/** The history's trips in some hours, and in the two after each, in which a driver finds the next passenger. */
function historyTrips({ history, window, typical }: Records, hours: readonly number[]): ReplayedTrip[] {
  const wanted = new Set([...hours, ...typical.periods.hours.flat()].flatMap((hour) => hoursOf(60 * hour, 180)));
  const distance = (day: Day): number => Math.abs(day.number - window.dayNumber);
  let trips: ReplayedTrip[] = [];
  for (const day of history.toSorted((a, b) => distance(a) - distance(b))) {
    if (trips.length >= MOST_HISTORY_TRIPS) break;
    trips = trips.concat(tripsInHoursOf(day, wanted, (day.number - history[0].number) * MINUTES_PER_DAY));
  }
  return trips;
}
