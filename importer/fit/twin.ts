import { roundTo } from '../../shared/collections.ts';
import { pairsOf } from '../../shared/domain/consecutive-trips.ts';
import { type DistanceTable, drivingByDistance } from '../../shared/domain/driving.ts';
import { InputError } from '../../shared/errors.ts';
import type { Habits, Roster } from '../../shared/scenario/fleet-schema.ts';
import type { Point } from '../../shared/scenario/point.ts';
import { type RecordedRequest, SCENARIO_VERSION, type Scenario, type Zone } from '../../shared/scenario/schema.ts';
import { DEFAULT_SETTINGS } from '../../shared/scenario/settings.ts';
import { isRecorded } from '../learn/typical-day.ts';
import type { ImportOptions } from '../options.ts';
import { scaleTrips } from '../replay.ts';
import { requestOf } from '../scenario.ts';
import type { Laid } from '../streets/lay-streets.ts';
import { cancelledIn, type ReplayedTrip } from '../window.ts';
import { type Demanded, withCancelled } from './cancelled-requests.ts';
import { learnDriveTimes } from './drive-times.ts';
import { habitsFrom } from './habits.ts';
import { type PayRule, payRuleOf } from './pay-rule.ts';
import { type PlacedTrips, placeTrips, type Records, served } from './placed-trips.ts';
import { type Places, placesOfPoints, placesOfZones, scatterKmOf } from './places.ts';
import { inferredRoster, recordedRoster } from './roster.ts';
import { hasWaits, type Service, serviceOf } from './service.ts';
import { type Behaviour, behaviourOf } from './standing.ts';
import type { Guess } from './trial.ts';
import { type DriveMinutes, type DrivenTrip, recordedShifts } from './vehicle-trips.ts';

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
  /** Of those and the cancelled ones, if the records hold any. */
  readonly cancelledShare?: number;
  /** Why the shifts are inferred, if they are. */
  readonly whyInferred?: string;
  readonly howHabits: string;
  readonly streets?: Laid['report'];
  readonly points: PlacedTrips['points'];
}

/** Adds places, own rides, shifts and habits to the zone scenario of the played window. */
export function draftTwin(base: Scenario, records: Records, options: ImportOptions): Draft {
  const { played, typical, scale, rates } = records;
  const placed = placeTrips(base.zones, records);
  const { zones, points, bands, teachers, areOtherDays, around, isInWindow } = placed;
  if (records.onStreets && points === 'none') {
    throw new InputError(
      "--streets needs to know where the trips are, and the records have only ids. Give --zones with the zones' shapes.",
    );
  }
  const { tables, rideTimes, places, driveMinutes } = learnDriving(placed, records);
  const travel = base.travel.map((period, index) => ({ ...period, byDistance: tables?.[index] }));
  const laid = records.onStreets?.({ zones, travel }, teachers);
  const service = serviceOf(placed, rideTimes, records, options);

  const isTimed = isRecorded(typical.minutes.medians);
  const shifts = scale === 1 ? recordedShifts(served(around), isTimed) : 'the trips are scaled';
  const otherShifts = areOtherDays ? recordedShifts(teachers, isTimed) : 'there is no other day to learn from';
  const ownPairs = pairsIn(shifts);
  const otherPairs = areOtherDays
    ? pairsIn(otherShifts)
    : ownPairs.filter((pair) => !pair.some(({ trip }) => isInWindow(trip)));
  const behaviour = behaviourOf({
    otherPairs,
    ownPairs,
    hasOwnPoints: points === 'recorded',
    isApp: service.isApp,
    driveMinutes,
  });
  const { cruiseShare } = behaviour;
  const { costPerKm, payShare = DEFAULT_SETTINGS.payShare } = rates;
  const earningsOf = ({ pay, fare, distanceKm }: ReplayedTrip): number =>
    (pay || payShare * fare) - costPerKm * distanceKm;
  const { habits, how } = habitsFrom(
    { trips: teachers, shifts: otherShifts, bands, cruiseShare, earningsOf },
    places,
    zones,
  );
  const drivers = { driversStand: cruiseShare === 0, driveMinutes };
  const roster = typeof shifts === 'string' ? undefined : recordedRoster(shifts, played.minutes, zones, drivers);

  const replayed = around.filter(({ atMinute }) => atMinute >= 0 && atMinute < played.minutes);
  const demanded = withCancelled(replayed, service.isApp ? cancelledIn(records.days, played) : []);
  const trips: readonly Demanded[] = scaleTrips(demanded, scale, played);
  const inWindow = around.filter(isInWindow);
  const cancelledShare = 1 - inWindow.length / demanded.filter(isInWindow).length;
  const demand = {
    ...base.demand,
    mean: cancelledShare > 0 ? scaledRates(base.demand.mean, 1 / (1 - cancelledShare)) : base.demand.mean,
    faresEstimated: isRecorded(typical.fare.medians) ? undefined : true,
    recorded: requestsOf(trips, zones, { vehicles: roster !== undefined, waits: hasWaits(served(inWindow)) }),
  };
  const driven = served(trips.filter((trip) => !trip.isCancelled));
  return {
    scenario: {
      ...base,
      version: SCENARIO_VERSION,
      zones,
      travel: laid?.travel ?? travel,
      streets: laid?.streets,
      demand,
      habits,
    },
    rosterAt: (guess) => roster ?? inferredRoster(driven.length > 0 ? driven : trips, played, zones, guess),
    service,
    behaviour,
    scatterKm: scatterKmOf(teachers, places),
    payRule: payRuleOf(teachers),
    servedShare: served(inWindow).length / inWindow.length,
    cancelledShare: cancelledShare || undefined,
    whyInferred: typeof shifts === 'string' ? shifts : undefined,
    howHabits: how,
    streets: laid?.report,
    points,
  };
}

interface LearnedDriving {
  /** With coordinates: one for each period, and that of the middle period. */
  readonly tables?: DistanceTable[];
  readonly rideTimes?: DistanceTable;
  readonly places: Places;
  readonly driveMinutes: DriveMinutes;
}

function learnDriving({ teachers, zones, points }: PlacedTrips, { typical, givenMinutes }: Records): LearnedDriving {
  const [byZones] = typical.minutes.byPeriod;
  if (points === 'none')
    return { places: placesOfZones(byZones), driveMinutes: (from, to) => byZones[from.zone][to.zone] };
  const timed = (trip: ReplayedTrip): ReplayedTrip => ({
    ...trip,
    minutes: givenMinutes?.[trip.origin * zones.length + trip.destination] || trip.minutes,
  });
  const tables = learnDriveTimes(givenMinutes ? teachers.map(timed) : teachers, typical.periods);
  const rideTimes = tables[tables.length >> 1];
  const driving = drivingByDistance(rideTimes);
  return {
    tables,
    rideTimes,
    places: placesOfPoints(teachers, driving),
    driveMinutes: (from, to) => driving.between(from.point as Point, to.point as Point).minutes,
  };
}

function scaledRates(periods: Scenario['demand']['mean'], factor: number): Scenario['demand']['mean'] {
  return periods.map((period) => ({
    ...period,
    requestsPerHour: period.requestsPerHour.map((row) => row.map((rate) => roundTo(factor * rate, 4))),
  }));
}

function pairsIn(shifts: DrivenTrip[][] | string): [DrivenTrip, DrivenTrip][] {
  return typeof shifts === 'string' ? [] : pairsOf(shifts);
}

/** Vehicles are numbered as they first appear, so that the file holds none of the fleet's own ids. */
function requestsOf(
  trips: readonly Demanded[],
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
      cancelled: trip.isCancelled,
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
