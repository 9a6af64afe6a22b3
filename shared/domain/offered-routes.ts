import type { Assignment, IdlePositions, OpenRequest } from '../protocol/decisions.ts';
import type { Point } from '../scenario/point.ts';
import { type PlacedVehicle, placedVehicles, stepsUntilRide } from './idle-vehicles.ts';
import type { Pickup, Roads } from './roads.ts';

export interface OfferedRoute {
  readonly vehicle: number;
  /** With coordinates. */
  readonly placed?: PlacedVehicle;
  readonly request: OpenRequest;
  readonly pickup: Pickup;
}

interface Market {
  readonly idle: readonly (readonly number[])[];
  readonly requests: readonly OpenRequest[];
  readonly positions?: IdlePositions;
  readonly offers?: readonly Assignment[];
}

/** The controller's offers that are to these vehicles, of these requests, and in reach. */
export function offeredRoutes({ idle, requests, positions, offers }: Market, roads: Roads): OfferedRoute[] {
  if (!offers) return [];
  const open = new Map(requests.map((request) => [request.id, request]));
  const offered = new Map(offers.map(({ vehicle, request }) => [vehicle, open.get(request)]));
  const own = idle.map((ids) => ids.filter((vehicle) => offered.get(vehicle)));
  if (positions) {
    return placedVehicles(own, positions).flatMap((placed) => {
      const request = offered.get(placed.vehicle) as OpenRequest;
      const drive = roads.drive?.(placed.point, request.originPoint as Point);
      if (!drive?.isInReach) return [];
      const steps = stepsUntilRide(roads, placed, drive.steps);
      return {
        vehicle: placed.vehicle,
        placed,
        request,
        pickup: { from: placed.zone, to: request.origin, steps, km: drive.km },
      };
    });
  }
  const pickups = roads.pickupsAmong(idle.map((ids) => ids.length));
  const byPair = new Map(pickups.map((pickup) => [pickup.from * idle.length + pickup.to, pickup]));
  return own.flatMap((ids, zone) =>
    ids.flatMap((vehicle) => {
      const request = offered.get(vehicle) as OpenRequest;
      const pickup = byPair.get(zone * idle.length + request.origin);
      return pickup ? { vehicle, request, pickup } : [];
    }),
  );
}
