import { roundTo } from '../../shared/collections.ts';
import { LONGEST_GAP_MINUTES, pairsOf } from '../../shared/domain/consecutive-trips.ts';
import { drivingByDistance } from '../../shared/domain/driving.ts';
import type { Place } from '../../shared/domain/space.ts';
import { InputError } from '../../shared/errors.ts';
import { MINUTES_PER_DAY } from '../../shared/scenario/clock.ts';
import type { Habits, Roster } from '../../shared/scenario/fleet-schema.ts';
import { type RecordedRequest, SCENARIO_VERSION, type Scenario, type Zone } from '../../shared/scenario/schema.ts';
import { DEFAULT_SETTINGS } from '../../shared/scenario/settings.ts';
import { isRecorded, type TypicalDay } from '../learn/typical-day.ts';
import type { ImportOptions } from '../options.ts';
import { scaleTrips } from '../replay.ts';
import { requestOf } from '../scenario.ts';
import type { ChosenSettings } from '../settings.ts';
import type { Laid } from '../streets/lay-streets.ts';
import type { Day } from '../trips/store.ts';
import {
  cancelledIn,
  daysOf,
  hoursOf,
  type ReplayedTrip,
  tripsAround,
  tripsInHoursOf,
  type Window,
} from '../window.ts';
import { learnDriveTimes } from './drive-times.ts';
import { bandsOf, habitsFrom } from './habits.ts';
import { withOwnMeasures, withPoints } from './own-rides.ts';
import { type PayRule, payRuleOf } from './pay-rule.ts';
import { placesOfPoints, placesOfZones, scatterKmOf, spotsOf } from './places.ts';
import { inferredRoster, recordedRoster } from './roster.ts';
import { hasWaits, type Service, serviceOf } from './service.ts';
import { rideTimesOf } from './stage-times.ts';
import { type Behaviour, behaviourOf } from './standing.ts';
import type { Guess } from './trial.ts';
import { type DrivenTrip, recordedShifts } from './vehicle-trips.ts';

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

/** All of a twin but what is fitted by running it. */
export interface Draft {
  readonly scenario: Scenario & { readonly habits: Habits };
  rosterAt(guess: Guess): Roster;
  readonly service: Service;
  readonly behaviour: Behaviour;
  /** That of the pickups around their places. */
  readonly scatterKm: number;
  readonly payRule?: PayRule;
  /** Of the window's requests, the share that the records show as served. */
  readonly servedShare: number;
  /** Why the shifts are inferred, if they are. */
  readonly whyInferred?: string;
  readonly howHabits: string;
  readonly streets?: Laid['report'];
  readonly points: 'recorded' | 'seeded' | 'none';
}

/** Adds places, own rides, shifts and habits to the zone scenario of the played window. */
export function draftTwin(base: Scenario, records: Records, options: ImportOptions): Draft {
  const { days, played, typical, givenMinutes, scale, rates } = records;
  const complete = (trips: readonly ReplayedTrip[], window: Window): ReplayedTrip[] =>
    withOwnMeasures(trips, typical, window, givenMinutes !== undefined);
  const bands = bandsOf(hoursOf(played.startMinute, played.minutes));
  const earlier = complete(served(historyTrips(records, bands.flat())), { ...played, startMinute: 0 });
  const around = complete(tripsAround(days, played, SHIFT_MARGIN_MINUTES), played);
  const hasOwnPoints = around.filter((trip) => trip.originPoint).length > around.length / 2;
  const isMapped = base.zones.every((zone) => zone.longitude !== undefined && (hasOwnPoints || zone.polygons));
  const spots = isMapped && hasOwnPoints ? spotsOf(earlier, base.zones.length) : [];
  const zones = base.zones.map((zone, number) => ({ ...zone, spots: spots[number] }));
  const placed = (trips: readonly ReplayedTrip[]): ReplayedTrip[] =>
    isMapped
      ? withPoints(trips, zones)
      : trips.map((trip) => ({ ...trip, originPoint: undefined, destinationPoint: undefined }));

  const teachers = placed(earlier);
  const timed = (trip: ReplayedTrip): ReplayedTrip => ({
    ...trip,
    minutes: givenMinutes?.[trip.origin * zones.length + trip.destination] || trip.minutes,
  });
  const tables = isMapped ? learnDriveTimes(givenMinutes ? teachers.map(timed) : teachers, typical.periods) : undefined;
  const rideTimes = tables?.[tables.length >> 1];
  const driving = rideTimes && drivingByDistance(rideTimes);
  const places = driving ? placesOfPoints(teachers, driving) : placesOfZones(typical.minutes.byPeriod[0]);
  const { costPerKm, payShare = DEFAULT_SETTINGS.payShare } = rates;
  const earningsOf = ({ pay, fare, distanceKm }: ReplayedTrip): number =>
    (pay || payShare * fare) - costPerKm * distanceKm;
  const isTimed = isRecorded(typical.minutes.medians);
  const areOtherDays = !records.history.includes(daysOf(days, records.window)[0]);
  const all = placed(around);
  const inside = all.filter(({ atMinute }) => atMinute >= 0 && atMinute < played.minutes);
  const isInWindow = ({ atMinute }: ReplayedTrip): boolean =>
    atMinute >= played.minutes - records.window.minutes && atMinute < played.minutes;
  const recorded = all.filter(isInWindow);
  // With no other day, the hours around the window stand in for one.
  const outside = areOtherDays ? teachers : all.filter((trip) => !isInWindow(trip) && !trip.isUnserved);
  const service = serviceOf(
    {
      inside: served(recorded),
      outside,
      rideTimes: rideTimes ?? rideTimesOf(teachers),
      isKnownApp: records.isKnownApp,
    },
    options,
  );
  const driveMinutes = (from: Place, to: Place): number =>
    driving && from.point && to.point
      ? driving.between(from.point, to.point).minutes
      : typical.minutes.byPeriod[0][from.zone][to.zone];
  const shifts = scale === 1 ? recordedShifts(served(all), isTimed) : 'the trips are scaled';
  const pairsIn = (found: typeof shifts): ReturnType<typeof pairsOf<DrivenTrip>> =>
    typeof found === 'string' ? [] : pairsOf(found);
  const ownPairs = pairsIn(shifts);
  const otherPairs = areOtherDays
    ? pairsIn(recordedShifts(teachers, isTimed))
    : ownPairs.filter((pair) => !pair.some(({ trip }) => isInWindow(trip)));
  const behaviour = behaviourOf({
    otherPairs,
    ownPairs,
    hasOwnPoints: isMapped && hasOwnPoints,
    isApp: service.isApp,
    driveMinutes,
  });
  const { cruiseShare } = behaviour;
  const { habits, how } = habitsFrom(
    { trips: teachers, areOtherDays, isTimed, bands, cruiseShare, earningsOf },
    places,
    zones,
  );

  if (records.onStreets && !isMapped) {
    throw new InputError(
      "--streets needs to know where the trips are, and the records have only ids. Give --zones with the zones' shapes.",
    );
  }
  const travel = base.travel.map((period, index) => ({ ...period, byDistance: tables?.[index] }));
  const laid = records.onStreets?.({ zones, travel }, teachers);

  const trips = scaleTrips(inside, scale, played);
  const beginnings = {
    driversStand: cruiseShare === 0,
    driveMinutes,
  };
  const roster = typeof shifts === 'string' ? undefined : recordedRoster(shifts, played.minutes, zones, beginnings);
  const faresEstimated = isRecorded(records.typical.fare.medians) ? undefined : true;
  const cancelled = service.isApp ? cancelledIn(days, records.window) : 0;
  const cancelledShare = cancelled > 0 ? roundTo(cancelled / (cancelled + recorded.length), 4) : undefined;
  const keeps = { vehicles: roster !== undefined, waits: hasWaits(served(recorded)) };
  return {
    scenario: {
      ...base,
      version: SCENARIO_VERSION,
      zones,
      travel: laid?.travel ?? travel,
      streets: laid?.streets,
      demand: { ...base.demand, faresEstimated, cancelledShare, recorded: requestsOf(trips, zones, keeps) },
      habits,
    },
    rosterAt: (guess) => roster ?? inferredRoster(served(trips), played.minutes, zones, guess),
    service,
    behaviour,
    scatterKm: scatterKmOf(teachers, places),
    payRule: payRuleOf(teachers),
    servedShare: served(recorded).length / recorded.length,
    whyInferred: typeof shifts === 'string' ? shifts : undefined,
    howHabits: how,
    streets: laid?.report,
    points: !isMapped ? 'none' : hasOwnPoints ? 'recorded' : 'seeded',
  };
}

/** Records of nothing but unserved requests are all that there is to go by. */
function served(trips: readonly ReplayedTrip[]): readonly ReplayedTrip[] {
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

/** Vehicles are numbered as they first appear, so that the file holds none of the fleet's own ids. */
function requestsOf(
  trips: readonly ReplayedTrip[],
  zones: readonly Zone[],
  keeps: Record<'vehicles' | 'waits', boolean>,
): RecordedRequest[] {
  const numbers = new Map<number | undefined, number>();
  return trips.map((trip) => {
    if (keeps.vehicles && trip.vehicle !== undefined && !numbers.has(trip.vehicle))
      numbers.set(trip.vehicle, numbers.size);
    const { originPoint, destinationPoint, waitMinutes, emptyKm } = trip;
    const actual = {
      vehicle: numbers.get(trip.vehicle),
      waitMinutes: keeps.waits ? waitMinutes && roundTo(waitMinutes, 2) : undefined,
      emptyKm,
      unserved: trip.isUnserved,
    };
    return {
      ...requestOf(trip, zones),
      originPoint,
      destinationPoint,
      rideMinutes: roundTo(trip.minutes, 2),
      rideKm: roundTo(trip.distanceKm, 2),
      bookedAhead: trip.isBooked,
      ...(Object.values(actual).some((value) => value !== undefined) && { actual }),
    };
  });
}
