import { times } from '../collections.ts';
import type { Point } from '../scenario/point.ts';
import type { Matrix, Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';
import type { Stages } from '../scenario/stages-schema.ts';
import { drivingOnStreets } from '../streets/driving.ts';
import { type Driving, drivingByDistance, type Route } from './driving.ts';
import { minutesToBoard } from './stages.ts';

/** An allowed drive from a vehicle's zone to a passenger's. */
export interface Pickup {
  readonly from: number;
  readonly to: number;
  readonly steps: number;
  readonly km: number;
}

/** Expected travel between zones, by their numbers: `travelSteps[from][to]`. */
export interface Drives {
  readonly travelSteps: readonly (readonly number[])[];
  readonly distanceKm: readonly (readonly number[])[];
}

export interface Travel extends Drives {
  readonly pickups: readonly Pickup[];
  /** Drives with a passenger, where they differ from empty ones. Read them through {@link ridesOf}. */
  readonly ride?: Drives;
}

export function ridesOf(travel: Travel): Drives {
  return travel.ride ?? travel;
}

/** Travel at one time of day. */
export interface Roads extends Travel {
  /** The times between zones before they are rounded to steps: empty, and with a passenger. */
  readonly minutes: Readonly<Record<'empty' | 'ride', Matrix>>;
  readonly maxPickupMinutes: number;
  /** Where rides have stages: the mean steps from a match to the start of a ride, given those of the drive. */
  readonly stepsToBoard?: (driveSteps: number) => number;
  /** The pickups that reach each zone. */
  readonly pickupsTo: readonly (readonly Pickup[])[];
  /** The pickup between two zones, or nothing if they are too far apart. */
  pickup(from: number, to: number): Pickup | undefined;
  /** The pickups when a fleet has so many vehicles idle in each zone. Their steps include a ride's stages. */
  pickupsAmong(idle: readonly number[]): readonly Pickup[];
  /** With `nearestPickup`: the drive to a pickup inside a zone by the nearest of so many idle vehicles. */
  pickupInside(zone: number, idle: number): Pickup;
  /** In a scenario with coordinates: the drive between two points, and whether it is short enough for a pickup. */
  readonly drive?: (from: Point, to: Point) => PointDrive;
  /** In a scenario with streets: what the straight line says of that drive. It costs no search. */
  readonly guess?: Roads['drive'];
  /** In a scenario with streets: the way that such a drive takes. */
  readonly route?: (from: Point, to: Point) => Route;
}

export interface PointDrive {
  /** Not rounded. */
  readonly steps: number;
  readonly km: number;
  readonly isInReach: boolean;
}

/** Nothing in a scenario without coordinates. */
export function drivingIn(
  { byDistance, onStreets }: Scenario['travel'][number],
  streets: Scenario['streets'],
): Driving | undefined {
  const straight = byDistance && drivingByDistance(byDistance);
  return straight && streets && onStreets ? drivingOnStreets(streets, onStreets, straight) : straight;
}

export function buildRoads(
  period: Scenario['travel'][number],
  stepMinutes: number,
  settings: Settings,
  streets?: Scenario['streets'],
): Roads {
  const { minutes, distanceKm, ride } = period;
  const zones = minutes.length;
  const inSteps = (rows: Matrix): Matrix =>
    rows.map((row) => row.map((value) => Math.max(1, Math.round(value / stepMinutes))));
  const travelSteps = inSteps(minutes);
  const byPair = new Map<number, Pickup>();
  for (let from = 0; from < zones; from++) {
    for (let to = 0; to < zones; to++) {
      const km = distanceKm[from][to];
      if (from !== to && (minutes[from][to] > settings.maxPickupMinutes || km > settings.maxPickupKm)) continue;
      const instant = from === to && settings.instantSameZonePickup;
      byPair.set(from * zones + to, { from, to, steps: instant ? 0 : travelSteps[from][to], km: instant ? 0 : km });
    }
  }
  const pickups = [...byPair.values()];
  const driving = drivingIn(period, streets);
  const timed =
    (by: Driving): Roads['drive'] =>
    (from, to) => {
      const { minutes: time, km } = by.between(from, to);
      const isInReach = time <= settings.maxPickupMinutes && km <= settings.maxPickupKm;
      return { steps: time / stepMinutes, km, isInReach };
    };
  // The nearest of n vehicles that are scattered at random is closer than any one by the square root of n.
  const nearest = (pickup: Pickup, idle: number): Pickup => {
    const { from, to, steps, km } = pickup;
    if (from !== to || steps === 0 || idle <= 1) return pickup;
    const share = 1 / Math.sqrt(idle);
    return { from, to, steps: Math.max(1, Math.round((share * minutes[to][to]) / stepMinutes)), km: share * km };
  };
  return {
    maxPickupMinutes: settings.maxPickupMinutes,
    minutes: { empty: minutes, ride: ride?.minutes ?? minutes },
    travelSteps,
    distanceKm,
    ride: ride && { travelSteps: inSteps(ride.minutes), distanceKm: ride.distanceKm },
    pickups,
    pickupsTo: groupByDestination(pickups, zones),
    pickup: (from, to) => byPair.get(from * zones + to),
    pickupsAmong: (idle) => (settings.nearestPickup ? pickups.map((each) => nearest(each, idle[each.from])) : pickups),
    pickupInside: (zone, idle) => nearest(byPair.get(zone * zones + zone) as Pickup, idle),
    route: driving?.route,
    drive: driving && timed(driving),
    guess: streets && period.byDistance && timed(drivingByDistance(period.byDistance)),
  };
}

/** The same roads for a fleet whose rides have these stages. */
export function withStages(roads: Roads, stages: Stages | undefined, stepMinutes: number): Roads {
  if (!stages) return roads;
  const stepsToBoard = (driveSteps: number): number => minutesToBoard(stages, driveSteps * stepMinutes) / stepMinutes;
  const staged = (pickup: Pickup): Pickup => ({ ...pickup, steps: Math.round(stepsToBoard(pickup.steps)) });
  return { ...roads, stepsToBoard, pickupsAmong: (idle) => roads.pickupsAmong(idle).map(staged) };
}

/** A period of travel in which every drive takes `factor` times as long. */
export function slowed(period: Scenario['travel'][number], factor: number): Scenario['travel'][number] {
  const scaled = (rows: Matrix): Matrix => rows.map((row) => row.map((minutes) => minutes * factor));
  const { minutes, ride } = period;
  return {
    ...period,
    minutes: scaled(minutes),
    ride: ride && { ...ride, minutes: scaled(ride.minutes) },
    onStreets: period.onStreets && { ...period.onStreets, factor: period.onStreets.factor * factor },
    byDistance: period.byDistance?.map((row) => ({ ...row, minutes: row.minutes * factor })),
  };
}

export function groupByDestination(pickups: readonly Pickup[], zones: number): Pickup[][] {
  const groups = times(zones, (): Pickup[] => []);
  for (const pickup of pickups) groups[pickup.to].push(pickup);
  return groups;
}
