import type { City } from '../../shared/domain/city.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { lineupOf } from '../../shared/domain/lineup.ts';
import { kwhNotUsed } from '../../shared/domain/positions.ts';
import { type Place, rangeOf } from '../../shared/domain/range.ts';
import type { WorldState } from '../../shared/domain/state.ts';
import { cutMoves } from './cruising.ts';

/** Gives a battery to each of the operator's own AVs, and takes it from a vehicle that has become another kind. */
export function fitBatteries(state: WorldState): WorldEvent[] {
  const { settings, energy } = state;
  if (settings.batteryKwh === null) return [];
  const lineup = lineupOf(state);
  const wanted = new Set(lineup.ownAvs);
  const fitted = lineup.ownAvs.filter((vehicle) => lineup.has(vehicle) && !energy?.kwh.has(vehicle));
  const removed = [...(energy?.kwh.keys() ?? [])].filter((vehicle) => !wanted.has(vehicle));
  if (fitted.length + removed.length === 0) return [];
  // A move that no battery paid for must not be given back to one.
  const stopping = fitted.map((vehicle) => ({ vehicle }));
  const kwh = settings.startCharge * settings.batteryKwh;
  return [...cutMoves(state, stopping), { type: 'BatteriesChanged', fitted, kwh, removed }];
}

/** What a battery would hold if its vehicle's empty move ended here. Nothing if the vehicle has none. */
export function chargeOf(state: WorldState, vehicle: number): number | undefined {
  const held = state.energy?.kwh.get(vehicle);
  if (held === undefined) return undefined;
  const cruise = state.positions?.cruises.get(vehicle);
  return cruise ? held + kwhNotUsed(cruise, state.step) : held;
}

export function placeOf({ vehicles, positions }: WorldState, vehicle: number): Place {
  return { zone: vehicles.zone[vehicle], ...(positions && { point: positions.points[vehicle] }) };
}

/** Whether a drive would leave a vehicle unable to reach a depot. */
export function wouldStrand(state: WorldState, city: City, vehicle: number, km: number, end: Place): boolean {
  const kwh = chargeOf(state, vehicle);
  return kwh !== undefined && !rangeOf(city).allows(kwh, km, end, state.step);
}
