// With coordinates, a vehicle on an empty move drives on step by step, and is free to be matched all the way.
import type { WorldEvent } from '../../shared/domain/events.ts';
import { hasArrived, pointOfCruise } from '../../shared/domain/positions.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { zoneAfter } from '../../shared/scenario/locate.ts';

export function advanceVehicles({ positions, scenario, step, vehicles }: WorldState): WorldEvent[] {
  if (!positions?.cruises.size) return [];
  const entered = { vehicles: [] as number[], zones: [] as number[] };
  for (const [vehicle, cruise] of positions.cruises) {
    const last = vehicles.zone[vehicle];
    const zone = hasArrived(cruise, step)
      ? cruise.toZone
      : zoneAfter(scenario.zones, last, pointOfCruise(cruise, step));
    if (zone === last) continue;
    entered.vehicles.push(vehicle);
    entered.zones.push(zone);
  }
  return [{ type: 'VehiclesAdvanced', ...entered }];
}

/** Ends the moves of those vehicles that are on one, where they now are. */
export function cutMoves({ positions }: WorldState, ...groups: (readonly { vehicle: number }[])[]): WorldEvent[] {
  if (!positions) return [];
  const vehicles = groups
    .flatMap((group) => group.map(({ vehicle }) => vehicle))
    .filter((id) => positions.cruises.has(id));
  return vehicles.length > 0 ? [{ type: 'MovesCut', vehicles: [...new Set(vehicles)] }] : [];
}
