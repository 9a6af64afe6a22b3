// How far a battery goes. The world and the built-in controllers reckon alike, so that few orders are refused.
import { perObject } from '../collections.ts';
import { type Depot, depotsOf } from '../scenario/depots.ts';
import { KM_PER_DEGREE, type Point } from '../scenario/point.ts';
import type { Scenario } from '../scenario/schema.ts';
import type { City } from './city.ts';
import { type Driving, drivingByDistance } from './driving.ts';
import type { Place } from './space.ts';

export interface DepotDrive {
  readonly depot: number;
  readonly steps: number;
  readonly km: number;
}

/** The way to a depot may lengthen before it is driven: a move is cut short, or other streets become the quickest. */
const DETOUR = 1.25;
/** Shares of a battery: what no order may touch, and what an AV needs above its reserve to be of any use. */
const UNTOUCHED = 0.02;
const USEFUL = 0.05;

/** At every distance, no shorter than the table of any period. */
const longestDriving = perObject(({ travel }: Scenario): Driving | undefined => {
  const tables = travel.flatMap(({ byDistance }) => (byDistance ? [byDistance] : []));
  if (tables.length === 0) return undefined;
  const distances = [...new Set(tables.flat().map(({ straightKm }) => straightKm))].sort((a, b) => a - b);
  return drivingByDistance(
    distances.map((straightKm) => {
      const drives = tables.map((rows) => drivingByDistance(rows).between([0, 0], [0, straightKm / KM_PER_DEGREE]));
      return { straightKm, minutes: 0, km: Math.max(...drives.map(({ km }) => km)) };
    }),
  );
});

export class Range {
  readonly capacityKwh: number;
  readonly depots: readonly Depot[];
  readonly #city: City;
  /** The numbers of the depots that have plugs. */
  readonly #open: number[];
  /** By zone: the km to its nearest depot, at the worst time of day. */
  readonly #zoneKm: number[];

  constructor(city: City) {
    const { scenario, settings } = city;
    this.#city = city;
    this.capacityKwh = settings.batteryKwh ?? 0;
    this.depots = depotsOf(scenario, settings);
    this.#open = this.depots.flatMap(({ plugs }, depot) => (plugs > 0 ? depot : []));
    const worstKm = (from: number, depot: number): number =>
      Math.max(...scenario.travel.map(({ distanceKm }) => distanceKm[from][this.depots[depot].zone]));
    this.#zoneKm = scenario.zones.map((_, from) => Math.min(...this.#open.map((depot) => worstKm(from, depot))));
  }

  /** Whether an AV that drives so far on its charge, to a place, can still reach a depot from there at any hour. */
  allows(kwh: number, km: number, end: Place, step: number): boolean {
    const onStreets = this.#city.scenario.streets ? Math.min(...this.drivesFrom(end, step).map((each) => each.km)) : 0;
    return kwh - this.kwhFor(km) >= this.#reserveFor(Math.max(onStreets, this.#kmToDepot(end)));
  }

  /** With less than this, an AV at a place is sent to charge. */
  lowKwh(place: Place): number {
    const least = this.#reserveFor(this.#kmToDepot(place)) + USEFUL * this.capacityKwh;
    return Math.min(this.capacityKwh, Math.max(least, this.#city.settings.chargeThreshold * this.capacityKwh));
  }

  kwhFor(km: number): number {
    return km * this.#city.settings.kwhPerKm;
  }

  /** The expected drives to the open depots. `rough` ones cost no search of the streets. */
  drivesFrom(from: Place, step: number, rough = false): DepotDrive[] {
    const roads = this.#city.avRoads(step);
    const time = rough ? 'estimate' : 'leg';
    return this.#open.map((depot) => ({ depot, ...this.#city.space[time](roads, from, this.depots[depot]) }));
  }

  kwhPerStep(depot: number): number {
    return (this.depots[depot].powerKw * this.#city.stepMinutes) / 60;
  }

  stepsToCharge(depot: number, kwh: number): number {
    return Math.max(0, Math.ceil(kwh / this.kwhPerStep(depot) - 1e-9));
  }

  #reserveFor(km: number): number {
    return this.kwhFor(DETOUR * km) + UNTOUCHED * this.capacityKwh;
  }

  #kmToDepot({ zone, point }: Place): number {
    const driving = longestDriving(this.#city.scenario);
    if (!driving || !point) return this.#zoneKm[zone];
    return Math.min(...this.#open.map((depot) => driving.between(point, this.depots[depot].point as Point).km));
  }
}

export const rangeOf = perObject((city: City) => new Range(city));
