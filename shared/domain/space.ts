// A city is zones alone, or has coordinates joined by straight lines or by streets. `City` chooses its space once.
import type { Random } from '../random.ts';
import { pointIn, zoneAfter } from '../scenario/locate.ts';
import type { Point } from '../scenario/point.ts';
import type { Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';
import { hasPositions, type Route } from './driving.ts';
import { type PointDrive, type Roads, ridesOf } from './roads.ts';

export interface Place {
  readonly zone: number;
  /** In a space with coordinates. */
  readonly point?: Point;
}

/** A drive as it is expected, in whole steps. */
export interface Passage {
  readonly steps: number;
  readonly km: number;
  /** On streets, for a cruise: the way that it takes. */
  readonly route?: Route;
}

/** Where things are and how long drives take. `roads` are a fleet's at one time of day. */
export interface Space {
  /** A place in a zone: at the given point, or else at one that the random numbers choose for the entity. */
  placeIn(zone: number, random: Random, entity: number, point?: Point): Place;
  /** An empty drive. */
  leg(roads: Roads, from: Place, to: Place): Passage;
  /** The same without a search of the streets. */
  estimate(roads: Roads, from: Place, to: Place): Passage;
  /** A drive with a passenger. A `rough` one is only estimated. */
  ride(roads: Roads, from: Place, to: Place, rough: boolean): Passage;
  /** Nothing if the passenger is out of reach. `idleByZone` counts the fleet's idle vehicles. */
  pickup(roads: Roads, from: Place, to: Place, idleByZone: () => readonly number[]): Passage | undefined;
  /** An empty move to a zone, or to a point. Nothing if the vehicle is there already. */
  move(roads: Roads, from: Place, to: Place, random: Random, vehicle: number): (Passage & { to: Place }) | undefined;
}

export function spaceOf(scenario: Scenario, settings: Settings): Space {
  if (!hasPositions(scenario)) return new Zones(settings);
  return scenario.streets ? new Streets(scenario, settings) : new StraightLines(scenario, settings);
}

const ZONES_ALONE: Place[] = [];

/** A large fleet's itineraries name a few zones many thousand times, so a place with no point is made only once. */
export function placeAt(zone: number, point?: Point): Place {
  if (point) return { zone, point };
  ZONES_ALONE[zone] ??= { zone };
  return ZONES_ALONE[zone];
}

export function originOf({ origin, originPoint }: { origin: number; originPoint?: Point }): Place {
  return placeAt(origin, originPoint);
}

export function destinationOf(trip: { destination: number; destinationPoint?: Point }): Place {
  return placeAt(trip.destination, trip.destinationPoint);
}

class Zones implements Space {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  placeIn(zone: number): Place {
    return placeAt(zone);
  }

  leg({ travelSteps, distanceKm }: Pick<Roads, 'travelSteps' | 'distanceKm'>, from: Place, to: Place): Passage {
    return { steps: travelSteps[from.zone][to.zone], km: distanceKm[from.zone][to.zone] };
  }

  estimate(roads: Roads, from: Place, to: Place): Passage {
    return this.leg(roads, from, to);
  }

  ride(roads: Roads, from: Place, to: Place): Passage {
    return this.leg(ridesOf(roads), from, to);
  }

  pickup(roads: Roads, from: Place, to: Place, idleByZone: () => readonly number[]): Passage | undefined {
    const isNearest = this.#settings.nearestPickup && from.zone === to.zone;
    return isNearest ? roads.pickupInside(to.zone, idleByZone()[to.zone]) : roads.pickup(from.zone, to.zone);
  }

  move(roads: Roads, from: Place, { zone }: Place): (Passage & { to: Place }) | undefined {
    return zone === from.zone ? undefined : { ...this.leg(roads, from, { zone }), to: { zone } };
  }
}

class StraightLines implements Space {
  protected readonly scenario: Scenario;
  readonly #settings: Settings;

  constructor(scenario: Scenario, settings: Settings) {
    this.scenario = scenario;
    this.#settings = settings;
  }

  placeIn(zone: number, random: Random, entity: number, point?: Point): Place {
    return { zone, point: point ?? pointIn(this.scenario.zones, zone, random, entity) };
  }

  leg(roads: Roads, from: Place, to: Place): Passage {
    return rounded(between(roads.drive, from, to));
  }

  estimate(roads: Roads, from: Place, to: Place): Passage {
    return this.leg(roads, from, to);
  }

  ride(roads: Roads, from: Place, to: Place, rough: boolean): Passage {
    return rough ? this.estimate(roads, from, to) : this.leg(roads, from, to);
  }

  pickup(roads: Roads, from: Place, to: Place): Passage | undefined {
    if (from.zone === to.zone && this.#settings.instantSameZonePickup) return { steps: 0, km: 0 };
    const drive = between(roads.drive, from, to);
    // A model that knows only zones may go by their reach.
    return drive.isInReach || roads.pickup(from.zone, to.zone) ? rounded(drive, 0) : undefined;
  }

  move(
    roads: Roads,
    from: Place,
    wanted: Place,
    random: Random,
    vehicle: number,
  ): (Passage & { to: Place }) | undefined {
    const { zone, point } = wanted;
    if (!point && zone === from.zone) return undefined;
    const to = this.placeIn(point ? zoneAfter(this.scenario.zones, zone, point) : zone, random, vehicle, point);
    return { ...this.cruise(roads, from, to), to };
  }

  protected cruise(roads: Roads, from: Place, to: Place): Passage {
    return this.leg(roads, from, to);
  }
}

class Streets extends StraightLines {
  override estimate(roads: Roads, from: Place, to: Place): Passage {
    return rounded(between(roads.guess, from, to));
  }

  protected override cruise(roads: Roads, from: Place, to: Place): Passage {
    const route = between(roads.route, from, to);
    return { ...rounded({ steps: route.minutes / this.scenario.clock.stepMinutes, km: route.km }), route };
  }
}

/** The roads of a space with coordinates have these functions, and its places have points. */
function between<T>(drive: ((from: Point, to: Point) => T) | undefined, from: Place, to: Place): T {
  return (drive as (from: Point, to: Point) => T)(from.point as Point, to.point as Point);
}

/** To whole steps and metres. */
function rounded({ steps, km }: Pick<PointDrive, 'steps' | 'km'>, fewestSteps = 1): Passage {
  return { steps: Math.max(fewestSteps, Math.round(steps)), km: Math.round(km * 1000) / 1000 };
}
