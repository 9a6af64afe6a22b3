// A city is zones alone, or has coordinates joined by straight lines or by streets. `City` chooses its space once.
import type { Random } from '../random.ts';
import { pointIn, zoneAfter } from '../scenario/locate.ts';
import { type Point, pointAlong } from '../scenario/point.ts';
import type { Matrix, Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';
import { hasPositions, pointOnRoute, type Route } from './driving.ts';
import { type Drives, type PointDrive, type Roads, ridesOf } from './roads.ts';

export interface Place {
  readonly zone: number;
  /** In a space with coordinates. */
  readonly point?: Point;
}

/** A drive as it is expected. */
export interface Passage {
  /** In whole steps, and before rounding. */
  readonly steps: number;
  readonly minutes: number;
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
  /** Where a vehicle is after a share of a drive's time. */
  partWay(roads: Roads, from: Place, to: Place, share: number): Place;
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

  leg(roads: Roads, from: Place, to: Place): Passage {
    return betweenZones(roads, roads.minutes.empty, from, to);
  }

  estimate(roads: Roads, from: Place, to: Place): Passage {
    return this.leg(roads, from, to);
  }

  ride(roads: Roads, from: Place, to: Place): Passage {
    return betweenZones(ridesOf(roads), roads.minutes.ride, from, to);
  }

  pickup(roads: Roads, from: Place, to: Place, idleByZone: () => readonly number[]): Passage | undefined {
    const isNearest = this.#settings.nearestPickup && from.zone === to.zone;
    const rivals = isNearest ? Math.max(1, idleByZone()[to.zone]) : 1;
    const pickup = isNearest ? roads.pickupInside(to.zone, rivals) : roads.pickup(from.zone, to.zone);
    if (!pickup) return undefined;
    const { steps, km } = pickup;
    return { steps, km, minutes: steps === 0 ? 0 : roads.minutes.empty[from.zone][to.zone] / Math.sqrt(rivals) };
  }

  move(roads: Roads, from: Place, { zone }: Place): (Passage & { to: Place }) | undefined {
    return zone === from.zone ? undefined : { ...this.leg(roads, from, { zone }), to: { zone } };
  }

  partWay(_: Roads, from: Place, to: Place, share: number): Place {
    return share < 0.5 ? from : to;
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
    return this.rounded(between(roads.drive, from, to));
  }

  estimate(roads: Roads, from: Place, to: Place): Passage {
    return this.leg(roads, from, to);
  }

  ride(roads: Roads, from: Place, to: Place, rough: boolean): Passage {
    return rough ? this.estimate(roads, from, to) : this.leg(roads, from, to);
  }

  pickup(roads: Roads, from: Place, to: Place): Passage | undefined {
    if (from.zone === to.zone && this.#settings.instantSameZonePickup) return { steps: 0, minutes: 0, km: 0 };
    const drive = between(roads.drive, from, to);
    // A model that knows only zones may go by their reach.
    return drive.isInReach || roads.pickup(from.zone, to.zone) ? this.rounded(drive, 0) : undefined;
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

  partWay(roads: Roads, from: Place, to: Place, share: number): Place {
    const { route } = this.cruise(roads, from, to);
    const point = route ? pointOnRoute(route, share) : pointAlong(from.point as Point, to.point as Point, share);
    return { zone: zoneAfter(this.scenario.zones, from.zone, point), point };
  }

  protected cruise(roads: Roads, from: Place, to: Place): Passage {
    return this.leg(roads, from, to);
  }

  /** To whole steps and metres. */
  protected rounded({ steps, km }: Pick<PointDrive, 'steps' | 'km'>, fewestSteps = 1): Passage {
    const minutes = steps * this.scenario.clock.stepMinutes;
    return { steps: Math.max(fewestSteps, Math.round(steps)), minutes, km: Math.round(km * 1000) / 1000 };
  }
}

class Streets extends StraightLines {
  override estimate(roads: Roads, from: Place, to: Place): Passage {
    return this.rounded(between(roads.guess, from, to));
  }

  protected override cruise(roads: Roads, from: Place, to: Place): Passage {
    const route = between(roads.route, from, to);
    return { ...this.rounded({ steps: route.minutes / this.scenario.clock.stepMinutes, km: route.km }), route };
  }
}

/** The roads of a space with coordinates have these functions, and its places have points. */
function between<T>(drive: ((from: Point, to: Point) => T) | undefined, from: Place, to: Place): T {
  return (drive as (from: Point, to: Point) => T)(from.point as Point, to.point as Point);
}

function betweenZones(
  { travelSteps, distanceKm }: Drives,
  minutes: Matrix,
  { zone: from }: Place,
  { zone: to }: Place,
): Passage {
  return { steps: travelSteps[from][to], minutes: minutes[from][to], km: distanceKm[from][to] };
}
