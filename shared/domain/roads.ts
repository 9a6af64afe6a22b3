import { times } from '../collections.ts';
import type { Matrix, Scenario } from '../scenario/schema.ts';
import type { Settings } from '../scenario/settings.ts';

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
  /** The pickups that reach each zone. */
  readonly pickupsTo: readonly (readonly Pickup[])[];
  /** The pickup between two zones, or nothing if they are too far apart. */
  pickup(from: number, to: number): Pickup | undefined;
}

export function buildRoads(period: Scenario['travel'][number], stepMinutes: number, settings: Settings): Roads {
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
  return {
    travelSteps,
    distanceKm,
    ride: ride && { travelSteps: inSteps(ride.minutes), distanceKm: ride.distanceKm },
    pickups,
    pickupsTo: groupByDestination(pickups, zones),
    pickup: (from, to) => byPair.get(from * zones + to),
  };
}

/** A period of travel in which every drive takes `factor` times as long. */
export function slowed(period: Scenario['travel'][number], factor: number): Scenario['travel'][number] {
  const scaled = (rows: Matrix): Matrix => rows.map((row) => row.map((minutes) => minutes * factor));
  const { minutes, ride } = period;
  return { ...period, minutes: scaled(minutes), ride: ride && { ...ride, minutes: scaled(ride.minutes) } };
}

export function groupByDestination(pickups: readonly Pickup[], zones: number): Pickup[][] {
  const groups = times(zones, (): Pickup[] => []);
  for (const pickup of pickups) groups[pickup.to].push(pickup);
  return groups;
}
