// With coordinates, a vehicle on an empty move drives on step by step, and is free to be matched all the way.
import type { WorldEvent } from '../../shared/domain/events.ts';
import { hasArrived, isCruise, lastStopOf, pointOfCruise } from '../../shared/domain/itinerary.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { zoneAfter } from '../../shared/scenario/locate.ts';

export function advanceVehicles(state: WorldState): WorldEvent[] {
  const { scenario, step, vehicles } = state;
  const cruises = state.itineraries.cruises();
  if (cruises.length === 0) return [];
  const entered = { vehicles: [] as number[], zones: [] as number[] };
  for (const cruise of cruises) {
    const last = vehicles.zone[cruise.vehicle];
    const zone = hasArrived(cruise, step)
      ? lastStopOf(cruise).place.zone
      : zoneAfter(scenario.zones, last, pointOfCruise(cruise, step));
    if (zone === last) continue;
    entered.vehicles.push(cruise.vehicle);
    entered.zones.push(zone);
  }
  return [{ type: 'VehiclesAdvanced', ...entered }];
}

/** Ends the cruises of those vehicles that are on one, where they now are. */
export function cutMoves({ itineraries }: WorldState, wanted: readonly { vehicle: number }[]): WorldEvent[] {
  const vehicles = wanted.map(({ vehicle }) => vehicle).filter((vehicle) => isCruise(itineraries.get(vehicle)));
  return vehicles.length > 0 ? [{ type: 'MovesCut', vehicles: [...new Set(vehicles)] }] : [];
}
