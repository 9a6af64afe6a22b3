import type { IdlePositions } from '../protocol/decisions.ts';
import type { Point } from '../scenario/point.ts';
import { PointIndex } from '../scenario/point-index.ts';
import type { Pickup, Roads } from './roads.ts';

/** An idle vehicle in a scenario with coordinates. */
export interface PlacedVehicle {
  readonly vehicle: number;
  readonly zone: number;
  readonly point: Point;
  /** Since its last ride ended or its shift began. */
  readonly idleSteps: number;
  /** The zone that it is moving to, or -1 if it stands. */
  readonly heading: number;
  /** Until it is free at this point, if it is still ending a ride. */
  readonly busySteps?: number;
}

/** The vehicles of lists by zone, with what an observation's `positions` say of each. */
export function placedVehicles(idle: readonly (readonly number[])[], positions: IdlePositions): PlacedVehicle[] {
  const { longitude, latitude, idleSteps, heading, busySteps } = positions;
  const rows = new Int32Array(positions.vehicle.reduce((most, id) => Math.max(most, id), 0) + 1);
  for (let row = 0; row < longitude.length; row++) rows[positions.vehicle[row]] = row;
  const placed: PlacedVehicle[] = [];
  idle.forEach((ids, zone) => {
    for (const vehicle of ids) {
      const row = rows[vehicle];
      const point: Point = [longitude[row], latitude[row]];
      placed.push({
        vehicle,
        zone,
        point,
        idleSteps: idleSteps[row],
        heading: heading[row],
        busySteps: busySteps?.[row],
      });
    }
  });
  return placed;
}

/** One vehicle's own drive to one passenger. Its steps last until the ride starts, and are not rounded. */
export interface TruePickup<V = PlacedVehicle> extends Pickup {
  readonly by: V;
}

type Located = Pick<PlacedVehicle, 'zone' | 'point' | 'busySteps'>;
type Times = Pick<Roads, 'drive' | 'stepsToBoard'>;

/** Finds the pickups in reach of a passenger among the `count` nearest of some vehicles, the nearest first. */
export type PickupFinder<V> = (
  request: { readonly origin: number; readonly originPoint?: Point },
  count: number,
  isFree?: (vehicle: V) => boolean,
) => TruePickup<V>[];

export function pickupFinder<V extends Located>(vehicles: readonly V[], roads: Times): PickupFinder<V> {
  let index: PointIndex | undefined;
  return ({ origin, originPoint }, count, isFree) => {
    if (!originPoint) return [];
    index ??= new PointIndex(vehicles.map(({ point }) => point));
    const pickups: TruePickup<V>[] = [];
    for (const at of index.nearest(originPoint, count, isFree && ((each) => isFree(vehicles[each])))) {
      const by = vehicles[at];
      const drive = roads.drive?.(by.point, originPoint);
      if (!drive?.isInReach) continue;
      pickups.push({
        by,
        from: by.zone,
        to: origin,
        steps: stepsUntilRide(roads, by, drive.steps),
        km: drive.km,
      });
    }
    return pickups;
  };
}

/** The mean steps from now until a vehicle, which is a drive away from a passenger, starts their ride. */
export function stepsUntilRide(
  { stepsToBoard }: Times,
  vehicle: Pick<Located, 'busySteps'>,
  driveSteps: number,
): number {
  return stepsToBoard ? (vehicle.busySteps ?? 0) + stepsToBoard(driveSteps) : driveSteps;
}

/** For questions that are asked of every waiting passenger, and settle no drive. */
export function straightLineTimes(roads: Roads): Times {
  return { drive: roads.guess ?? roads.drive, stepsToBoard: roads.stepsToBoard };
}
