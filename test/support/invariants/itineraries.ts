import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { foldEvent } from '../../../shared/domain/evolve.ts';
import { BUSY, CHARGING, IDLE, type WorldState } from '../../../shared/domain/state.ts';
import { type KeptRun, logOf } from '../run-file.ts';

/** After every event, the typed columns say of each vehicle what its itinerary says. */
export function expectItinerariesAgree({ file }: KeptRun): void {
  let state: WorldState | undefined;
  let hasFleetArrived = false;
  for (const event of logOf(file)) {
    state = foldEvent(state, event);
    // A vehicle that was only placed counts as busy until the first arrivals, and has no itinerary.
    hasFleetArrived ||= event.type === 'VehiclesArrived';
    if (hasFleetArrived) expect(disagreementsIn(state), `after ${event.type} in step ${event.step}`).toEqual([]);
  }
}

export function disagreementsIn(state: WorldState): string[] {
  const { vehicles, points } = state;
  return [...vehicles.status.keys()].flatMap((vehicle) =>
    Object.entries(columnsImplied(state, vehicle)).flatMap(([column, implied]) => {
      const held = column === 'point' ? points?.[vehicle] : vehicles[column][vehicle];
      return isDeepStrictEqual(held, implied) ? [] : `vehicle ${vehicle} has ${column} ${held}, not ${implied}`;
    }),
  );
}

/** A vehicle with no firm stop is idle wherever it has got to. Any other is filed under its last firm stop. */
function columnsImplied({ itineraries, scenario }: WorldState, vehicle: number): object {
  const itinerary = itineraries.get(vehicle);
  if (!itinerary?.firmStops) return { status: IDLE };
  const { task, place, dueStep, expectedStep, times } = itinerary.stops[itinerary.firmStops - 1];
  return {
    status: task.kind === 'charge' ? CHARGING : BUSY,
    zone: place.zone,
    point: place.point,
    freeAtStep: Math.max(dueStep, Math.ceil((times?.done ?? 0) / scenario.clock.stepMinutes - 1e-9)),
    expectedAtStep: expectedStep,
  };
}
