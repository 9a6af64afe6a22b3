import type { City } from '../../shared/domain/city.ts';
import type { WorldEvent } from '../../shared/domain/events.ts';
import { isCruise, kmNotDriven } from '../../shared/domain/itinerary.ts';
import { lineupOf } from '../../shared/domain/lineup.ts';
import { rangeOf } from '../../shared/domain/range.ts';
import type { Place } from '../../shared/domain/space.ts';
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
  const cruise = state.itineraries.get(vehicle);
  return isCruise(cruise) ? held + kmNotDriven(cruise, state.step) * cruise.kwhPerKm : held;
}

/** Whether a drive would leave a vehicle unable to reach a depot. */
export function wouldStrand(state: WorldState, city: City, vehicle: number, km: number, end: Place): boolean {
  const kwh = chargeOf(state, vehicle);
  return kwh !== undefined && !rangeOf(city).allows(kwh, km, end, state.step);
}
