import { perObject, times } from '../collections.ts';
import type { Settings } from '../scenario/settings.ts';
import { avCountOf, contractorCountOf } from './av-fleet.ts';

/** An `av` or a `contractor` takes the place and hours of a driver. An `added-av` works at all hours. */
export const VEHICLE_KINDS = ['av', 'contractor', 'driver', 'added-av'] as const;
export type VehicleKind = (typeof VEHICLE_KINDS)[number];

/** What each vehicle of a run is. A vehicle that has left the fleet is retired: it keeps its id, and may return. */
export class Lineup {
  /** By vehicle. */
  readonly kinds: readonly VehicleKind[];
  readonly retired: ReadonlySet<number>;
  /** By vehicle: which of the roster's vehicles it works as. Added AVs take no place in the roster. */
  readonly rosterPlaces: readonly number[];
  /** The vehicles that take orders, contractors included. This list and the next two include retired ones. */
  readonly avs: readonly number[];
  readonly contractors: readonly number[];
  /** The AVs that the operator keeps, which contractors' cars are not. */
  readonly ownAvs: readonly number[];

  constructor(kinds: readonly VehicleKind[], retired: Iterable<number> = []) {
    this.kinds = kinds;
    this.retired = new Set(retired);
    let nextPlace = 0;
    this.rosterPlaces = kinds.map((kind) => (kind === 'added-av' ? -1 : nextPlace++));
    this.avs = this.idsOf('av', 'contractor', 'added-av');
    this.contractors = this.idsOf('contractor');
    this.ownAvs = this.idsOf('av', 'added-av');
  }

  /** Whether a vehicle is in the fleet now. */
  has(vehicle: number): boolean {
    return vehicle < this.kinds.length && !this.retired.has(vehicle);
  }

  idsOf(...wanted: VehicleKind[]): number[] {
    return this.kinds.flatMap((kind, vehicle) => (wanted.includes(kind) ? vehicle : []));
  }
}

export function countsByKind(settings: Settings): Record<VehicleKind, number> {
  const obeying = avCountOf(settings);
  const contractors = contractorCountOf(settings);
  return {
    av: obeying - contractors,
    contractor: contractors,
    driver: settings.fleet - obeying,
    'added-av': settings.addedAvs,
  };
}

/** A run starts with its vehicles numbered kind by kind. Added AVs come last, so that the drivers keep their ids. */
export const startingLineup = perObject((settings: Settings): Lineup => {
  const counts = countsByKind(settings);
  return new Lineup(VEHICLE_KINDS.flatMap((kind) => times(counts[kind], () => kind)));
});

/** Until a change of the fleet has recorded a lineup, it follows from the settings. */
export function lineupOf({ lineup, settings }: { readonly lineup?: Lineup; readonly settings: Settings }): Lineup {
  return lineup ?? startingLineup(settings);
}
